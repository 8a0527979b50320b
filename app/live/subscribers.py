"""The sockets that follow an auction. A slow one is dropped, and never waited for."""

import asyncio
import json
from collections import defaultdict, deque

from app.live.clocks import Clock
from app.live.ledger import Ledger
from app.store.entries import Entry
from app.visibility import Viewer, reach, see_event, see_state
from clearing.documents import Document
from clock.events import FOR_THE_RECORD

_MOST_QUEUED_BYTES = 8 * 2**20
_MOST_QUEUED = 10_000

compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Subscriber:
    def __init__(self, viewer: Viewer) -> None:
        self.viewer = viewer
        # The websocket's close code and reason, once it is to be dropped.
        self.dropped: asyncio.Future[tuple[int, str]] = asyncio.get_running_loop().create_future()
        self._queue: deque[str] = deque()
        self._queued_bytes = 0
        self._filled = asyncio.Event()

    def push(self, message: str) -> None:
        if self._queued_bytes > _MOST_QUEUED_BYTES or len(self._queue) >= _MOST_QUEUED:
            self.drop(1013, "This connection fell too far behind. Reconnect to catch up.")
        elif not self.dropped.done():
            self._queue.append(message)
            self._queued_bytes += len(message)
            self._filled.set()

    async def pop(self) -> str:
        while not self._queue:
            self._filled.clear()
            await self._filled.wait()
        self._queued_bytes -= len(self._queue[0])
        return self._queue.popleft()

    def drop(self, code: int, reason: str) -> None:
        if not self.dropped.done():
            self.dropped.set_result((code, reason))


class Subscribers:
    def __init__(self, ledger: Ledger, clock: Clock) -> None:
        self._ledger, self._clock = ledger, clock
        self._by_viewer: defaultdict[Viewer, set[Subscriber]] = defaultdict(set)

    def add(self, subscriber: Subscriber) -> None:
        self._by_viewer[subscriber.viewer].add(subscriber)

    def remove(self, subscriber: Subscriber) -> None:
        self._by_viewer[subscriber.viewer].discard(subscriber)
        if not self._by_viewer[subscriber.viewer]:
            del self._by_viewer[subscriber.viewer]

    def publish(self, entry: Entry) -> None:
        if not self._by_viewer:
            return
        audience = reach(entry.event)
        with_state = audience.public and not isinstance(entry.event, FOR_THE_RECORD)
        bodies: dict[object, str] = {}
        for viewer in audience.among(self._by_viewer):
            # Every bidder is told the same of a public event, so it is written once for them all.
            alike = viewer.role if audience.public else viewer
            if alike not in bodies:
                bodies[alike] = compact(self._message(viewer, entry, with_state=with_state))[1:]
            message = f'{{"type":"event","position":{self._ledger.position(viewer)},{bodies[alike]}'
            for subscriber in self._by_viewer[viewer]:
                subscriber.push(message)

    def _message(self, viewer: Viewer, entry: Entry, *, with_state: bool) -> Document:
        auction = self._ledger.auction
        message = {"event": see_event(viewer, auction, entry)}
        if with_state:
            message["auction"] = see_state(viewer, auction, "overview", self._clock.now())
        return message
