"""An auction's one writer on this server: lock, catch up, decide a batch, commit, and only then answer."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple, cast

import structlog
from sqlalchemy.ext.asyncio import AsyncConnection

from app.intake.reading import Reading, Ticket
from app.live.arrivals import ENOUGH_FOR_A_BATCH, LONGEST_HOLD, Arrival, Arrivals
from app.live.attendance import HEARTBEAT, Attendance
from app.live.clocks import Clock
from app.live.doubts import Doubts
from app.live.draft import Draft, Order, Outcome
from app.live.ledger import Ledger
from app.live.own_faults import OwnFaults
from app.live.subscribers import Subscribers
from app.metrics import Metrics
from app.proofs.keys import SigningKey
from app.store import holders, log
from app.store.database import FAULTS, Database
from app.store.entries import LogEntry
from app.threads import in_thread_if_large
from app.visibility.views import Visibility
from clock.auction import Auction, LifeCycles
from clock.events import Deadline, Outage

_HEARTBEAT_LEAD = timedelta(seconds=15)
_CLOSE_RETRY_S, _FAULT_RETRY_S, _CATCH_UP_S = 0.01, 0.25, 0.5
_COMMIT_S, _SLOWEST_BYTES_A_SECOND = 5, 2**20
_STUCK_AFTER_S = 5
_RUSH, _GATHERING_S = 32, 0.001


class Server(NamedTuple):
    id: str
    life_cycles: LifeCycles
    visibility: Visibility
    database: Database
    clock: Clock
    reading: Reading
    key: SigningKey
    metrics: Metrics
    # A running server that has been unable to write for this long counts as having been down.
    stall_limit: timedelta


@dataclass
class _Turn:
    """How far a turn had come, in case it fails."""

    now: datetime
    faults: list[Outage] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)
    committing: Draft | None = None


def _is_open(auction: Auction) -> bool:
    return auction.state.deadline is not None and auction.state.deadline.closes_window


async def _in_thread(play: Callable[[], datetime], locked: AsyncConnection | None) -> datetime:
    playing = asyncio.ensure_future(asyncio.to_thread(play))
    try:
        while locked and not (await asyncio.wait([playing], timeout=1))[0]:
            await holders.speak(locked)
    finally:
        await asyncio.wait([playing])  # The thread reads the ledger, which must not change under it.
    return playing.result()


class Runner:
    def __init__(self, server: Server, auction_id: str, *, just_created: bool = False) -> None:
        self.ledger = Ledger(auction_id, server.life_cycles, server.visibility)
        self.subscribers = Subscribers(self.ledger, server.clock)
        self._server = server
        self._arrivals = Arrivals()
        self._doubts = Doubts(server.database, auction_id, self._arrivals)
        self._wake = asyncio.Event()
        self._busy = asyncio.Lock()
        self._hinted_sequence = 0
        self._faults = OwnFaults(server.reading, server.database.silences_from_s)
        # The last turn that was committed, and the same if it left a window open.
        self._turned_at: datetime | None = None
        self._was_open_at: datetime | None = None
        self._trying_since_s: float | None = None
        self._stopping = False
        self._row: log.AuctionRow | None = None
        # On taking over an auction, any gap was an outage, short of another server's heartbeat.
        takeover_limit = 2 * HEARTBEAT if server.database.shared else timedelta(0)
        self._gap_limit = server.stall_limit if just_created else takeover_limit

    @property
    def auction(self) -> Auction:
        return self.ledger.auction

    def arrive(self, ticket: Ticket | None = None) -> Arrival:
        """The arrival takes over from the ticket, as what the clock cannot pass."""
        if ticket:
            ticket.release()
        received_at = ticket.received_at if ticket else self._server.clock.now()
        return self._arrivals.join(Arrival(received_at, self._wake.set))

    async def submit(self, arrival: Arrival, order: Order) -> LogEntry:
        """Returns only after the commit."""
        arrival.fill(order)
        return await self.entry_of(cast(Outcome, await arrival.outcome))

    async def entry_of(self, outcome: Outcome) -> LogEntry:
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

    def is_stuck(self) -> bool:
        return self._trying_since_s is not None and time.monotonic() - self._trying_since_s > _STUCK_AFTER_S

    def is_in_use(self) -> bool:
        return bool(self._arrivals or self.subscribers or self._busy.locked())

    async def run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            try:
                wait_s = await self._work()
            except Exception as error:
                self._report(error)
                wait_s = _FAULT_RETRY_S
            if wait_s == _FAULT_RETRY_S:  # Each new bid must not be one more try at a failing database.
                await asyncio.sleep(wait_s)
            elif wait_s != 0:
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait_s):
                        await self._wake.wait()
        if self.auction.state.deadline or self._arrivals.has_work():
            await self.turn()

    async def _work(self) -> float | None:
        """Does one thing, and says how long the next can wait."""
        self._sweep()
        now, due_at = self._server.clock.now(), self._next_turn_at()
        if self._arrivals.has_work() or (due_at and due_at <= now) or self._trying_since_s:
            await self._gather()
            return await self.turn()
        if self._hinted_sequence > self.ledger.sequence:
            self._hinted_sequence = 0
            await self.refresh()
            return 0
        # Looking again every second follows a clock that is corrected during the wait.
        return min(1.0, (due_at - now).total_seconds()) if due_at else None

    async def _gather(self) -> None:
        """In a rush, a larger batch costs less for each bid."""
        for _ in range(2):
            if _RUSH <= len(self._arrivals) < ENOUGH_FOR_A_BATCH:
                await asyncio.sleep(_GATHERING_S)

    def _next_turn_at(self) -> datetime | None:
        deadline = self.auction.state.deadline
        if deadline is None or self._turned_at is None:
            return deadline and self._server.clock.now()
        heartbeat_at = self._turned_at + HEARTBEAT
        if not deadline.closes_window:
            heartbeat_at = max(heartbeat_at, deadline.at - _HEARTBEAT_LEAD)
        return min(heartbeat_at, deadline.at)

    def _sweep(self) -> None:
        if lost_from := self._arrivals.sweep():
            self._faults.add([Outage(lost_from, "database")])

    async def turn(self) -> float:
        server, deadline = self._server, self.auction.state.deadline
        if deadline and server.reading.read_to() < deadline.at <= server.clock.now():
            await server.reading.catch_up(_CATCH_UP_S)
        async with self._busy:
            start_s, turn = time.monotonic(), _Turn(server.clock.now())
            self._trying_since_s = self._trying_since_s or start_s
            try:
                draft, after = await (self._commit_shared if server.database.shared else self._commit_alone)(
                    turn
                )
            except Exception as error:
                return await self._hold(turn, error)
            self._row, self._gap_limit, self._trying_since_s = after, server.stall_limit, None
            self._take(draft.entries, draft.auction)
            self._turned_at, self._was_open_at = turn.now, turn.now if _is_open(draft.auction) else None
            # Only now, because this commit has waited for the standbys, as theirs may not have.
            self._doubts.answer_those_that_landed()
            for arrival, outcome in zip(turn.arrivals, draft.outcomes, strict=False):
                arrival.answer(outcome)
            self._measure(draft, deadline, time.monotonic() - start_s)
            return _CLOSE_RETRY_S if draft.is_waiting else 0

    async def _commit_shared(self, turn: _Turn) -> tuple[Draft, log.AuctionRow]:
        database = self._server.database
        with database.watchdog.patience() as patience:
            async with database.turn() as connection:
                before = await log.lock(connection, self.ledger.auction_id)
                patience.left_s = math.inf  # The clock's query keeps watch meanwhile.
                draft, after = await self._decide(turn, before, connection)
                size_bytes = sum(len(entry.record) for entry in draft.entries)
                patience.left_s = _COMMIT_S + size_bytes / _SLOWEST_BYTES_A_SECOND
                await log.append(connection, draft.auction, draft.entries, after)
                turn.committing = draft
        return draft, after

    async def _commit_alone(self, turn: _Turn) -> tuple[Draft, log.AuctionRow]:
        """SQLite has one server, and one lock for all auctions: a clearing must not hold it."""
        database = self._server.database
        before, self._row = self._row or await log.auction_row(database, self.ledger.auction_id), None
        draft, after = await self._decide(turn, before, None)
        turn.committing = draft
        await log.append_alone(database, draft.auction, draft.entries, after)
        return draft, after

    async def _decide(
        self, turn: _Turn, before: log.AuctionRow, locked: AsyncConnection | None
    ) -> tuple[Draft, log.AuctionRow]:
        server, source = self._server, locked or self._server.database
        if before.sequence > self.ledger.sequence:
            await self._catch_up(source)
        elif before.sequence < self.ledger.sequence:
            raise AssertionError("the database has lost entries that were committed")
        await self._doubts.settle(source)
        server.clock.reach(before.attended_at)
        now = turn.now = server.clock.now()
        attendance = Attendance(before, server.id, now, shared=server.database.shared)
        silent = attendance.silent()
        connected = await holders.still_connected(locked, silent) if locked and silent else ()
        # From here to the batch nothing yields, so no arrival is lost between the two unnoticed.
        faults = [*self._own_faults(turn, attendance), *attendance.give_up_on_the_silent(connected)]
        faults += attendance.died_while_closing(self.auction.state.deadline)
        read_to = min(now, server.reading.read_to())
        turn.arrivals, orders, complete_to = self._arrivals.ready(read_to, is_last=self._stopping)
        draft = Draft(server.life_cycles, self.ledger, server.key.signer, attendance, now, complete_to)

        def play() -> datetime:
            for fault in faults:
                draft.note(fault)
            draft.adopt_latest_rules()
            return draft.play(orders)

        recorded_to = await _in_thread(play, locked) if draft.may_take_long(orders) else play()
        return draft, attendance.after(draft.sequence, None if self._stopping else recorded_to)

    def _own_faults(self, turn: _Turn, attendance: Attendance) -> list[Outage]:
        self._sweep()
        turn.faults = self._faults.take(self.auction.state.deadline, turn.now)
        if turn.now - attendance.attended_at > self._gap_limit:
            # The outage stands for the faults that began with it, unless it began after a close.
            deadline, covered_from = self.auction.state.deadline, attendance.attended_at - HEARTBEAT
            if deadline and deadline.at <= attendance.attended_at:
                covered_from = attendance.attended_at
            return [
                Outage(attendance.attended_at),
                *(each for each in turn.faults if each.down_at < covered_from),
            ]
        if (
            not turn.faults
            and self._was_open_at
            and turn.now - self._was_open_at > self._server.stall_limit / 2
        ):
            return [Outage(self._was_open_at, "server")]
        return turn.faults

    async def _hold(self, turn: _Turn, error: Exception) -> float:
        """The arrivals keep their places and their stamps, and are tried again."""
        now, draft = self._server.clock.now(), turn.committing
        self._faults.add(turn.faults)
        if draft and draft.entries:
            self._doubts.add(draft, turn.arrivals)
        await self._doubts.give_up(now - LONGEST_HOLD if isinstance(error, FAULTS) else now)
        if holders.is_lock_timeout(error):
            with suppress(*FAULTS):
                if await holders.remove_silent(self._server.database):
                    structlog.get_logger().warning(
                        "silent lock holder removed", auction=self.ledger.auction_id
                    )
            return 0
        self._report(error)
        self._faults.add([Outage(self._was_open_at or turn.now, "database")])
        return _FAULT_RETRY_S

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
