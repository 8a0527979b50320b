"""Entries that are sealed and chained, but not yet committed."""

from collections.abc import Sequence
from datetime import datetime

from app.live.ledger import Ledger
from app.proofs.commitments import commit, occasion_of, stated
from app.proofs.signatures import Signer
from app.store.entries import THE_CLOCK, LogEntry, Origin, seal
from clock.auction import Auction


class PendingEntries:
    def __init__(self, ledger: Ledger, signer: Signer) -> None:
        self._ledger, self._signer = ledger, signer
        self._auction = ledger.auction if ledger.sequence else None
        self.sequence, self.head = ledger.sequence, ledger.head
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
            added.append(
                seal(self._ledger.auction_id, self.sequence + len(added) + 1, head, event, by, received_at)
            )
            return added[-1]

        for event in events:
            entry, auction = chain(event, origin), self._ledger.life_cycles.apply(auction, event)
            head = entry.hash
            if occasion_of(entry, auction):
                statement = stated(
                    entry, auction, lambda: self._ledger.receipts.plus([*self.entries, *added])
                )
                head = chain(commit(self._signer, entry, statement), THE_CLOCK).hash
        self._auction, self.head, self.sequence = auction, head, self.sequence + len(added)
        self.entries += added
        return added
