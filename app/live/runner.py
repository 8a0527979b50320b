"""An auction's one writer on this server: lock, catch up, decide a batch, commit, and only then answer."""

import asyncio
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

import structlog
from sqlalchemy.ext.asyncio import AsyncConnection

from app.live.arrivals import Arrival, Arrivals
from app.live.attendance import HEARTBEAT, Attendance
from app.live.clocks import Clock
from app.live.draft import Draft, Order
from app.live.ledger import Ledger
from app.live.subscribers import Subscribers
from app.metrics import Metrics
from app.proofs.keys import SigningKey
from app.store import log
from app.store.database import FAULTS, Database
from app.store.entries import LogEntry
from app.threads import in_thread_if_large
from app.visibility.views import Visibility
from clearing.refusal import Refusal
from clock.auction import Auction, LifeCycles
from clock.events import Deadline

_HEARTBEAT_LEAD = timedelta(seconds=15)
_CLOSE_RETRY_S, _FAULT_RETRY_S = 0.02, 0.25
_TRIES_TO_LEARN_OUTCOME = 8


class Server(NamedTuple):
    id: str
    life_cycles: LifeCycles
    visibility: Visibility
    database: Database
    clock: Clock
    key: SigningKey
    metrics: Metrics
    # A running server that has been unable to write for this long counts as having been down.
    stall_limit: timedelta


