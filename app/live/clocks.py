"""The time by which bids are stamped and deadlines judged."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from sqlalchemy import func, select

from app.store.database import Database

_MOST_SLOWING = 0.01
_AGREEMENT_S = 0.002


class Clock:
    """Follows the database's clock, so that servers agree, and never runs backwards.

    Between measurements it counts on the monotonic timer, which a change of the system's time does not move.
    """

    def __init__(self, system_time: Callable[[], float] = time.time) -> None:
        self._system_time = system_time
        self._offset_s: float | None = None
        self._measured_at_s = time.monotonic()
        self._latest_s = 0.0

    def now(self) -> datetime:
        if self._offset_s is None:
            raise AssertionError("the clock is read only after it has been set")
        if (now_s := time.monotonic() + self._offset_s) > self._latest_s:
            self._latest_s = now_s
        return datetime.fromtimestamp(self._latest_s, UTC)

    def at(self, monotonic_s: float) -> datetime:
        """What the time was at this reading of the monotonic timer, which is past."""
        if self._offset_s is None:
            raise AssertionError("the clock is read only after it has been set")
        return datetime.fromtimestamp(monotonic_s + self._offset_s, UTC)

    async def synchronise(self, database: Database) -> None:
        before_s = time.monotonic()
        if database.shared:
            true_s = (await database.quick_rows(select(func.clock_timestamp())))[0][0].timestamp()
        else:
            true_s = self._system_time()
        after_s = time.monotonic()
        # The true time was read somewhere between the two, so only an offset outside this range is wrong.
        least_s, most_s = true_s - after_s, true_s - before_s
        if self._offset_s is None or self._offset_s < least_s:
            self._offset_s = least_s
        elif self._offset_s > most_s:
            self._offset_s = max(most_s, self._offset_s - _MOST_SLOWING * (after_s - self._measured_at_s))
        # That errs early by the answer's journey. This machine's own time is finer, if it agrees.
        own_s = self._system_time() - time.monotonic()
        if self._offset_s < own_s <= min(most_s, self._offset_s + _AGREEMENT_S):
            self._offset_s = own_s
        self._measured_at_s = after_s

    def reach(self, moment: datetime) -> None:
        """After a restart on a clock that was set back, time goes on from where the log left it."""
        behind = moment - self.now()
        if self._offset_s is not None and behind > timedelta(seconds=1):
            self._offset_s += behind.total_seconds()
