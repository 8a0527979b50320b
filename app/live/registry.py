"""The auctions that this server runs: creating them, loading them, and noticing what other servers write."""

import asyncio
import re
import secrets
from contextlib import suppress
from datetime import datetime
from functools import partial

import structlog
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from app.live.pending_entries import PendingEntries
from app.live.runner import Runner, Server
from app.store import log
from app.store.database import FAULTS
from app.store.entries import LogEntry, Origin
from app.store.shared_query import SharedQuery
from app.store.tables import auctions
from clearing.refusal import Refusal, quoted
from clock.auction import Auction, decide, rules_to_adopt
from clock.control import EstablishControl
from clock.life_cycle import AuctionState, Filed


def _is_finished(auction: Auction) -> bool:
    state = auction.state
    # A mock is often left without being finalised.
    is_idle_mock = state.created.mock and state.deadline is None and state.status != "suspended"
    return state.deadline is None and (state.is_final or state.status == "cancelled" or is_idle_mock)


class Registry:
    def __init__(self, server: Server) -> None:
        self.runners: dict[str, Runner] = {}
        self._server = server
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._asked_for: set[str] = set()
        self._loading: dict[str, asyncio.Task[Runner]] = {}
        self._damaged: dict[str, Refusal] = {}
        self._sequences = SharedQuery(self._read_sequences)

    async def _read_sequences(self, auction_ids: list[str]) -> dict[str, int]:
        query = select(auctions.c.id, auctions.c.sequence).where(auctions.c.id.in_(auction_ids))
        return {row.id: row.sequence for row in await self._server.database.quick_rows(query)}

    def now(self) -> datetime:
        return self._server.clock.now()

    async def exists(self, auction_id: str) -> bool:
        return await self._sequences.get(auction_id) is not None

    async def runner(self, auction_id: str, *, just_created: bool = False) -> Runner:
        """Returns without yielding if the auction is loaded. It then stays loaded for a minute at least."""
        if auction_id in self.runners:
            self._asked_for.add(auction_id)
            return self.runners[auction_id]
        if auction_id in self._damaged:
            raise self._damaged[auction_id].with_traceback(None)
        if not re.fullmatch(r"[\w.-]+", auction_id) or not await self.exists(auction_id):
            raise Refusal("no_such_auction", f"There is no auction {quoted(auction_id)}.", kind="not_found")
        if auction_id not in self._loading:
            self._loading[auction_id] = asyncio.create_task(self._load(auction_id, just_created))
        return await asyncio.shield(self._loading[auction_id])

    async def current(self, auction_id: str) -> Runner:
        """For reading: it holds all that any server had acknowledged when this was called."""
        runner = await self.runner(auction_id)
        if (
            self._server.database.shared
            and (await self._sequences.get(auction_id) or 0) > runner.ledger.sequence
        ):
            await runner.refresh()
        return runner

    async def state_of(self, auction_id: str) -> AuctionState | None:
        """As `current`. None if there is no such log."""
        try:
            return (await self.current(auction_id)).auction.state
        except Refusal as refusal:
            if refusal.code != "no_such_auction":
                raise
            return None

    async def running_or_loaded(self) -> list[Runner]:
        """Unlike `survey`, it stops at a damaged log, whose names could not be checked."""
        for row in await self._server.database.rows(select(auctions.c.id).where(auctions.c.has_deadline)):
            await self.runner(row.id)
        return list(self.runners.values())

    async def _load(self, auction_id: str, just_created: bool) -> Runner:
        runner = Runner(self._server, auction_id, just_created=just_created)
        try:
            await runner.refresh()
        except Refusal as refusal:
            where = getattr(refusal, "__notes__", None)
            structlog.get_logger().error("log unreadable", auction=auction_id, code=refusal.code, at=where)
            self._damaged[auction_id] = refusal
            raise
        except FAULTS:
            del self._loading[auction_id]
            raise
        # Nobody may be shown a window that an outage has stopped, or the register under rules that are over.
        later_rules = await asyncio.to_thread(rules_to_adopt, runner.auction)
        if runner.auction.state.deadline or later_rules:
            await runner.turn()
        self.runners[auction_id] = runner
        self._asked_for.add(auction_id)
        self._tasks[auction_id] = asyncio.create_task(runner.run())
        return runner

    async def create(self, file: Filed, origin: Origin, control: EstablishControl | None = None) -> Runner:
        try:
            auction, entries = await asyncio.to_thread(partial(self._first_entries, file, origin, control))
            async with self._server.database.write() as connection:
                await log.begin(connection, auction, entries, self._server.clock.now())
        except (IntegrityError, Refusal) as error:
            if file.id and await self.exists(file.id):
                return await self._created_before(file.id, origin)
            raise error from None
        return await self.runner(auction.state.created.id, just_created=True)

    def _first_entries(
        self, file: Filed, origin: Origin, control: EstablishControl | None
    ) -> tuple[Auction, list[LogEntry]]:
        now, life_cycles = self._server.clock.now(), self._server.life_cycles
        pending = PendingEntries(life_cycles, self._server.key.signer, file.id or "")
        entries = pending.add(life_cycles.create(file, secrets.token_hex(32), now), origin, now)
        if control:
            entries += pending.add(decide(pending.auction, control, now), origin, now)
        return pending.auction, entries

    async def _created_before(self, auction_id: str, origin: Origin) -> Runner:
        runner = await self.runner(auction_id)
        if runner.ledger.answered.get((origin.actor.id, origin.idempotency_key or "")) == (
            origin.request_sha256,
            1,
        ):
            return runner
        detail = f"There is an auction {quoted(auction_id)} already. Give this one another id."
        raise Refusal("auction_exists", detail, kind="conflict")

    def hint(self, auction_id: str, sequence: int) -> None:
        if runner := self.runners.get(auction_id):
            runner.hint(sequence)

    async def survey(self) -> None:
        """Takes up every auction that has a deadline, and catches up where a hint was lost."""
        query = select(auctions.c.id, auctions.c.sequence, auctions.c.has_deadline)
        for row in await self._server.database.rows(query):
            self.hint(row.id, row.sequence)
            if row.has_deadline:
                with suppress(Refusal):  # One damaged log must not stop the other auctions.
                    await self.runner(row.id)

    async def unload_finished(self) -> None:
        """Those that nobody has asked for since the last call."""
        asked_for, self._asked_for = self._asked_for, set()
        for auction_id, runner in list(self.runners.items()):
            is_wanted = auction_id in asked_for or auction_id in self._asked_for or runner.is_in_use()
            if _is_finished(runner.auction) and not is_wanted:
                del self.runners[auction_id], self._loading[auction_id]
                runner.stop()
                await self._tasks.pop(auction_id)

    def is_stuck(self) -> bool:
        return any(runner.is_stuck() for runner in self.runners.values())

    async def stop(self) -> None:
        await asyncio.gather(*self._loading.values(), return_exceptions=True)
        for runner in self.runners.values():
            runner.stop()
        await asyncio.gather(*self._tasks.values())
