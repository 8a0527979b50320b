"""The sockets that follow an auction. A slow one is dropped, and never waited for."""

import asyncio
from collections import defaultdict
from collections.abc import Mapping

from app.live.clocks import Clock
from app.live.ledger import Ledger
from app.live.messages import EventBody
from app.live.wire import frame
from app.shapes import dump_json
from app.store.entries import LogEntry
from app.visibility.audience import Viewer
from clock.events import ForTheRecord

MOST_UNREAD_BYTES = 8 * 2**20


class Subscriber:
    def __init__(self, viewer: Viewer, transport: asyncio.Transport) -> None:
        self.viewer = viewer
        # The websocket's close code and reason, once it is to be dropped.
        self.dropped: asyncio.Future[tuple[int, str]] = asyncio.get_running_loop().create_future()
        self._transport = transport
        # What happens while the socket is still being caught up waits here.
        self._held: bytearray | None = bytearray()

    def tell(self, message: Mapping[str, object]) -> None:
        self.push(frame(dump_json(message)))

    def push(self, frames: bytes) -> None:
        if self.dropped.done() or self._transport.is_closing():
            return
        unread_bytes = self._transport.get_write_buffer_size() if self._held is None else len(self._held)
        if unread_bytes > MOST_UNREAD_BYTES:
            self.drop(1013, "This connection fell too far behind. Reconnect to catch up.")
        elif self._held is None:
            self._transport.write(frames)
        else:
            self._held += frames

    def go_live(self) -> None:
        held, self._held = self._held, None
        if held:
            self.push(bytes(held))

    def drop(self, code: int, reason: str) -> None:
        if not self.dropped.done():
            self.dropped.set_result((code, reason))

    def hang_up_if_stuck(self) -> None:
        if self._transport.get_write_buffer_size():
            self._transport.abort()


class Subscribers:
    def __init__(self, ledger: Ledger, clock: Clock) -> None:
        self._ledger, self._clock = ledger, clock
        self._by_viewer: defaultdict[Viewer, set[Subscriber]] = defaultdict(set)
        self._staged: defaultdict[Viewer, list[bytes]] = defaultdict(list)
        self._edition = 0

    def __bool__(self) -> bool:
        return bool(self._by_viewer)

    def add(self, subscriber: Subscriber) -> None:
        self._by_viewer[subscriber.viewer].add(subscriber)

    def remove(self, subscriber: Subscriber) -> None:
        self._by_viewer[subscriber.viewer].discard(subscriber)
        if not self._by_viewer[subscriber.viewer]:
            del self._by_viewer[subscriber.viewer]

    def stage(self, entry: LogEntry) -> None:
        """For the ledger's newest entry."""
        if not self._by_viewer:
            return
        audience = self._ledger.visibility.reach(self._ledger.auction, entry.event)
        with_state = audience.public and not isinstance(entry.event, ForTheRecord)
        bodies: dict[object, bytes] = {}
        for viewer in audience.among(self._by_viewer):
            # Every bidder is told the same of a public event, so it is written once for them all.
            alike = viewer.role if audience.public else viewer
            if alike not in bodies:
                bodies[alike] = dump_json(self._message(viewer, entry, with_state=with_state))[1:]
            text = b'{"type":"event","position":%d,%b' % (self._ledger.position(viewer), bodies[alike])
            self._staged[viewer].append(frame(text))

    def publish(self) -> None:
        """One write a socket, however many entries the commit held."""
        staged, self._staged = self._staged, defaultdict(list)
        for viewer, frames in staged.items():
            together = b"".join(frames)
            for subscriber in self._by_viewer[viewer]:
                subscriber.push(together)
        if self._edition != self._ledger.public_edition:
            self._edition = self._ledger.public_edition
            self._drop_the_misplaced()

    def _drop_the_misplaced(self) -> None:
        """A company that has been entered or removed has another audience, and so other positions."""
        for viewer, subscribers in self._by_viewer.items():
            if viewer.company and viewer.outsider == self._ledger.auction.state.admits(viewer.company):
                for subscriber in subscribers:
                    subscriber.drop(
                        1012, "Your place in this auction has changed. Reconnect from position 0."
                    )

    def drop_all(self) -> None:
        self._staged.clear()
        for subscribers in self._by_viewer.values():
            for subscriber in subscribers:
                subscriber.drop(1011, "The stream has failed. Reconnect to catch up.")

    def _message(self, viewer: Viewer, entry: LogEntry, *, with_state: bool) -> EventBody:
        auction, visibility = self._ledger.auction, self._ledger.visibility
        message: EventBody = {"event": visibility.event(viewer, auction, entry)}
        if with_state:
            message["auction"] = visibility.overview(viewer, auction, self._clock.now())
        return message
