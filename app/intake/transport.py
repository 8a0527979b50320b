"""A connection as the server holds it: the intake reads it, and the server writes to it directly."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from app.intake.process import DROP, PAUSE, RESUME

_HIGH_WATER_BYTES, _LOW_WATER_BYTES = 2**16, 2**14
# A protocol pauses after each message. To obey at once would leave the next one unread and unstamped.
_MOST_WHILE_PAUSED_BYTES = 4 * 2**20
_LINGER_S = 30


class IntakeTransport(asyncio.Transport):
    def __init__(
        self,
        own: socket.socket,
        protocol: asyncio.Protocol,
        steer: Callable[[int], None],
        gone: Callable[[], None],
    ) -> None:
        super().__init__({"socket": own})
        # When the bytes that the protocol is being given reached the machine.
        self.arrived_s = 0.0
        # The last account that used it.
        self.user: str | None = None
        self._socket, self._protocol, self._steer, self._gone = own, protocol, steer, gone
        self._loop = asyncio.get_running_loop()
        self._unsent = bytearray()
        self._given_while_paused_bytes: int | None = None
        self._is_closing = self._is_lost = self._is_write_paused = self._is_intake_paused = False

    def give(self, data: bytes, arrived_s: float) -> None:
        if self._is_closing:
            return
        self.arrived_s = arrived_s
        self._protocol.data_received(data)
        if self._given_while_paused_bytes is not None:
            self._given_while_paused_bytes += len(data)
            if self._given_while_paused_bytes > _MOST_WHILE_PAUSED_BYTES and not self._is_intake_paused:
                self._is_intake_paused = True
                self._steer(PAUSE)

    def pause_reading(self) -> None:
        self._given_while_paused_bytes = self._given_while_paused_bytes or 0

    def resume_reading(self) -> None:
        self._given_while_paused_bytes = None
        if self._is_intake_paused:
            self._is_intake_paused = False
            self._steer(RESUME)

    def set_protocol(self, protocol: Any) -> None:
        self._protocol = protocol

    def write(self, data: bytes | bytearray | memoryview) -> None:
        if self._is_closing:
            return
        if not self._unsent:
            if (sent := self._send(data)) == len(data) or self._is_lost:
                return
            data = memoryview(data)[sent:]
            self._loop.add_writer(self._socket.fileno(), self._send_more)
        self._unsent += data
        if len(self._unsent) > _HIGH_WATER_BYTES and not self._is_write_paused:
            self._is_write_paused = True
            self._protocol.pause_writing()

    def _send(self, data: bytes | bytearray | memoryview) -> int:
        try:
            return self._socket.send(data)
        except BlockingIOError:
            return 0
        except OSError:
            self.abort()
            return 0

    def _send_more(self) -> None:
        sent = self._send(self._unsent)
        if self._is_lost:
            return
        del self._unsent[:sent]
        if not self._unsent:
            self._loop.remove_writer(self._socket.fileno())
            if self._is_closing:
                self.abort()
        if self._is_write_paused and len(self._unsent) <= _LOW_WATER_BYTES:
            self._is_write_paused = False
            self._protocol.resume_writing()

    def get_write_buffer_size(self) -> int:
        return len(self._unsent)

    def is_closing(self) -> bool:
        return self._is_closing

    def close(self) -> None:
        if not self._unsent:
            self.abort()
        elif not self._is_closing:
            self._is_closing = True
            self._linger(len(self._unsent) + 1)

    def _linger(self, unsent_before_bytes: int) -> None:
        """A peer that has stopped reading must not keep a file for ever."""
        if 0 < len(self._unsent) < unsent_before_bytes:
            self._loop.call_later(_LINGER_S, self._linger, len(self._unsent))
        else:
            self.abort()

    def abort(self) -> None:
        if self._is_lost:
            return
        self._is_closing = self._is_lost = True
        if self._unsent:
            self._loop.remove_writer(self._socket.fileno())
            self._unsent.clear()
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
        self._socket.close()
        self._steer(DROP)
        self._gone()
        self._loop.call_soon(self._protocol.connection_lost, None)
