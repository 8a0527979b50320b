"""The queue of commands that wait for the writer, in the order of their stamps."""

import asyncio
from collections import deque
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Self

from app.live.draft import Order, Outcome
from clock.events import Deadline

_MOST_IN_A_BATCH = 1000
# To decide and answer one bid, on a slow machine.
_A_BID_TAKES = timedelta(milliseconds=1)


class Arrival:
    """A place in the queue, taken before the sender is even known. The clock cannot pass it."""

    def __init__(self, received_at: datetime, wake: Callable[[], None]) -> None:
        self.received_at = received_at
        self.order: Order | None = None
        self.given_up = False
        self.aside_for: str | None = None
        self.outcome: asyncio.Future[Outcome] = asyncio.get_running_loop().create_future()
        self._wake = wake

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.order is None:
            self.given_up = True
            self._wake()

    def set_aside(self, company: str) -> None:
        """Its body will take long to read. Meanwhile, other companies' orders may pass it."""
        self.aside_for = company
        self._wake()

    def fill(self, order: Order) -> None:
        self.order = order
        self._wake()

    def answer(self, outcome: Outcome) -> None:
        if not self.outcome.done():  # The caller may have gone. What it sent counts all the same.
            self.outcome.set_result(outcome)


class Arrivals:
    def __init__(self) -> None:
        self._queue: deque[Arrival] = deque()

    def join(self, arrival: Arrival) -> Arrival:
        self._queue.append(arrival)
        return arrival

    def first(self) -> Arrival | None:
        while self._queue and self._queue[0].given_up:
            self._queue.popleft()
        return self._queue[0] if self._queue else None

    def pause_s(self, deadline: Deadline | None, now: datetime) -> float:
        """Nothing is stamped while a batch is worked on, so one that would run into a close waits."""
        if deadline is None or not deadline.closes_window:
            return 0
        takes = _A_BID_TAKES * min(len(self._queue), _MOST_IN_A_BATCH)
        return (deadline.at - now).total_seconds() if now < deadline.at < now + takes else 0

    def ready(self, now: datetime) -> tuple[list[tuple[datetime, Order]], datetime]:
        """The orders that can be decided, and the time before which no other was stamped."""
        orders: list[tuple[datetime, Order]] = []
        for arrival in self._queue:
            if arrival.given_up:
                continue
            if arrival.order is None or len(orders) == _MOST_IN_A_BATCH:
                return orders, arrival.received_at
            orders.append((arrival.received_at, arrival.order))
        return orders, now

    def answer(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            self.first()
            self._queue.popleft().answer(outcome)
