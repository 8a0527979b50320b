"""The date and price of each auction in the list of them, without reading every log for every spectator."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress

from app.live.registry import Registry
from app.store.database import FAULTS
from app.visibility.common_shapes import Headline
from app.visibility.views import Visibility
from clearing.refusal import Refusal

_PATIENCE_S = 2.0


class Headlines:
    def __init__(self, registry: Registry, visibility: Visibility) -> None:
        self._registry, self._visibility = registry, visibility
        # By auction, the length of its log and its headline then. A damaged log has none.
        self._known: dict[str, tuple[int, Headline | None]] = {}
        self._reading: asyncio.Task[None] | None = None

    async def of(self, logs: Iterable[tuple[str, int]]) -> dict[str, Headline | None]:
        """`logs` gives each auction's ID and sequence. One that is slow to read is left to a later call."""
        if stale := [
            (key, sequence) for key, sequence in logs if self._known.get(key, (0, None))[0] < sequence
        ]:
            if self._reading is None or self._reading.done():
                self._reading = asyncio.create_task(self._read(stale))
            await asyncio.wait([self._reading], timeout=_PATIENCE_S)
        return {key: headline for key, (_, headline) in self._known.items()}

    async def _read(self, logs: Iterable[tuple[str, int]]) -> None:
        """One at a time, so that old logs take little from an auction that is running."""
        for key, sequence in logs:
            with suppress(*FAULTS):
                try:
                    headline = self._visibility.headline((await self._registry.current(key)).auction)
                except Refusal:
                    headline = None
                self._known[key] = sequence, headline
