"""A commit can fail and yet have landed. Its commands are in doubt until the log says which."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from datetime import datetime
from typing import cast

from sqlalchemy.ext.asyncio import AsyncConnection

from app.live.arrivals import Arrival, Arrivals, Doubt
from app.live.draft import Draft
from app.store import log
from app.store.database import FAULTS, Database


class Doubts:
    def __init__(self, database: Database, auction_id: str, arrivals: Arrivals) -> None:
        self._database, self._auction_id, self._arrivals = database, auction_id, arrivals

    def add(self, draft: Draft, decided: Sequence[Arrival]) -> None:
        """For a draft whose commit has failed."""
        for arrival, outcome in zip(decided, draft.outcomes, strict=False):
            arrival.doubt = Doubt(draft.sequence, draft.head, outcome)

    async def settle(self, source: Database | AsyncConnection) -> None:
        """The lock has waited out any commit that was still running. What did not land is decided afresh."""
        hashes: dict[int, str | None] = {}
        for arrival in self._arrivals.in_doubt():
            sequence, head, _ = cast(Doubt, arrival.doubt)
            if sequence not in hashes:
                hashes[sequence] = await log.hash_at(source, self._auction_id, sequence)
            if hashes[sequence] != head:
                arrival.doubt = None

    def answer_those_that_landed(self) -> None:
        for arrival in self._arrivals.in_doubt():
            arrival.answer(cast(Doubt, arrival.doubt).outcome)

    async def give_up(self, stamped_by: datetime) -> None:
        """If the database can still say that a commit did not land, its senders are told so."""
        database = self._database
        if any(each.received_at <= stamped_by for each in self._arrivals.in_doubt()):
            with suppress(*FAULTS), database.watchdog.patience():
                async with database.turn() if database.shared else nullcontext() as locked:
                    if locked:
                        await log.lock(locked, self._auction_id)
                    await self.settle(locked or database)
        self._arrivals.give_up(stamped_by)
