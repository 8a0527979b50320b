"""Delivery years ("2024/25"), months ("2024-10"), days and settlement periods."""

import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from clearing.exact import bad_value
from clearing.refusal import quoted
from clock.moments import LONDON

DAY = timedelta(days=1)
HALF_HOUR = timedelta(minutes=30)


class Span(NamedTuple):
    """Whole days, with both ends counted. It is empty if it ends before it starts."""

    first: date
    last: date

    @property
    def days(self) -> int:
        return max(0, (self.last - self.first).days + 1)

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last

    def within(self, other: "Span") -> "Span":
        return Span(max(self.first, other.first), min(self.last, other.last))

    def each_day(self) -> Iterator[date]:
        return (self.first + DAY * offset for offset in range(self.days))

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"


def year_label(first_calendar_year: int) -> str:
    return f"{first_calendar_year}/{(first_calendar_year + 1) % 100:02}"


def year_after(year: str, count: int = 1) -> str:
    return year_label(int(year[:4]) + count)


def delivery_year_of(day: date) -> str:
    return year_label(day.year - (day.month < 10))


@cache
def year_span(year: str) -> Span:
    return Span(date(int(year[:4]), 10, 1), date(int(year[:4]) + 1, 9, 30))


def month_of(day: date) -> str:
    return day.isoformat()[:7]


def month_after(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"


@cache
def months_of(year: str) -> tuple[str, ...]:
    return tuple(month_after(f"{year[:4]}-10", count) for count in range(12))


def winter_months(winter: str) -> tuple[str, ...]:
    """October to April."""
    return months_of(winter)[:7]


def is_winter(day: date) -> bool:
    return not 5 <= day.month <= 9


@cache
def month_span(month: str) -> Span:
    year, number = int(month[:4]), int(month[5:])
    return Span(date(year, number, 1), date(year, number, monthrange(year, number)[1]))


def london_day(moment: datetime) -> date:
    return moment.astimezone(LONDON).date()


def start_of(day: date) -> datetime:
    return datetime.combine(day, time(), LONDON).astimezone(UTC)


def end_of(day: date) -> datetime:
    return start_of(day + DAY) - timedelta.resolution


def periods_in(day: date) -> int:
    """48, but 46 or 50 when the clocks change."""
    return (start_of(day + DAY) - start_of(day)) // HALF_HOUR


def period_start(day: date, period: int) -> datetime:
    return start_of(day) + HALF_HOUR * (period - 1)


def period_at(moment: datetime) -> tuple[date, int]:
    day = london_day(moment)
    return day, (moment - start_of(day)) // HALF_HOUR + 1


def check_period(day: date, period: int) -> None:
    if not 1 <= period <= periods_in(day):
        detail = f"{day} has settlement periods 1 to {periods_in(day)}, and no period {quoted(period)[1:-1]}"
        raise bad_value("no_such_period", detail)


def _month(text: str) -> str:
    if not re.fullmatch(r"(19|20|21)[0-9]{2}-(0[1-9]|1[0-2])", text):
        raise bad_value("invalid_value", f'{quoted(text)} is not a month such as "2024-10"')
    return text


Month = Annotated[str, AfterValidator(_month)]
