"""Every use of uvicorn's internals. pyproject.toml bounds its version for the sake of this module."""

import asyncio
import socket
import sys
import time
from collections import deque
from contextlib import nullcontext
from datetime import UTC, datetime
from functools import partial
from typing import Any, cast

import uvicorn
from starlette.responses import Response
from starlette.types import ASGIApp, Scope
from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol, RequestResponseCycle
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from uvicorn.supervisors import multiprocess

from app.accounts.allowance import Allowance
from app.api.bid_lane import BidLane, SmallBid, serve
from app.api.headers import PRIVATE_HEADER_LINES
from app.intake.link import IntakeLink
from app.intake.reading import TICKET, WRITTEN_TO_LOGS, Reading, Ticket
from app.intake.transport import IntakeTransport
from app.limits import MESSAGE_BYTES

_MOST_HEAD_BYTES = 2 * MESSAGE_BYTES
_MOST_PIPELINED = 64
# A pipelined request waits for its sender to take the answers before it, and the clock cannot wait for that.
_PIPELINED_HOLDS_S = 3
# Of a body's chunks in one read, or a socket's frames in a burst. Each costs time.
_MOST_PIECES = 4096
_FRAMES_A_SECOND = 1000
# Past the limit for a subscriber, so only the answers to pings that are never taken can reach it.
_MOST_UNSENT_BYTES = 128 * 2**20


def _arrived_s(transport: asyncio.Transport) -> float:
    return getattr(transport, "arrived_s", None) or time.monotonic()


def _may_write_to_a_log(scope: Any) -> bool:
    path = scope["path"]
    is_a_read = scope["method"] in ("GET", "HEAD") or path.endswith("/preview")
    return not is_a_read and path.startswith(WRITTEN_TO_LOGS)


class _WriteCycle(RequestResponseCycle):
    """A write that is turned away gives up its ticket before its answer, which may never be taken."""

    async def send(self, message: Any) -> None:
        state = self.scope["state"]
        if ticket := state.get(TICKET):
            ticket.release()
        state[TICKET] = None
        await super().send(message)


class _BidCycle:
    """Stands in for uvicorn's cycle while the bid lane serves a request."""

    __slots__ = ("keep_alive", "response_complete", "response_started", "task")
    task: asyncio.Task[None]
    scope = None

    def __init__(self, *, keep_alive: bool) -> None:
        self.keep_alive = keep_alive
        self.response_started = self.response_complete = False


class _Flood(Exception):
    """Raised within the parser, so that uvicorn answers 400 and closes."""


