"""What a server holds in memory of an auction's log. Only committed entries come in."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from heapq import merge
from itertools import islice
from typing import NamedTuple

from app.proofs.commitments import Commitment, commitment_of
from app.proofs.receipts import Receipts
from app.store.entries import NO_HASH, LogEntry, Origin, unseal
from app.store.log import LogRow
from app.visibility.audience import Viewer
from app.visibility.views import Visibility
from clearing.refusal import Refusal
from clock.auction import Auction, LifeCycles
from clock.desk import CallRefused
from clock.events import BidsRefused, Committed
from clock.stored_events import is_receipted

RetryKey = tuple[str, str]


class Answered(NamedTuple):
    request_sha256: str | None
    sequence: int


def retry_key(origin: Origin) -> RetryKey | None:
    """Keys are the caller's own, so nobody can probe for a rival's."""
    return (origin.actor.id, origin.idempotency_key) if origin.idempotency_key else None


class Ledger:
    def __init__(self, auction_id: str, life_cycles: LifeCycles, visibility: Visibility) -> None:
        self._life_cycles = life_cycles
        self.visibility = visibility
        self.auction_id = auction_id
        self.sequence = 0
        self.head = NO_HASH
        # The last entry that may have changed what the public sees. A bid, taken or refused, never does.
        self.public_edition = 0
        self.answered: dict[RetryKey, Answered] = {}
        self.receipts = Receipts()
        self.commitments: list[Commitment] = []
        # By sequence. Every page asks for these as it opens, and the first is too large to read each time.
        self.public_entries: dict[int, LogEntry] = {}
        self._auction: Auction | None = None
        self._actors_companies: set[str] = set()
        # Each audience counts only the entries that it may see, so a gap never tells of a rival's bid.
        self._public = array("q")
        self._private: defaultdict[Viewer, array[int]] = defaultdict(lambda: array("q"))
        self._all_bidders = array("q")

    @property
    def auction(self) -> Auction:
        if self._auction is None:
            raise AssertionError("a ledger is read only after it has been loaded")
        return self._auction

    def replay(self, rows: Sequence[LogRow]) -> tuple[list[LogEntry], Auction]:
        """Checks the chain, and changes nothing here, so it can run in a thread."""
        entries: list[LogEntry] = []
        auction, head = self._auction, self.head
        for sequence, row in enumerate(rows, self.sequence + 1):
            damaged = Refusal(
                "log_damaged", "This auction's log is damaged. Tell the operator.", kind="unavailable"
            )
            damaged.add_note(f"entry {sequence}")
            try:
                entry = unseal(self._life_cycles.events, row.record)
            except (ValueError, KeyError, TypeError):
                raise damaged from None
            if (entry.sequence, entry.previous, entry.hash) != (sequence, head, row.hash):
                raise damaged
            auction, head = self._life_cycles.apply(auction, entry.event), entry.hash
            entries.append(entry)
        return entries, auction or self.auction

    def add(self, entry: LogEntry, auction: Auction) -> None:
        self._auction, self.sequence, self.head = auction, entry.sequence, entry.hash
        if (key := retry_key(entry.origin)) and not isinstance(entry.event, BidsRefused | CallRefused):
            self.answered.setdefault(key, Answered(entry.origin.request_sha256, entry.sequence))
        self.receipts.add(entry)
        if (company := entry.origin.actor.company) and not isinstance(entry.event, BidsRefused):
            self._actors_companies.add(company)
        if not (is_receipted(entry.event) or isinstance(entry.event, BidsRefused)):
            self.public_edition = entry.sequence
        if isinstance(entry.event, Committed):
            self.commitments.append(commitment_of(entry))
        audience = self.visibility.reach(auction, entry.event)
        if audience.public:
            self._public.append(entry.sequence)
            self.public_entries[entry.sequence] = replace(entry, record="", data={})
        if audience.all_bidders:
            self._all_bidders.append(entry.sequence)
        for viewer in audience.private:
            self._private[viewer].append(entry.sequence)

    @property
    def companies(self) -> set[str]:
        """Those that take part, and any other that has done something here."""
        return {*self.auction.state.companies, *self._actors_companies}

    def _lists(self, viewer: Viewer) -> list[Sequence[int]]:
        if viewer.role == "monitor":
            return [range(1, self.sequence + 1)]
        own = self._private.get(viewer.as_entrant, ())
        return [self._public, own, self._all_bidders] if viewer.is_bidder else [self._public, own]

    def position(self, viewer: Viewer) -> int:
        return sum(map(len, self._lists(viewer)))

    def sequences(self, viewer: Viewer, after: int, count: int) -> list[int]:
        lists = self._lists(viewer)
        if len(lists) == 1:
            return list(lists[0][after : after + count])
        return list(islice(merge(*lists), after, after + count))
