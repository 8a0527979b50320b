"""Runs an auction again from its log. Every entry must be just what the rules give for its cause."""

from collections import deque

from app.proofs.findings import Broken, CheckName
from app.store.entries import THE_CLOCK, Entry, Origin
from clearing.documents import write
from clearing.refusal import Refusal
from clock import desk
from clock.auction import Auction, apply, create, decide
from clock.capacity import events as capacity
from clock.causes import cause_of, file_of
from clock.cfd import events as cfd
from clock.events import NAMES, RECEIPTED, BidsRefused, Committed, Outage, Tick
from clock.moments import london_text
from settlement.register.life_cycle import Instructed, Opened

_CHECKS: dict[type, CheckName] = {
    capacity.RoundAnnounced: "announcements",
    capacity.RoundClosed: "announcements",
    cfd.Valued: "announcements",
    cfd.NoticeIssued: "announcements",
    capacity.Ended: "result",
    cfd.Allocated: "result",
    cfd.AllocationStopped: "result",
    **dict.fromkeys(RECEIPTED, "bids"),
}


def _broken(entry: Entry, detail: str, about: object = None) -> Broken:
    return Broken(_CHECKS.get(type(about or entry.event), "conduct"), detail, entry.sequence, entry.type)


class Replay:
    def __init__(self) -> None:
        self.auction: Auction | None = None
        # What the last command leads to and the log has not yet shown, and whose command it was.
        self._due: deque[object] = deque()
        self._origin: Origin | None = None

    def take(self, entry: Entry) -> Auction:
        if self.auction and isinstance(entry.event, Committed):
            return self.auction
        if not self._due:
            try:
                self._due, self._origin = deque(self._decide_again(entry)), entry.origin
            except Refusal as refusal:
                rule = f" ({refusal.rule})" if refusal.rule else ""
                raise _broken(entry, f"The rules refuse it: {refusal.detail}{rule}") from None
            except (TypeError, KeyError, ValueError, OverflowError):
                raise _broken(entry, "It cannot happen in this auction.") from None
        if not self._due:
            raise _broken(entry, f"Nothing was due at {london_text(entry.received_at)}.")
        _compare(entry, self._due.popleft())
        if entry.origin != self._origin:
            raise _broken(entry, "It names another actor than the entry that led to it.")
        self.auction = apply(self.auction, entry.event)
        return self.auction

    def finish(self, entries: int) -> None:
        if self._due:
            name = NAMES[type(self._due[0])][0]
            raise Broken(
                _CHECKS.get(type(self._due[0]), "conduct"), "The log ends without it.", entries + 1, name
            )

    def _decide_again(self, entry: Entry) -> list[object]:
        event, auction, at = entry.event, self.auction, entry.received_at
        if auction is None:
            file = file_of(event)
            allowed = (
                entry.origin == THE_CLOCK
                if isinstance(event, Opened)
                else entry.origin.actor.role == "auctioneer"
            )
            if file is None or file.id != entry.auction or not allowed:
                raise _broken(entry, "A log must begin with the auctioneer's creation of its auction.")
            return create(file, entry.data["lottery_seed"], at)
        if isinstance(event, BidsRefused):
            return [event]
        command = cause_of(auction.life, event)
        if command is None:
            raise _broken(entry, "Nothing before it leads to it.")
        _check_actor(auction, entry, command)
        events, deadline = decide(auction, command, at), auction.life.deadline
        if deadline and deadline.at <= at and not isinstance(command, Tick | Outage):
            raise _broken(entry, f"The clock should have acted before it, at {london_text(deadline.at)}.")
        return events


def _check_actor(auction: Auction, entry: Entry, command: object) -> None:
    origin, event = entry.origin, entry.event
    by_bidder = type(event) in RECEIPTED or isinstance(event, desk.SheetReplaced)
    if isinstance(command, Tick | Outage):
        allowed = origin == THE_CLOCK
    elif type(event) in RECEIPTED and origin.channel == "telephone":
        call = auction.desk.call(origin.call_id or "", origin.actor.id, entry.received_at)
        allowed = call.company == entry.data["company"]
    elif by_bidder or (isinstance(event, desk.MessageSent) and not event.from_auctioneer):
        allowed = (origin.actor.role, origin.actor.company) == ("bidder", entry.data["company"])
    else:
        by_itself = isinstance(event, Instructed) and event.command == "create-agreements"
        allowed = origin.actor.role == "auctioneer" or (by_itself and origin == THE_CLOCK)
    if not allowed:
        raise _broken(entry, f"Its actor, {origin.actor.name!r}, had no right to do it.")


def _compare(entry: Entry, due: object) -> None:
    if type(due) is not type(entry.event):
        raise _broken(entry, f"The rules give {NAMES[type(due)][0]} here.", due)
    # As records, because a log from an earlier release lacks the keys that have been added since.
    if due != entry.event:
        raise _broken(
            entry, f"It differs from what the rules give: {_difference(write(due), write(entry.event))}."
        )


def _difference(right: object, logged: object, where: str = "") -> str:
    if isinstance(right, dict) and isinstance(logged, dict):
        for key in right:
            if right[key] != logged.get(key):
                return _difference(right[key], logged.get(key), f"{where}.{key}".lstrip("."))
    if isinstance(right, list) and isinstance(logged, list):
        for index, (one, other) in enumerate(zip(right, logged, strict=False)):
            if one != other:
                return _difference(one, other, f"{where}[{index}]")
        return f"{where} should have {len(right):,} items, not {len(logged):,}"
    return f"{where} should be {right!r:.80}, not {logged!r:.80}"
