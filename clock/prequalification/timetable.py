"""The milestones of Guidelines Table 1. Deadlines fall at 17:00 London time on a working day (Rule 1.3.1)."""

from dataclasses import fields, replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import count, pairwise

from clearing.dates import Day
from clearing.documents import record
from clearing.refusal import Refusal
from clock.cfd.timetable import RoundTimetable, WorkingDays, WorkingTime
from clock.moments import LONDON, Moment, london_text
from clock.working_days import LAST_YEAR, Calendar

RULE = "Auction Guidelines Table 1"
_START_OF_DAY, _AUCTION_STARTS, _CLOSE_OF_DAY = time(0), time(9), time(17)
# Working days before the auction.
_CONFIRMATION_OPENS, _CONFIRMATION_CLOSES, _MOCK = 15, 10, 8
_NOTICES = timedelta(weeks=3)


@record
class Milestones:
    applications_open_at: Moment
    applications_close_at: Moment
    results_at: Moment
    disputes_end_at: Moment
    confirmation_opens_at: Moment
    confirmation_closes_at: Moment
    certificates_close_at: Moment
    auction_at: Moment
    # Each of those above must follow the one before. These two hold nothing up.
    notices_at: Moment
    mock_auction_at: Moment


_IN_ORDER = tuple(each.name for each in fields(Milestones))[:-2]
TITLES = {
    "applications_open_at": "Applications open",
    "applications_close_at": "Applications close",
    "results_at": "Prequalification results day",
    "disputes_end_at": "Results day after disputes",
    "confirmation_opens_at": "Confirmation of entry opens",
    "notices_at": "Notice of prequalified CMUs and updated parameters",
    "confirmation_closes_at": "Confirmation of entry closes",
    "mock_auction_at": "Mock auction",
    "certificates_close_at": "Last day for price-maker certificates",
    "auction_at": "Auction starts",
}


def _at(day: date, at: time) -> datetime:
    return datetime.combine(day, at, LONDON).astimezone(UTC)


@record
class Timetable(RoundTimetable):
    """Each date may be left out, and is then that many working days after the one before."""

    applications_open: Day | None = None
    results_day: Day | None = None
    results_day_after_disputes: Day | None = None
    auction_day: Day | None = None
    # The defaults are the gaps in Table 1.
    application_days: WorkingDays = 38
    assessment_days: WorkingDays = 30
    dispute_days: WorkingDays = 20
    days_to_auction: WorkingDays = 62


class PrequalificationTime(WorkingTime):
    """Also counts backwards, and keeps a milestone's time of day."""

    def on(self, day: date) -> datetime:
        try:
            return super().on(day)
        except Refusal as refusal:
            raise Refusal(refusal.code, refusal.detail, "Rule 1.3.1") from None

    def start_of_day(self, close: datetime) -> datetime:
        if self.working_day_s:
            return close - timedelta(seconds=self.working_day_s)
        return _at(close.astimezone(LONDON).date(), _START_OF_DAY)

    def moved(self, moment: datetime, working_days: int) -> datetime:
        """The same time of day, that many working days later or, below zero, earlier."""
        if self.working_day_s:
            return moment + timedelta(seconds=working_days * self.working_day_s)
        local = moment.astimezone(LONDON)
        step = self.calendar.working_days_after if working_days > 0 else self.calendar.working_days_before
        return _at(step(local.date(), abs(working_days)), local.time())

    def days_lost(self, stopped_at: datetime, now: datetime) -> int:
        """A day for each working day that a stoppage touched."""
        close = self.after(stopped_at, 0)
        made_up = self.made_up(close, stopped_at, now)
        return next(days for days in count(1) if self.moved(close, days) >= made_up)


def plan(calendar: Calendar, timetable: Timetable, certificate_days: int, now: datetime) -> Milestones:
    working_time = PrequalificationTime(calendar, timetable.working_day_s)

    def next_one(day: date | None, after: datetime, working_days: int) -> datetime:
        return working_time.on(day) if day else working_time.after(after, working_days)

    opens = timetable.applications_open
    opens_at = working_time.start_of_day(working_time.on(opens)) if opens else now
    closes_at = next_one(timetable.applications_close, opens_at, timetable.application_days)
    results_at = next_one(timetable.results_day, closes_at, timetable.assessment_days)
    disputes_end_at = next_one(timetable.results_day_after_disputes, results_at, timetable.dispute_days)
    day_t = next_one(timetable.auction_day, disputes_end_at, timetable.days_to_auction)

    def morning(close: datetime) -> datetime:
        return close if timetable.working_day_s else _at(close.astimezone(LONDON).date(), _AUCTION_STARTS)

    milestones = Milestones(
        *(opens_at, closes_at, results_at, disputes_end_at),
        confirmation_opens_at=working_time.start_of_day(working_time.moved(day_t, -_CONFIRMATION_OPENS)),
        confirmation_closes_at=working_time.moved(day_t, -_CONFIRMATION_CLOSES),
        certificates_close_at=working_time.moved(day_t, -certificate_days),
        auction_at=morning(day_t),
        notices_at=_notices_at(working_time, day_t),
        mock_auction_at=morning(working_time.moved(day_t, -_MOCK)),
    )
    for earlier, later in pairwise(_IN_ORDER):
        if getattr(milestones, earlier) >= getattr(milestones, later):
            first, second = (
                f"{TITLES[each]!r} ({london_text(getattr(milestones, each))})" for each in (earlier, later)
            )
            raise Refusal("invalid_time", f"{first} must come before {second}.", RULE)
    return _in_range(milestones)


def _notices_at(working_time: PrequalificationTime, day_t: datetime) -> datetime:
    """Three weeks on the calendar, or the working day before if that is a holiday."""
    if working_time.working_day_s:
        return working_time.moved(day_t, -_CONFIRMATION_OPENS)
    day = day_t.astimezone(LONDON).date() - _NOTICES
    calendar = working_time.calendar
    return _at(day if calendar.is_working_day(day) else calendar.working_days_before(day, 1), _CLOSE_OF_DAY)


def _in_range(milestones: Milestones) -> Milestones:
    if milestones.auction_at.year > LAST_YEAR:
        raise Refusal("invalid_time", f"The timetable must end by the year {LAST_YEAR}.")
    return milestones


def postponed(
    working_time: PrequalificationTime, milestones: Milestones, first: str, working_days: int
) -> Milestones:
    """Moves one milestone, and by as many days each later one that it would reach or that hangs on it."""
    moved: dict[str, datetime] = {}
    names = _IN_ORDER[_IN_ORDER.index(first) :]
    for name, later in zip(names, (*names[1:], None), strict=True):
        moved[name] = working_time.moved(getattr(milestones, name), working_days)
        carries = name in ("applications_open_at", "results_at") or "confirmation_opens_at" in moved
        if later and not carries and moved[name] < getattr(milestones, later):
            break
    if "auction_at" in moved:
        moved["mock_auction_at"] = working_time.moved(milestones.mock_auction_at, working_days)
    if "confirmation_opens_at" in moved:
        moved["notices_at"] = _notices_at(working_time, moved["auction_at"])
    return _in_range(replace(milestones, **moved))


def listed(milestones: Milestones) -> list[tuple[str, str, datetime]]:
    """Each one's key, title and time, in the order that they fall."""
    rows = [(key, title, getattr(milestones, key)) for key, title in TITLES.items()]
    return sorted(rows, key=lambda row: row[2])