class Runner:
    def __init__(self, server: Server, auction_id: str, *, just_created: bool = False) -> None:
        self.ledger = Ledger(auction_id, server.life_cycles, server.visibility)
        self.subscribers = Subscribers(self.ledger, server.clock)
        self._server = server
        self._arrivals = Arrivals()
        self._wake = asyncio.Event()
        self._busy = asyncio.Lock()
        self._hinted_sequence = 0
        self._turned_at: datetime | None = None
        self._stopping = False
        self._row: log.AuctionRow | None = None
        # On taking over an auction, any gap was an outage, short of another server's heartbeat.
        takeover_limit = 2 * HEARTBEAT if server.database.shared else timedelta(0)
        self._gap_limit = server.stall_limit if just_created else takeover_limit

    @property
    def auction(self) -> Auction:
        return self.ledger.auction

    def arrive(self) -> Arrival:
        return self._arrivals.join(Arrival(self._server.clock.now(), self._wake.set))

    async def submit(self, arrival: Arrival, order: Order) -> LogEntry:
        """Returns only after the commit."""
        arrival.fill(order)
        outcome = await arrival.outcome
        if isinstance(outcome, Exception):
            raise outcome
        return outcome if isinstance(outcome, LogEntry) else (await self.entries_at([outcome]))[0]

    async def entries_at(self, sequences: Sequence[int]) -> list[LogEntry]:
        return await log.entries_at(
            self._server.database, self._server.life_cycles.events, self.ledger.auction_id, sequences
        )

    def hint(self, sequence: int) -> None:
        """Another server has written up to here."""
        if sequence > self.ledger.sequence:
            self._hinted_sequence = sequence
            self._wake.set()

    async def refresh(self) -> None:
        async with self._busy:
            await self._catch_up(self._server.database)

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()

    async def run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            try:
                wait_s = await self._work()
            except Exception as error:
                self._report(error)
                wait_s = _FAULT_RETRY_S
            if wait_s != 0:
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait_s):
                        await self._wake.wait()
        if self.auction.state.deadline or self._arrivals.first():
            await self.turn()

    async def _work(self) -> float | None:
        """Does one thing, and says how long the next can wait."""
        now, first = self._server.clock.now(), self._arrivals.first()
        due_at = self._next_turn_at(first)
        if (first and first.order) or (due_at and due_at <= now):
            if pause_s := self._arrivals.pause_s(self.auction.state.deadline, now):
                await asyncio.sleep(pause_s)
            return await self.turn()
        if self._hinted_sequence > self.ledger.sequence:
            self._hinted_sequence = 0
            await self.refresh()
            return 0
        # Looking again every second follows a clock that is corrected during the wait.
        return min(1.0, (due_at - now).total_seconds()) if due_at else None

    def _next_turn_at(self, first: Arrival | None) -> datetime | None:
        deadline = self.auction.state.deadline
        if deadline is None or self._turned_at is None:
            return deadline and self._server.clock.now()
        heartbeat_at = self._turned_at + HEARTBEAT
        if not deadline.closes_window:
            heartbeat_at = max(heartbeat_at, deadline.at - _HEARTBEAT_LEAD)
        held_back = first is not None and first.received_at < deadline.at
        return heartbeat_at if held_back else min(heartbeat_at, deadline.at)

    async def turn(self) -> float:
        async with self._busy:
            database, auction_id, draft = self._server.database, self.ledger.auction_id, None
            deadline, start_s = self.auction.state.deadline, time.perf_counter()
            try:
                if database.shared:
                    async with database.write() as connection:
                        draft, after = await self._decide(await log.lock(connection, auction_id), connection)
                        await log.append(connection, draft.auction, draft.entries, after)
                else:  # SQLite has one server, and one lock for all auctions: a clearing must not hold it.
                    before, self._row = self._row or await log.auction_row(database, auction_id), None
                    draft, after = await self._decide(before, database)
                    async with database.write() as connection:
                        await log.append(connection, draft.auction, draft.entries, after)
            except Exception as error:
                self._report(error)
                await self._answer_after_fault(draft)
                return _FAULT_RETRY_S
            self._row, self._gap_limit = after, self._server.stall_limit
            self._take(draft.entries, draft.auction)
            self._arrivals.answer(draft.outcomes)
            self._measure(draft, deadline, time.perf_counter() - start_s)
            return _CLOSE_RETRY_S if draft.waits_for_another_server else 0

    async def _decide(
        self, before: log.AuctionRow, source: Database | AsyncConnection
    ) -> tuple[Draft, log.AuctionRow]:
        server = self._server
        if before.sequence > self.ledger.sequence:
            await self._catch_up(source)
        elif before.sequence < self.ledger.sequence:
            raise AssertionError("the database has lost entries that were committed")
        server.clock.reach(before.attended_at)
        now = self._turned_at = server.clock.now()
        attendance = Attendance.read(before, server.id, now, shared=server.database.shared)
        orders, until = self._arrivals.ready(now)
        draft = Draft(server.life_cycles, self.ledger, server.key.signer, attendance, now)

        def play() -> datetime:
            if now - attendance.attended_at > self._gap_limit:
                draft.recover()
            draft.adopt_latest_rules()
            return draft.play(orders, until)

        recorded_to = await asyncio.to_thread(play) if draft.may_take_long(orders) else play()
        return draft, attendance.after(
            draft.sequence, server.id, now, None if self._stopping else recorded_to
        )

    def _measure(self, draft: Draft, deadline: Deadline | None, taken_s: float) -> None:
        metrics, auction_id = self._server.metrics, self.ledger.auction_id
        metrics.turn_s.observe(taken_s)
        refused = sum(isinstance(outcome, Exception) for outcome in draft.outcomes)
        for outcome, count in (("accepted", len(draft.outcomes) - refused), ("refused", refused)):
            if count:
                metrics.commands.labels(auction_id, outcome).inc(count)
        if deadline and draft.passed_deadline:
            metrics.lateness_s.labels(auction_id).set(
                (self._server.clock.now() - deadline.at).total_seconds()
            )

    async def _answer_after_fault(self, draft: Draft | None) -> None:
        """A commit can fail and yet have landed. Only the log can say, so a refusal waits for its word."""
        landed = await self._landed(draft) if draft and draft.entries else False
        if draft and landed:
            self._arrivals.answer(draft.outcomes)
        elif draft and landed is None:
            detail = "The database failed while recording this, so it may or may not count."
            detail += " Send it again with the same Idempotency-Key, or check your bids."
            self._refuse(len(draft.outcomes), "outcome_unknown", detail)
        else:
            waiting, _ = self._arrivals.ready(self._server.clock.now())
            detail = "The database has failed, and this request was not recorded. Send it again."
            self._refuse(len(waiting), "store_unavailable", detail)

    def _refuse(self, count: int, code: str, detail: str) -> None:
        self._arrivals.answer([Refusal(code, detail, kind="unavailable") for _ in range(count)])

    async def _landed(self, draft: Draft) -> bool | None:
        for _ in range(_TRIES_TO_LEARN_OUTCOME):
            try:
                async with self._server.database.write() as connection:
                    # The lock waits out the commit in doubt, if that is still running.
                    await log.lock(connection, self.ledger.auction_id)
                    await self._catch_up(connection)
                    return await log.hash_at(connection, self.ledger.auction_id, draft.sequence) == draft.head
            except FAULTS:
                await asyncio.sleep(_FAULT_RETRY_S)
        return None

    async def _catch_up(self, source: Database | AsyncConnection) -> None:
        async for rows in log.pages_after(source, self.ledger.auction_id, self.ledger.sequence):
            size_bytes = sum(len(row.record) for row in rows)
            self._take(*await in_thread_if_large(size_bytes, partial(self.ledger.replay, rows)))

    def _take(self, entries: Sequence[LogEntry], auction: Auction) -> None:
        for entry in entries:
            self.ledger.add(entry, auction)
            try:
                self.subscribers.stage(entry)
            except Exception as error:  # What is committed must be answered, whatever becomes of the stream.
                self._report(error)
                self.subscribers.drop_all()
        self.subscribers.publish()

    def _report(self, error: Exception) -> None:
        logger = structlog.get_logger().bind(auction=self.ledger.auction_id)
        if isinstance(error, FAULTS):
            self._server.metrics.database_faults.inc()
            logger.error("database fault", cause=type(getattr(error, "orig", error)).__name__)
        else:
            logger.exception("turn failed")
