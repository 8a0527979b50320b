"""Prometheus metrics for one server process. They show bidding activity, so only the staff may read them."""

import asyncio
import time
from collections import deque
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

_LAG_PROBE_S, _LAG_MEMORY_S = 0.05, 10
_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        named: dict[str, Any] = {"namespace": "clockfall", "registry": registry}

        def counter(name: str, meaning: str, *labels: str) -> Counter:
            return Counter(name, meaning, labels, **named)

        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(name, meaning, labels, **named)

        self.commands = counter(
            "commands", "Bids and actions that this process decided", "auction", "outcome"
        )
        self.database_faults = counter("database_faults", "Turns that the database failed")
        self.lateness_s = gauge(
            "clock_lateness_seconds", "How late the last deadline was recorded", "auction"
        )
        self.sockets = gauge("sockets", "Open websockets")
        self.turn_s = Histogram(
            "turn_seconds", "From taking up a batch to its commit", buckets=_SECONDS, **named
        )
        self._worst_delay_s = 0.0
        # For each probe: its time, the event loop's lag, and the worst delay in reading since the last.
        self._probes: deque[tuple[float, float, float]] = deque()
        gauge(
            "worst_reading_delay_seconds",
            f"The longest from a write's arrival to its reading, in the last {_LAG_MEMORY_S} seconds",
        ).set_function(lambda: max([self._worst_delay_s, *(delay_s for _, _, delay_s in self._probes)]))
        worst = gauge(
            "event_loop_worst_lag_seconds", f"The longest stall in the last {_LAG_MEMORY_S} seconds"
        )
        worst.set_function(lambda: max((lag_s for _, lag_s, _ in self._probes), default=0))

    def note_reading_delay(self, delay_s: float) -> None:
        self._worst_delay_s = max(self._worst_delay_s, delay_s)

    async def watch_event_loop(self) -> None:
        while True:
            before_s = time.monotonic()
            await asyncio.sleep(_LAG_PROBE_S)
            now_s = time.monotonic()
            self._probes.append((now_s, max(0, now_s - before_s - _LAG_PROBE_S), self._worst_delay_s))
            self._worst_delay_s = 0.0
            while self._probes[0][0] < now_s - _LAG_MEMORY_S:
                self._probes.popleft()

    def text(self) -> bytes:
        return generate_latest(self._registry)
