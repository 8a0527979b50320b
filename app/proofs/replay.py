"""Runs an auction again from its log. Every entry must be just what the rules give for its cause."""

from collections import deque
from collections.abc import Sequence
from datetime import datetime
from typing import cast

from app.proofs.differences import difference
from app.proofs.findings import Broken, CheckName, RulesFound
from app.proofs.later_rules import LaterRules
from app.store.entries import THE_CLOCK, LogEntry, Origin
from clearing.documents import write
from clearing.refusal import Refusal
from clock import desk
from clock.auction import Auction, LifeCycles, check_known, decide
from clock.causes import cause_of
from clock.control import Approve, Decline, EstablishControl, RequestApproval
from clock.events import AdoptRules, BidsRefused, Committed, Outage, Tick
from clock.life_cycle import Creation
from clock.moments import london_text
from clock.rules import Rules
from clock.stored_events import is_receipted, stored_as


class Replay:
    def __init__(self, life_cycles: LifeCycles) -> None:
        self.auction: Auction | None = None
        self._life_cycles = life_cycles
        self._later_rules: LaterRules | None = None
        # What the last command leads to and the log has not yet shown, and whose command it was.
        self._due: deque[object] = deque()
        self._origin: Origin | None = None
        # Only the release that named no rules wrote sentences out, so no later log may pass one off as old.
        self._may_hold_sentences = False
        self._creation: tuple[Origin, datetime] | None = None

    def take(self, entry: LogEntry) -> Auction:
        if self.auction and isinstance(entry.event, Committed):
            return self.auction
        if not self._due:
            self._due = deque(self._events_due(entry))
            self._origin = entry.origin
        if not self._due:
            raise self._broken(entry, f"Nothing was due at {london_text(entry.received_at)}.")
        self._compare(entry, self._due.popleft())
        if entry.origin != self._origin:
            raise self._broken(entry, "It names another actor than the entry that led to it.")
        self.auction = self._life_cycles.apply(self.auction, entry.event)
        return self.auction

    def finish(self, entries: int) -> None:
        if self._due:
            owed = self._due[0]
            raise Broken(self._check_of(owed), "The log ends without it.", entries + 1, stored_as(owed).name)

    def rules_found(self) -> RulesFound | None:
        return self._later_rules.found(self.auction) if self._later_rules and self.auction else None

    def _events_due(self, entry: LogEntry) -> Sequence[object]:
        try:
            return self._decide_again(self.auction, entry) if self.auction else self._create_again(entry)
        except Refusal as refusal:
            if refusal.code == "newer_format":
                raise
            rule = f" ({refusal.rule})" if refusal.rule else ""
            raise self._broken(entry, f"The rules refuse it: {refusal.detail}{rule}") from None
        except (TypeError, KeyError, ValueError, OverflowError):
            raise self._broken(entry, "It cannot happen in this auction.") from None

    def _create_again(self, entry: LogEntry) -> Sequence[object]:
        misplaced = self._broken(entry, "A log must begin with the auctioneer's creation of its auction.")
        if (life_cycle := self._life_cycles.begun_by(entry.event)) is None:
            raise misplaced
        file, created = life_cycle.file_of(entry.event), cast(Creation, entry.event)
        unasked = life_cycle.needs_no_auctioneer(entry.event)
        allowed = entry.origin == THE_CLOCK if unasked else entry.origin.actor.role == "auctioneer"
        if file.id != entry.auction or not allowed:
            raise misplaced
        check_known(life_cycle, created.rules)

        def create_under(rules: Rules) -> Sequence[object]:
            return life_cycle.create(file, created.lottery_seed, entry.received_at, rules)

        events = create_under(created.rules)
        self._may_hold_sentences = "rules" not in entry.data
        self._creation = entry.origin, entry.received_at
        self._later_rules = LaterRules(life_cycle, created.rules)
        self._later_rules.consider(entry, created.rules, events, create_under)
        return events

    def _decide_again(self, auction: Auction, entry: LogEntry) -> Sequence[object]:
        if isinstance(entry.event, BidsRefused):
            return [entry.event]
        command, at = cause_of(auction, entry.event), entry.received_at
        if command is None:
            raise self._broken(entry, "Nothing before it leads to it.")
        if isinstance(command, EstablishControl) and (entry.origin, entry.received_at) != self._creation:
            raise self._broken(entry, "Two-person control begins only with the auction's creation.")
        if not _had_the_right(auction, entry, command):
            raise self._broken(entry, f"Its actor, {entry.origin.actor.name!r}, had no right to do it.")
        events, deadline = decide(auction, command, at), auction.state.deadline
        if deadline and deadline.at <= at and not isinstance(command, Tick | Outage):
            detail = f"The clock should have acted before it, at {london_text(deadline.at)}."
            raise self._broken(entry, detail)
        if self._later_rules and not isinstance(command, AdoptRules):
            self._later_rules.consider(
                entry, auction.state.rules, events, lambda rules: decide(auction.under(rules), command, at)
            )
        return events

    def _compare(self, entry: LogEntry, due: object) -> None:
        if type(due) is not type(entry.event):
            raise self._broken(entry, f"The rules give {stored_as(due).name} here.", due)
        if write(due, stored=True) == entry.data:
            return
        verbatim_stands = self._may_hold_sentences and entry.version == 1
        if found := difference(due, entry.event, verbatim_stands=verbatim_stands):
            raise self._broken(entry, f"It differs from what the rules give: {found}.")

    def _check_of(self, event: object) -> CheckName:
        if is_receipted(event):
            return "bids"
        if any(isinstance(event, each.announcements) for each in self._life_cycles):
            return "announcements"
        return "result" if any(isinstance(event, each.results) for each in self._life_cycles) else "conduct"

    def _broken(self, entry: LogEntry, detail: str, about: object = None) -> Broken:
        return Broken(self._check_of(about or entry.event), detail, entry.sequence, entry.type)


def _had_the_right(auction: Auction, entry: LogEntry, command: object) -> bool:
    origin, event = entry.origin, entry.event
    if isinstance(command, Tick | Outage | AdoptRules):
        return origin == THE_CLOCK
    if is_receipted(event) and origin.channel == "telephone":
        return (
            auction.desk.call(origin.call_id or "", origin.actor.id, entry.received_at).company
            == entry.company
        )
    if isinstance(command, RequestApproval | Approve | Decline) and command.by != origin.actor.id:
        return False
    wrote_in = isinstance(event, desk.MessageSent) and not event.from_auctioneer
    if is_receipted(event) or isinstance(event, desk.SheetReplaced) or wrote_in:
        return (origin.actor.role, origin.actor.company) == ("bidder", entry.company)
    unasked = origin == THE_CLOCK and auction.life_cycle.needs_no_auctioneer(event)
    return origin.actor.role == "auctioneer" or unasked
