"""Notices a database that has gone silent, as after a failover, when no connection is reset."""

import asyncio
from collections.abc import Callable
from typing import Self

# For a query that does next to nothing: a lock, the time or an account.
QUICK_QUERY_S = 3
_TICK_S = 0.1


class Patience:
    def __init__(self, waiting: set["Patience"], left_s: float) -> None:
        self._waiting, self.left_s = waiting, left_s

    def __enter__(self) -> Self:
        self._waiting.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        self._waiting.discard(self)


class Watchdog:
    """It cuts connections, and never cancels a query: a cancelled commit can be reported as replicated."""

    def __init__(self, cut_connections: Callable[[], None]) -> None:
        self._cut_connections = cut_connections
        self._waiting: set[Patience] = set()

    def patience(self, left_s: float = QUICK_QUERY_S) -> Patience:
        return Patience(self._waiting, left_s)

    def tick(self, passed_s: float) -> None:
        for each in self._waiting:
            each.left_s -= passed_s
        if any(each.left_s <= 0 for each in self._waiting):
            # The rest are as old, and so as suspect. What tries again starts afresh.
            self._cut_connections()
            for each in self._waiting:
                each.left_s = max(each.left_s, QUICK_QUERY_S)

    async def watch(self) -> None:
        """Time is counted in ticks, so that a stall of this process is not blamed on the database."""
        while True:
            await asyncio.sleep(_TICK_S)
            self.tick(_TICK_S)
