import time
from datetime import UTC, datetime, timedelta

from app.live.clocks import Clock

NINE_O_CLOCK = datetime(2024, 2, 27, 9, tzinfo=UTC)


class HandClock(Clock):
    """Stands still until it is set. A running one keeps pace with real time, as a browser does."""

    def __init__(self, moment=NINE_O_CLOCK - timedelta(minutes=5), *, running=False):
        self.running = running
        self.set(moment)

    def set(self, moment):
        self._set = (moment, time.monotonic())

    def now(self):
        return self.at(time.monotonic())

    def at(self, monotonic_s):
        moment, since_s = self._set
        return moment + timedelta(seconds=max(0, monotonic_s - since_s)) if self.running else moment

    async def synchronise(self, database):
        pass

    def reach(self, moment):
        pass
