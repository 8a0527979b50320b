"""A capacity auction as its log leaves it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, Self, assert_never

from rpds import HashTrieMap

from bidding.capacity.book import Bid, Book
from bidding.capacity.entrants import Entrants
from clearing.capacity.offer import Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.capacity.t1_term import within_term
from clock.capacity import events
from clock.capacity.timetable import Timetable, Window
from clock.events import Cancelled, Deadline, Finalised, OutageNoted, Suspended
from clock.joint_lottery import JointLottery, LotteryAwaited, LotteryCommitted, LotteryRevealed
from clock.rules import Rules

Phase = Literal["scheduled", "open", "recess", "cleared", "not_cleared", "cancelled"]
ResultsStage = Literal["clearing_round", "provisional", "final"]
RUNNING: tuple[Phase, ...] = ("scheduled", "open", "recess")


@dataclass(frozen=True)
class CapacityAuction:
    type: ClassVar[str] = "capacity"

    created: events.Created
    book: Book
    parameters: CapacityParameters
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
    # Whether round 1 has ever opened. A restart does not undo it, as the old bids are still in the log.
    has_opened: bool = False
    # By CMU, its bidder's query, or None once it is confirmed.
    reviews: "HashTrieMap[str, str | None]" = field(default_factory=HashTrieMap)
    # By company or group, how often it has been told of a change.
    entry_revisions: "HashTrieMap[str, int]" = field(default_factory=HashTrieMap)
    lottery: JointLottery = field(default_factory=JointLottery)
    # The bids that stood as each round opened, for a restart to go back to.
    opening_bids: tuple["HashTrieMap[str, Bid]", ...] = ()

    @classmethod
    def of(cls, created: events.Created) -> Self:
        book = Book.of(created.units, created.groups)
        return cls(created, book, created.parameters, created.timetable, created.windows)

    @property
    def entrants(self) -> Entrants:
        return self.book.entrants

    def offer(self, cmu_id: str) -> Offer:
        """On the term that can be awarded. The book keeps the one that was asked for."""
        return within_term(self.parameters, self.book.offer(cmu_id), self.rules.revision)

    def offers(self) -> list[Offer]:
        parameters, revision = self.parameters, self.rules.revision
        return [within_term(parameters, offer, revision) for offer in self.book.offers()]

    @property
    def published_entered_kw(self) -> int | None:
        """A mock that copies real CMUs publishes nothing of them."""
        return None if self.created.mock_of else self.entrants.entered_kw

    @property
    def lottery_seed(self) -> str:
        return self.lottery.seed(self.created.lottery_seed)

    @property
    def rules(self) -> Rules:
        return self.created.rules

    def under(self, rules: Rules) -> Self:
        return replace(self, created=replace(self.created, rules=rules))

    @property
    def companies(self) -> Collection[str]:
        """The groups too, because the desk deals with both."""
        return self.entrants.watched_by.keys()

    def admits(self, company: str) -> bool:
        return company in self.book.entrants.watched_by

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

    @cached_property
    def deadline(self) -> Deadline | None:
        if self.suspension or self.phase not in RUNNING or self.lottery.is_awaited:
            return None
        if self.phase == "open":
            return Deadline(self.window.closes_at, closes_window=True)
        return Deadline(self.window.opens_at, closes_window=False)


def _moved(auction: CapacityAuction, windows: Iterable[Window]) -> tuple[Window, ...]:
    changed = {window.number: window for window in windows}
    return tuple(changed.get(window.number, window) for window in auction.windows)


def _with_book(auction: CapacityAuction, book: Book) -> CapacityAuction:
    """As `replace`, which alone costs more than judging a bid does. No book moves the cached deadline."""
    changed = object.__new__(CapacityAuction)
    vars(changed).update(vars(auction), book=book)
    return changed


def _with_entrants(auction: CapacityAuction, entrants: Entrants) -> CapacityAuction:
    return _with_book(auction, replace(auction.book, entrants=entrants))


def _told(auction: CapacityAuction, change: events.EntryChanged) -> CapacityAuction:
    """What is new to its bidder, or has been corrected, is to be confirmed afresh."""
    reviews, revisions = auction.reviews, auction.entry_revisions
    for cmu_id in (*change.added, *change.corrected):
        reviews = reviews.discard(cmu_id)
    revisions = revisions.insert(change.company, revisions.get(change.company, 0) + 1)
    return replace(auction, reviews=reviews, entry_revisions=revisions)


def _restarted(auction: CapacityAuction, event: events.Restarted) -> CapacityAuction:
    standing = event.round - 1
    return replace(
        auction,
        book=auction.book.back_to(auction.opening_bids[standing] if standing else HashTrieMap()),
        timetable=event.timetable,
        windows=_moved(auction, event.windows),
        phase="recess" if standing else "scheduled",
        round=event.round,
        suspension=None,
        outage=None,
        announcements=auction.announcements[:standing],
        closed_rounds=auction.closed_rounds[:standing],
        opening_bids=auction.opening_bids[:standing],
    )


def apply(auction: CapacityAuction, event: events.Event) -> CapacityAuction:
    match event:
        case events.BidsAccepted():
            return _with_book(auction, auction.book.with_bids(event.bids))
        case events.RoundAnnounced():
            earlier = (each for each in auction.announcements if each.round != event.round)
            return replace(auction, round=event.round, announcements=(*earlier, event))
        case events.RoundOpened():
            opening_bids = (*auction.opening_bids, auction.book.bids)
            return replace(auction, phase="open", has_opened=True, opening_bids=opening_bids)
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
            return _restarted(auction, event)
        case events.Disqualified():
            entrants = auction.entrants
            return _with_entrants(auction, entrants.disqualifying(entrants.companies_of(event.company)))
        case events.CmuDisqualified():
            return _with_entrants(auction, auction.entrants.disqualifying(cmu_ids=[event.cmu_id]))
        case events.EntryAmended():
            return _with_entrants(auction, auction.entrants.amended(event.units, event.remove, event.groups))
        case events.ParametersUpdated():
            return replace(auction, parameters=event.parameters, windows=event.windows)
        case events.EnteredCapacityUpdated():
            return auction
        case events.EntryChanged():
            return _told(auction, event)
        case events.EntryReviewed():
            return replace(auction, reviews=auction.reviews.update(dict.fromkeys(event.cmu_ids, event.query)))
        case events.ProvisionalReleased():
            return replace(auction, results_stage="provisional")
        case LotteryCommitted() | LotteryAwaited() | LotteryRevealed():
            return replace(auction, lottery=auction.lottery.after(event))
        case Finalised():
            return replace(auction, results_stage="final")
        case Cancelled():
            return replace(auction, phase="cancelled", suspension=None, result=None, results_stage=None)
    assert_never(event)
