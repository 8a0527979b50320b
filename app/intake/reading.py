"""How far this server has read what has reached it. A window cannot close ahead of that."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Protocol

from app.metrics import Metrics

# The key under which a request's state, or a socket's message, carries its `Ticket`.
TICKET = "ticket"
# The addresses under which a write may go into a log.
WRITTEN_TO_LOGS = ("/api/v1/auctions/", "/api/v1/register/")


class Timer(Protocol):
    def now(self) -> datetime: ...

    def at(self, monotonic_s: float) -> datetime: ...


class Ticket:
    """A write that has arrived whole. The clock cannot pass it until it is in a queue, or is turned away."""

    __slots__ = ("_held", "received_at")

    def __init__(self, received_at: datetime, held: set["Ticket"]) -> None:
        self.received_at, self._held = received_at, held
        held.add(self)

    def release(self) -> None:
        self._held.discard(self)


class Reading:
    """Without an intake, a request's time is when the server reads it, and nothing is known to be unread."""

    def __init__(self, clock: Timer, metrics: Metrics) -> None:
        self._clock, self._metrics = clock, metrics
        self._ask_for_mark: Callable[[], None] | None = None
        self._mark_s = time.monotonic()
        self._marked, self._is_awaited = asyncio.Event(), False
        # The clock is corrected as it runs, and no stamp may fall before a time that was said to be read.
        self._promised = datetime.min.replace(tzinfo=UTC)
        self._tickets: set[Ticket] = set()
        # How far the server had read each time that it lost something.
        self.losses: list[datetime] = []
        # When it stopped taking connections.
        self.stopped_at: datetime | None = None

    def follow(self, ask_for_mark: Callable[[], None] | None) -> None:
        self._ask_for_mark = ask_for_mark

    def mark(self, at_s: float) -> None:
        self._mark_s = at_s
        if self._is_awaited:
            self._is_awaited = False
            self._marked.set()

    def lose(self) -> None:
        self.losses.append(self.read_to())

    def stop(self) -> None:
        self.stopped_at = self._clock.now()

    def ticket(self, arrived_s: float) -> Ticket:
        self._metrics.note_reading_delay(time.monotonic() - arrived_s)
        return Ticket(max(self._promised, self._clock.at(arrived_s)), self._tickets)

    def read_to(self) -> datetime:
        """Every write that arrived before this is in its auction's queue, or has been turned away."""
        marked = self._clock.at(self._mark_s) if self._ask_for_mark else self._clock.now()
        self._promised = max(self._promised, marked)
        return min([marked, *(ticket.received_at for ticket in self._tickets)])

    async def catch_up(self, timeout_s: float) -> None:
        """Waits for the intake to pass on what has arrived by now."""
        now_s = time.monotonic()
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while self._ask_for_mark and self._mark_s < now_s:
                    self._marked.clear()
                    self._is_awaited = True
                    self._ask_for_mark()
                    await self._marked.wait()
