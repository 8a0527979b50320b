"""Entries that are sealed and chained, but not yet committed."""

from collections.abc import Sequence
from datetime import datetime

from app.live.ledger import Ledger
from app.proofs.commitments import commit, occasion_of, stated
from app.proofs.receipts import Receipts
from app.proofs.signatures import Signer
from app.store.entries import NO_HASH, THE_CLOCK, LogEntry, Origin, seal
from clock.auction import Auction, LifeCycles


class PendingEntries:
    def __init__(
        self, life_cycles: LifeCycles, signer: Signer, auction_id: str, after: Ledger | None = None
    ) -> None:
        """Without `after`, they begin a new log."""
        self._life_cycles = life_cycles
        self._signer = signer
        self._auction_id = auction_id
        self._auction = after.auction if after else None
        self._receipts = after.receipts if after else Receipts()
        self.sequence = after.sequence if after else 0
        self.head = after.head if after else NO_HASH
        self.entries: list[LogEntry] = []

    @property
    def auction(self) -> Auction:
        if self._auction is None:
            raise AssertionError("an auction is read only after it has been created")
        return self._auction

    def add(self, events: Sequence[object], origin: Origin, received_at: datetime) -> list[LogEntry]:
        """All of the events, each with the commitment that it calls for, or none."""
        auction, head = self._auction, self.head
        added: list[LogEntry] = []

        def chain(event: object, by: Origin) -> LogEntry:
            added.append(seal(self._auction_id, self.sequence + len(added) + 1, head, event, by, received_at))
            return added[-1]

        for event in events:
            entry, auction = chain(event, origin), self._life_cycles.apply(auction, event)
            head = entry.hash
            if occasion_of(entry, auction):
                statement = stated(entry, auction, lambda: self._receipts.plus([*self.entries, *added]))
                head = chain(commit(self._signer, entry, statement), THE_CLOCK).hash
        self._auction, self.head, self.sequence = auction, head, self.sequence + len(added)
        self.entries += added
        return added
