"""A capacity auction as its log leaves it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self, assert_never

from bidding.capacity.book import Book
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clock.capacity import events
from clock.capacity.timetable import Timetable, Window
from clock.events import Cancelled, Deadline, Finalised, OutageNoted, Suspended
from clock.rules import Rules

Phase = Literal["scheduled", "open", "recess", "cleared", "not_cleared", "cancelled"]
ResultsStage = Literal["clearing_round", "provisional", "final"]
RUNNING: tuple[Phase, ...] = ("scheduled", "open", "recess")


@dataclass(frozen=True)
class CapacityAuction:
    type: ClassVar[str] = "capacity"

    created: events.Created
    book: Book
    timetable: Timetable
    windows: tuple[Window, ...]
    phase: Phase = "scheduled"
    # The round that is open, or else the one that is next. After the end, the last that ran.
    round: int = 1
    suspension: Suspended | None = None
    # One that no suspension has yet answered. A round that was due to open in it must not.
    outage: OutageNoted | None = None
    announcements: tuple[events.RoundAnnounced, ...] = ()
    closed_rounds: tuple[events.RoundClosed, ...] = ()
    result: Result | None = None
    results_stage: ResultsStage | None = None

    @classmethod
    def of(cls, created: events.Created) -> Self:
        return cls(created, Book.of(created.units), created.timetable, created.windows)

    @property
    def parameters(self) -> CapacityParameters:
        return self.created.parameters

    @property
    def rules(self) -> Rules:
        return self.created.rules

    def under(self, rules: Rules) -> Self:
        return replace(self, created=replace(self.created, rules=rules))

    @property
    def companies(self) -> Collection[str]:
        return self.book.companies.keys()

    def admits(self, company: str) -> bool:
        return company in self.book.companies

    @property
    def size(self) -> int:
        return len(self.book.cmus)

    @property
    def status(self) -> str:
        return "suspended" if self.suspension else self.phase

    @property
    def is_final(self) -> bool:
        return self.results_stage == "final"

    @property
    def sealed(self) -> bool:
        """The monitor sees each exit bid as it is made."""
        return False

    @property
    def window(self) -> Window:
        return self.windows[self.round - 1]

    @property
    def deadline(self) -> Deadline | None:
        if self.suspension or self.phase not in RUNNING:
            return None
        if self.phase == "open":
            return Deadline(self.window.closes_at, closes_window=True)
        return Deadline(self.window.opens_at, closes_window=False)


def _moved(auction: CapacityAuction, windows: Iterable[Window]) -> tuple[Window, ...]:
    changed = {window.number: window for window in windows}
    return tuple(changed.get(window.number, window) for window in auction.windows)


def _with_book(auction: CapacityAuction, book: Book) -> CapacityAuction:
    """As `replace`, which alone costs more than judging a bid does."""
    changed = object.__new__(CapacityAuction)
    vars(changed).update(vars(auction), book=book)
    return changed


def apply(auction: CapacityAuction, event: events.Event) -> CapacityAuction:
    match event:
        case events.BidsAccepted():
            return _with_book(auction, auction.book.with_bids(event.bids))
        case events.RoundAnnounced():
            return replace(auction, round=event.round, announcements=(*auction.announcements, event))
        case events.RoundOpened():
            return replace(auction, phase="open")
        case events.RoundClosed():
            return replace(auction, phase="recess", closed_rounds=(*auction.closed_rounds, event))
        case events.Ended(result=result):
            phase: Phase = "cleared" if result.cleared else "not_cleared"
            return replace(auction, phase=phase, result=result, results_stage="clearing_round")
        case Suspended():
            return replace(auction, suspension=event, outage=None)
        case OutageNoted():
            return replace(auction, outage=event)
        case events.Resumed():
            return replace(auction, suspension=None, windows=_moved(auction, event.windows))
        case events.Extended() | events.RoundDelayed():
            return replace(auction, windows=_moved(auction, event.windows))
        case events.Rescheduled():
            return replace(auction, timetable=event.timetable, windows=_moved(auction, event.windows))
        case events.Restarted():
            book = auction.book.with_bids_void()
            return CapacityAuction(auction.created, book, event.timetable, event.windows)
        case events.Disqualified():
            disqualified = auction.book.disqualified | {event.company}
            return replace(auction, book=replace(auction.book, disqualified=disqualified))
        case events.ProvisionalReleased():
            return replace(auction, results_stage="provisional")
        case Finalised():
            return replace(auction, results_stage="final")
        case Cancelled():
            return replace(auction, phase="cancelled", suspension=None, result=None, results_stage=None)
    assert_never(event)
