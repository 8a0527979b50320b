"""Deadlines, which fall at 17:00 London time on a working day (Rule 25)."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.dates import Day
from clearing.documents import record
from clearing.refusal import Refusal
from clock.moments import LONDON
from clock.working_days import LAST_YEAR, Calendar

WorkingDays = Annotated[StrictInt, Field(ge=1, le=250)]
_CLOSE_OF_DAY = time(17)


def _close_of(day: date) -> datetime:
    return datetime.combine(day, _CLOSE_OF_DAY, LONDON).astimezone(UTC)


@record
class RoundTimetable:
    applications_close: Day | None = None
    # Used if no date is given. With 0, the file's own applications are all that there will be.
    application_days: Annotated[StrictInt, Field(ge=0, le=250)] = 15
    # In a mock round, a working day can be a few seconds long.
    working_day_s: Annotated[StrictInt, Field(ge=1, le=86_400)] | None = None


@dataclass(frozen=True, slots=True)
class WorkingTime:
    """Counts working days by one log's calendar, or by a mock's shortened days."""

    calendar: Calendar
    working_day_s: int | None = None

    def after(self, moment: datetime, working_days: int) -> datetime:
        if self.working_day_s:
            return moment + timedelta(seconds=working_days * self.working_day_s)
        return _close_of(self.calendar.working_days_after(self._counted_day(moment), working_days))

    def on(self, day: date) -> datetime:
        if self.working_day_s:
            detail = "This mock round has shortened days. Give a number of working days in place of a date."
            raise Refusal("invalid_time", detail)
        if day.year > LAST_YEAR or not self.calendar.is_working_day(day):
            detail = f"{day} is not a working day up to the year {LAST_YEAR}. Give one that is."
            raise Refusal("not_a_working_day", detail, "Rule 25.1")
        return _close_of(day)

    def made_up(self, deadline: datetime, stopped_at: datetime, now: datetime) -> datetime:
        """Rule 27.1(b): a day for each working day that the stoppage touched."""
        if self.working_day_s:
            return deadline + (now - stopped_at)
        day = self._counted_day(stopped_at)
        lost = 1
        while (day := self.calendar.working_days_after(day, 1)) <= self._counted_day(now):
            lost += 1
        return self.after(deadline, lost)

    def _counted_day(self, moment: datetime) -> date:
        """Rule 25.2: what is done out of hours is done on the next working day."""
        local = moment.astimezone(LONDON)
        in_hours = self.calendar.is_working_day(local.date()) and local.time() <= _CLOSE_OF_DAY
        return local.date() if in_hours else self.calendar.working_days_after(local.date(), 1)
