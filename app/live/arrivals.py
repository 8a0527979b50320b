"""The queue of commands that wait for the writer, in the order of their stamps."""

import asyncio
from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Any, NamedTuple, Self

from orjson import Fragment

from app.live.draft import Order, Outcome
from app.store.database import FAULTS
from app.store.entries import LogEntry
from clearing.refusal import Refusal

# How long a command waits for a database that has failed, before its sender is told.
LONGEST_HOLD = timedelta(seconds=8)
ENOUGH_FOR_A_BATCH, _MOST_IN_A_BATCH = 128, 1000
# It sets the future to the entry's signed receipt, as JSON, at once or later.
GiveReceipt = Callable[[LogEntry, asyncio.Future[Any]], None]


class Doubt(NamedTuple):
    """A commit can fail and yet have landed. It has if the log holds this hash at this sequence."""

    sequence: int
    head: str
    outcome: Outcome


class Arrival:
    """A place in the queue, taken before the sender is even known. The clock cannot pass it."""

    __slots__ = (
        "_give_receipt",
        "_wake",
        "aside_for",
        "doubt",
        "is_lost",
        "is_over",
        "order",
        "outcome",
        "received_at",
    )

    def __init__(self, received_at: datetime, wake: Callable[[], None]) -> None:
        self.received_at = received_at
        self.order: Order | None = None
        self.aside_for: str | None = None
        self.doubt: Doubt | None = None
        self.is_over = False
        # It may have been a good bid, and a fault of ours has kept it out.
        self.is_lost = False
        self.outcome: asyncio.Future[Outcome | Fragment] = asyncio.get_running_loop().create_future()
        self._wake = wake
        self._give_receipt: GiveReceipt | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if self.order is None:
            self.is_over, self.is_lost = True, isinstance(error, (*FAULTS, asyncio.CancelledError))
            self._wake()

    def set_aside(self, company: str) -> None:
        """Its body will take long to read. Meanwhile, other companies' orders may pass it."""
        self.aside_for = company
        self._wake()

    def fill(self, order: Order, give_receipt: GiveReceipt | None = None) -> None:
        """With `give_receipt`, a new entry's sender is woken only once, when its receipt has been signed."""
        self.order, self._give_receipt = order, give_receipt
        self._wake()

    def answer(self, outcome: Outcome) -> None:
        was_over, self.is_over = self.is_over, True
        if was_over or self.outcome.done():  # The caller may have gone. What it sent counts all the same.
            return
        if self._give_receipt is None or not isinstance(outcome, LogEntry):
            self.outcome.set_result(outcome)
            return
        try:
            self._give_receipt(outcome, self.outcome)
        except Exception as error:  # The rest of the batch must still be answered.
            self.outcome.set_result(error)


class Batch(NamedTuple):
    arrivals: list[Arrival]
    orders: list[tuple[datetime, Order]]
    # Every arrival with an earlier stamp is in the batch, or has been dealt with.
    complete_to: datetime


class Arrivals:
    def __init__(self) -> None:
        self._queue: list[Arrival] = []

    def __len__(self) -> int:
        return len(self._queue)

    def join(self, arrival: Arrival) -> Arrival:
        if self._queue and arrival.received_at < self._queue[-1].received_at:
            insort(self._queue, arrival, key=attrgetter("received_at"))
        else:
            self._queue.append(arrival)
        return arrival

    def sweep(self) -> datetime | None:
        """Forgets those that are over. Returns the earliest stamp of any that was lost."""
        lost_from = next((each.received_at for each in self._queue if each.is_lost), None)
        self._queue = [each for each in self._queue if not each.is_over]
        return lost_from

    def _walk(self) -> Iterator[tuple[Arrival, Order | None]]:
        """Each that waits, with its order if its turn has come. A company's own orders keep their order."""
        held_back: set[str] = set()
        for arrival in self._queue:
            if arrival.is_over or arrival.doubt:
                continue
            order = arrival.order
            if order and not held_back:
                yield arrival, order
                continue
            company = order.company or order.origin.actor.company if order else arrival.aside_for
            if company is None:  # The auctioneer's order bears on everyone, and an unknown sender's may.
                yield arrival, None
                return
            if order is None:
                held_back.add(company)
            yield arrival, None if company in held_back else order

    def has_work(self) -> bool:
        return bool(self.in_doubt()) or any(order for _, order in self._walk())

    def ready(self, read_to: datetime, *, is_last: bool = False) -> Batch:
        """It takes half of a long queue, so that the server has work while the database writes a batch."""
        waiting = len(self._queue)
        most = waiting if is_last else min(_MOST_IN_A_BATCH, max(ENOUGH_FOR_A_BATCH, waiting // 2))
        arrivals: list[Arrival] = []
        orders: list[tuple[datetime, Order]] = []
        for arrival, order in self._walk():
            if order and len(orders) < most:
                arrivals.append(arrival)
                orders.append((arrival.received_at, order))
            else:
                read_to = min(read_to, arrival.received_at)
                if order:
                    break
        return Batch(arrivals, orders, read_to)

    def in_doubt(self) -> Sequence[Arrival]:
        return [each for each in self._queue if each.doubt and not each.is_over]

    def give_up(self, stamped_by: datetime) -> None:
        for arrival in self._queue:
            if arrival.order and not arrival.is_over and arrival.received_at <= stamped_by:
                arrival.is_lost = True
                arrival.answer(_unrecorded(arrival))


def _unrecorded(arrival: Arrival) -> Refusal:
    if arrival.doubt:
        detail = "The database failed while recording this, so it may or may not count."
        detail += " Send it again with the same Idempotency-Key, or check your bids."
        return Refusal("outcome_unknown", detail, kind="unavailable")
    detail = "The database has failed, and this request was not recorded. Send it again."
    return Refusal("store_unavailable", detail, kind="unavailable")
