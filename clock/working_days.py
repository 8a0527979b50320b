"""Working days in England and Wales: not a Saturday, a Sunday or a bank holiday."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from importlib.resources import files
from typing import Annotated

from pydantic import PlainSerializer

from clearing.dates import Day
from clearing.documents import record

# Bank holidays are known no further.
LAST_YEAR = 2100
_FIRST_YEAR = 2000


def _in_order(days: Iterable[date]) -> list[str]:
    return [day.isoformat() for day in sorted(days)]


@record
class Calendar:
    # Saturdays and Sundays are left out.
    non_working_days: Annotated[frozenset[Day], PlainSerializer(_in_order)]

    def is_working_day(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.non_working_days

    def working_days_after(self, day: date, count: int) -> date:
        """`day` itself is never counted."""
        while count:
            day += timedelta(days=1)
            count -= self.is_working_day(day)
        return day

    def working_days_before(self, day: date, count: int) -> date:
        while count:
            day -= timedelta(days=1)
            count -= self.is_working_day(day)
        return day


@cache
def latest_calendar() -> Calendar:
    """The bank holidays that are known today. A log goes by its own calendar, and never by this one."""
    import holidays  # It is slow to import, and offline clearing has no need of it.

    days = holidays.country_holidays("GB", subdiv="ENG", years=range(_FIRST_YEAR, LAST_YEAR + 1))
    return Calendar(frozenset(day for day in days if day.weekday() < 5))


@cache
def version_1_calendar() -> Calendar:
    """Logs begun at version 1 name no calendar, and were decided under this one."""
    text = files("clock").joinpath("version_1_bank_holidays.txt").read_text(encoding="utf-8")
    lines = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return Calendar(frozenset(date.fromisoformat(f"{year}-{day}") for year, *days in lines for day in days))
