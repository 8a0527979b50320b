"""When each round's bidding window opens and closes (Guidelines Table 4 and Appendix A)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from typing import Annotated, Self

from pydantic import Field, StrictInt

from clearing.documents import record
from clearing.refusal import Refusal
from clock.moments import LONDON, Moment
from clock.working_days import LAST_YEAR, Calendar

Seconds = Annotated[StrictInt, Field(ge=1, le=86_400)]
RoundCount = Annotated[StrictInt, Field(ge=1, le=1000)]


@record
class Timetable:
    start: Moment
    first_round_s: Seconds = 3600
    round_s: Seconds = 1800
    recess_s: Seconds = 900
    rounds_per_day: RoundCount = 10

    @property
    def recess(self) -> timedelta:
        return timedelta(seconds=self.recess_s)


@record
class Window:
    number: int
    day: int
    opens_at: Moment
    closes_at: Moment

    def moved_to(self, opens_at: datetime) -> Self:
        return replace(self, opens_at=opens_at, closes_at=opens_at + (self.closes_at - self.opens_at))


def _london_time(moment: datetime) -> time:
    return moment.astimezone(LONDON).time()


def _next_day_start(calendar: Calendar, after: datetime, at: time, earliest: datetime) -> datetime:
    day = after.astimezone(LONDON).date()
    while True:
        day = calendar.working_days_after(day, 1)
        if (start := datetime.combine(day, at, LONDON).astimezone(UTC)) >= earliest:
            return start


def plan(
    calendar: Calendar,
    timetable: Timetable,
    last_round: int,
    held: Sequence[Window] = (),
    start: datetime | None = None,
) -> tuple[Window, ...]:
    """The windows that follow those `held`. The first opens at `start`, at any hour of any day."""
    opens_at = start or timetable.start
    day = held[-1].day if held else 0
    today = [window for window in held if window.day == day]
    if not held or held[-1].opens_at.astimezone(LONDON).date() != opens_at.astimezone(LONDON).date():
        day, today = day + 1, []
    windows = []
    for number in range(len(held) + 1, last_round + 1):
        length_s = timetable.round_s if today else timetable.first_round_s
        window = Window(number, day, opens_at, opens_at + timedelta(seconds=length_s))
        if window.closes_at.year > LAST_YEAR:
            raise Refusal("invalid_time", f"The timetable must end by the year {LAST_YEAR}.")
        windows.append(window)
        today.append(window)
        opens_at = window.closes_at + timetable.recess
        if len(today) >= timetable.rounds_per_day:
            opens_at = _next_day_start(calendar, today[0].opens_at, _london_time(timetable.start), opens_at)
            day, today = day + 1, []
    return tuple(windows)


def knock_on(
    calendar: Calendar, timetable: Timetable, windows: Sequence[Window], changed: Window
) -> tuple[Window, ...]:
    """The changed window, and the later ones that must move to keep a full recess. None moves earlier."""
    return (changed, *_pushed(calendar, timetable, changed, windows[changed.number :]))


def _pushed(
    calendar: Calendar, timetable: Timetable, previous: Window, later: Sequence[Window]
) -> Iterator[Window]:
    for window in later:
        earliest = previous.closes_at + timetable.recess
        if window.opens_at >= earliest:
            return
        if window.day != previous.day:
            earliest = _next_day_start(calendar, window.opens_at, _london_time(window.opens_at), earliest)
        previous = window.moved_to(earliest)
        yield previous
