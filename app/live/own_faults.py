"""What has gone wrong on this server since its last commit, until the auction's log has it."""

import time
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from app.intake.reading import Reading
from clock.events import TOLERATED_OUTAGE, Cause, Deadline, Outage


class OwnFaults:
    def __init__(self, reading: Reading, silences_from_s: Sequence[float]) -> None:
        self._reading, self._losses_seen = reading, len(reading.losses)
        self._silences_from_s, self._silences_seen = silences_from_s, len(silences_from_s)
        self._down_at: dict[Cause | None, datetime] = {}
        self._is_stop_noted = False

    def add(self, faults: Iterable[Outage]) -> None:
        for fault in faults:
            self._down_at[fault.cause] = min(fault.down_at, self._down_at.get(fault.cause, fault.down_at))

    def take(self, deadline: Deadline | None, now: datetime) -> list[Outage]:
        """They must be added again if the commit fails."""
        stopped_at = self._reading.stopped_at
        # Even a graceful stop cuts sockets, and this near a close their bidders may not get back in time.
        if stopped_at and deadline and deadline.closes_window and not self._is_stop_noted:
            self._is_stop_noted = stopped_at < deadline.at < now + TOLERATED_OUTAGE
            if self._is_stop_noted:
                self.add([Outage(stopped_at, "server")])
        # A silence may hold up every request and yet miss the connection on which the auction writes.
        for from_s in self._silences_from_s[self._silences_seen :]:
            self.add([Outage(now - timedelta(seconds=time.monotonic() - from_s), "database")])
        self._silences_seen = len(self._silences_from_s)
        losses = self._reading.losses
        self.add(Outage(down_at, "reading") for down_at in losses[self._losses_seen :])
        taken, self._down_at, self._losses_seen = self._down_at, {}, len(losses)
        return [Outage(down_at, cause) for cause, down_at in taken.items()]
