"""Rule 1.3.1: a Business Day ends at 17:00, and what comes later or on another day counts from the next."""

from datetime import UTC, date, datetime, time

from clearing.refusal import Refusal
from clock.moments import LONDON
from clock.working_days import Calendar
from settlement.periods import DAY, london_day


def close_of(day: date) -> datetime:
    return datetime.combine(day, time(17), LONDON).astimezone(UTC)


def business_day(calendar: Calendar, now: datetime) -> date:
    """The day on which something that is done now counts as done."""
    day = london_day(now)
    in_hours = calendar.is_working_day(day) and now <= close_of(day)
    return day if in_hours else calendar.working_days_after(day, 1)


def check_has_come(day: date, now: datetime) -> None:
    if day > london_day(now):
        raise Refusal("date_in_future", f"{day} has not come yet. Give today or an earlier day.")


def received(calendar: Calendar, day: date | None, now: datetime) -> date:
    """The same for a document that the operator enters now, and that may have come on an earlier day."""
    if day is None:
        return business_day(calendar, now)
    check_has_come(day, now)
    return day if calendar.is_working_day(day) else calendar.working_days_after(day, 1)


def last_moment_for(calendar: Calendar, due_on: date) -> datetime:
    """The Rules put off the deed and not the deadline, so one on a non-working day is met before it."""
    while not calendar.is_working_day(due_on):
        due_on -= DAY
    return close_of(due_on)