class _HeadWithBody:
    """uvicorn sends an answer's head and its body apart. For a small one, that doubles the system calls."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._head: bytes | None = None

    def write(self, data: bytes) -> None:
        if self._head is None and data.startswith(b"HTTP/1.1 200"):
            self._head = data
        elif self._head:
            data, self._head = self._head + data, b""
            self._transport.write(data)
        else:
            self._transport.write(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)


class _Http(HttpToolsProtocol):
    """Gives a request its connection as `state.transport`, and a write its ticket."""

    # Of a request's headers, or of its trailers.
    _head_bytes: int | None = None
    _last_read: RequestResponseCycle | None = None
    # A bid for the lane whose body is still coming, and as much as has come.
    _bid: SmallBid | None = None
    _bid_body = b""
    _pieces = 0
    _idle_from_s: float | None = None
    _idle_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self.app_state = {**self.app_state, "transport": transport}
        self._reading: Reading = self.app_state["service"].reading
        self._bid_lane: BidLane = self.app_state["bid_lane"]
        super().connection_made(transport)

    def data_received(self, data: bytes) -> None:
        self._pieces, self._idle_from_s = 0, None
        if self._head_bytes is not None:
            self._head_bytes += len(data)
        super().data_received(data)
        if (self._head_bytes or 0) > _MOST_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response("The request's headers are too large.")

    def on_message_begin(self) -> None:
        self._head_bytes = 0
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._head_bytes = None
        if len(self.pipeline) >= _MOST_PIPELINED:
            raise _Flood
        if self._begin_a_small_bid():
            return
        super().on_headers_complete()
        cycle, scope = self.cycle, self.scope
        if cycle is None or cycle.scope is not scope:
            return
        if _may_write_to_a_log(scope):
            cycle.__class__ = _WriteCycle  # uvicorn has no setting for the class.
            return
        self._last_read = cycle
        if scope["method"] == "GET":  # Its answer has a body, so a head that is held back does go out.
            cycle.transport = _HeadWithBody(self.transport)  # type: ignore[assignment]

    def _begin_a_small_bid(self) -> bool:
        """The lane writes its answer whole and at once, so no earlier answer may be due or lie untaken."""
        parser = self.parser
        is_behind = self.flow.write_paused or not (self.cycle is None or self.cycle.response_complete)
        if is_behind or self.expect_100_continue or parser.should_upgrade():
            return False
        self._bid = self._bid_lane.take(parser.get_method(), self.url, cast(Scope, self.scope))
        if self._bid is None:
            return False
        keep_alive = parser.get_http_version() == "1.1" and parser.should_keep_alive()
        self.cycle = _BidCycle(keep_alive=keep_alive)  # type: ignore[assignment]
        return True

    def _serve_the_bid(self, bid: SmallBid) -> None:
        bid.scope["state"][TICKET] = self._reading.ticket(_arrived_s(self.transport))
        cycle = cast(_BidCycle, self.cycle)
        cycle.task = self.loop.create_task(serve(bid, self._bid_body, partial(self._answer_the_bid, cycle)))
        self.tasks.add(cycle.task)
        self.scope = self.headers = None  # type: ignore[assignment]
        self._bid, self._bid_body = None, b""

    def _answer_the_bid(self, cycle: _BidCycle, response: Response) -> None:
        cycle.response_started = cycle.response_complete = True
        self.tasks.discard(cycle.task)
        if self.transport.is_closing():
            return
        headers = self.server_state.default_headers + response.raw_headers
        if not cycle.keep_alive:
            headers.append((b"connection", b"close"))
        lines = b"\r\n".join(map(b": ".join, headers))
        self.transport.write(
            b"%b%b\r\n%b\r\n%b"
            % (STATUS_LINE[response.status_code], lines, PRIVATE_HEADER_LINES, bytes(response.body))
        )
        if not cycle.keep_alive:
            self.transport.close()
        self.on_response_complete()

    def on_chunk_header(self) -> None:
        self._head_bytes = 0

    def on_body(self, body: bytes) -> None:
        if self._bid is not None:
            self._bid_body += body
            return
        self._head_bytes = None
        self._pieces += 1
        if self._pieces > _MOST_PIECES:
            raise _Flood
        super().on_body(body)

    def on_message_complete(self) -> None:
        if self._bid is not None:
            self._serve_the_bid(self._bid)
            return
        self._head_bytes = None
        super().on_message_complete()
        cycle, state = self.cycle, self.scope["state"]
        # A route that has already answered has left None in the ticket's place.
        if isinstance(cycle, _WriteCycle) and cycle.scope is self.scope and TICKET not in state:
            ticket = state[TICKET] = self._reading.ticket(_arrived_s(self.transport))
            if self.pipeline:
                self.loop.call_later(_PIPELINED_HOLDS_S, self._hold_on, state, ticket, self._last_read)

    def _hold_on(self, state: Any, ticket: Ticket, read_ahead: RequestResponseCycle | None) -> None:
        """The clock goes on waiting only if the delay is ours, as when the database holds up earlier bids."""
        is_behind_writes = read_ahead is None or read_ahead.response_complete
        is_taking_answers = not (self.flow.write_paused or self.transport.is_closing())
        if state[TICKET] and is_behind_writes and is_taking_answers and getattr(self.transport, "user", None):
            self.loop.call_later(_PIPELINED_HOLDS_S, self._hold_on, state, ticket, read_ahead)
        else:
            ticket.release()

    def on_response_complete(self) -> None:
        """uvicorn sets and cancels a timer for each request. Here one timer looks at when the last ended."""
        if self.pipeline or self.transport.is_closing():
            super().on_response_complete()
            return
        self.server_state.total_requests += 1
        self.flow.resume_reading()
        self._idle_from_s = self.loop.time()
        if self._idle_timer is None:
            self._close_if_idle()

    def _close_if_idle(self) -> None:
        self._idle_timer = None
        if self._idle_from_s is None:
            return
        if (left_s := self._idle_from_s + self.timeout_keep_alive - self.loop.time()) > 0:
            self._idle_timer = self.loop.call_later(left_s, self._close_if_idle)
        else:
            self.transport.close()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._idle_timer:
            self._idle_timer.cancel()
        # A request that arrived whole counts, even if its sender has hung up before a route has read it.
        is_whole_write = isinstance(self.cycle, _WriteCycle) and not self.cycle.more_body
        if isinstance(self.cycle, _BidCycle) or (
            is_whole_write and isinstance(self.transport, IntakeTransport)
        ):
            self.cycle = None  # type: ignore[assignment]
        super().connection_lost(exc)


class _Socket(WebSocketsSansIOProtocol):
    """Gives each message its ticket."""

    def __init__(self, *arguments: Any, app_state: dict[str, Any], **options: Any) -> None:
        super().__init__(*arguments, app_state=app_state, **options)  # type: ignore[misc]
        self._reading: Reading = app_state["service"].reading
        self._tickets: deque[Ticket] = deque()
        self._is_over = False
        self._frames = Allowance(_FRAMES_A_SECOND, _MOST_PIECES)

    def data_received(self, data: bytes) -> None:
        # In slices, so that a flood is seen before much of it has been parsed.
        for start in range(0, len(data), _MOST_PIECES):
            self._frames_seen = 0
            if self.transport.is_closing():
                return
            super().data_received(data[start : start + _MOST_PIECES])
            is_flood = not self._frames.spend(None, datetime.now(UTC), self._frames_seen)
            if is_flood or self.transport.get_write_buffer_size() > _MOST_UNSENT_BYTES:
                self.transport.abort()

    def handle_events(self) -> None:
        self._frames_seen = len(self.conn.events)
        super().handle_events()

    def send_receive_event_to_app(self) -> None:
        waiting = self.queue.qsize()
        super().send_receive_event_to_app()
        if self.queue.qsize() > waiting and self.handshake_complete and not self._is_over:
            ticket = self._reading.ticket(_arrived_s(self.transport))
            self.queue._queue[-1][TICKET] = ticket  # type: ignore[attr-defined]
            self._tickets.append(ticket)

    async def receive(self) -> Any:
        message: Any = await super().receive()
        if TICKET in message:
            # The route puts it in a queue before it next yields.
            self._tickets.popleft().release()
        return message

    def _stop_holding(self) -> None:
        self._is_over = True
        for ticket in self._tickets:
            ticket.release()

    def handle_connect(self, event: Any) -> None:
        self.app_state = {**self.app_state, "stop_holding": self._stop_holding}
        super().handle_connect(event)

    def on_task_complete(self, task: asyncio.Task[None]) -> None:
        self._stop_holding()
        super().on_task_complete(task)


UVICORN_OPTIONS: dict[str, Any] = {
    "http": _Http,
    "ws": _Socket,
    # Larger than the limit, so that a message a little over it gets a refusal and keeps its socket.
    "ws_max_size": 16 * MESSAGE_BYTES,
    # Compression costs memory for each socket, and lets the size of a message tell of its content.
    "ws_per_message_deflate": False,
    "lifespan": "on",
    "access_log": False,
    "server_header": False,
    "log_config": None,
    "timeout_keep_alive": 75,
    "timeout_graceful_shutdown": 10,
}


class WebServer(uvicorn.Server):
    """On Linux, an intake process takes the place of uvicorn's own accepting and reading."""

    _link: IntakeLink | None = None

    @classmethod
    def of(cls, app: ASGIApp, *, takes_signals: bool = True) -> "WebServer":
        server = cls(uvicorn.Config(app, **UVICORN_OPTIONS))
        if not takes_signals:
            server.capture_signals = nullcontext  # type: ignore[method-assign, assignment]
        return server

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        if sys.platform != "linux" or not sockets:
            await super().startup(sockets)
            return
        await super().startup([])
        state = self.lifespan.state
        new_protocol = partial(_Http, self.config, self.server_state, state)
        self._link = IntakeLink(sockets[0], new_protocol, state["service"].reading, state["service"].room)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if self._link is None:
            await super().shutdown(sockets)
            return
        try:
            await self._link.stop_accepting()
            await super().shutdown(sockets)
        finally:
            self._link.close()


class _Worker(multiprocess.Process):
    @property
    def server(self) -> uvicorn.Server:
        self._server = self._server or WebServer(self.config)
        return self._server


def run_workers(app_factory: str, workers: int, listener: socket.socket) -> None:
    config = uvicorn.Config(app_factory, factory=True, workers=workers, **UVICORN_OPTIONS)
    # The supervisor has no setting for the class of server that a worker runs.
    multiprocess.Process = _Worker  # type: ignore[misc]
    multiprocess.Multiprocess(config, sockets=[listener]).run()
