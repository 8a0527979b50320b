"""The server's end of the intake: it starts the process, and hands what that has read to the protocols."""

import asyncio
import socket
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import structlog

from app.intake import process
from app.intake.process import (
    ASK,
    DATA,
    DROP,
    ENDED,
    FILES_A_PACKET,
    MARK,
    PACKET_BYTES,
    RECORD,
    STOP_ACCEPTING,
)
from app.intake.reading import Reading
from app.intake.room import Room
from app.intake.transport import IntakeTransport

# Then the event loop has a turn, so that the database's answers are not kept waiting.
_PACKETS_AT_A_TIME, _BYTES_AT_A_TIME = 256, 2**18
_RESTART_S = 0.2


class IntakeLink:
    def __init__(
        self,
        listener: socket.socket,
        new_protocol: Callable[[], asyncio.Protocol],
        reading: Reading,
        room: Room,
    ) -> None:
        self._listener, self._new_protocol, self._reading, self._room = listener, new_protocol, reading, room
        self._loop = asyncio.get_running_loop()
        self._family = listener.family
        self._transports = room.connections
        self._orders = bytearray()
        self._is_accepting = True
        self._start()
        reading.follow(partial(self._order, 0, ASK))

    def _start(self) -> None:
        self._channel, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            files = (theirs.fileno(), self._listener.fileno())
            command = [sys.executable, "-I", "-S", process.__file__, *map(str, files)]
            self._process = subprocess.Popen(command, pass_fds=files, stdin=subprocess.DEVNULL)
        self._channel.setblocking(False)
        self._loop.add_reader(self._channel.fileno(), self._receive)

    def _receive(self) -> None:
        taken_bytes = 0
        for _ in range(_PACKETS_AT_A_TIME):
            try:
                packet, files, _, _ = socket.recv_fds(self._channel, PACKET_BYTES, FILES_A_PACKET)
            except BlockingIOError:
                return
            except OSError:
                packet = b""
            if not packet:
                self._replace_the_intake()
                return
            self._take(packet, files)
            if (taken_bytes := taken_bytes + len(packet)) > _BYTES_AT_A_TIME:
                return

    def _take(self, packet: bytes, files: list[int]) -> None:
        end = 0
        while end < len(packet):
            kind, number, at_s, size_bytes = RECORD.unpack_from(packet, end)
            end += RECORD.size + size_bytes
            try:
                if kind == DATA:
                    if transport := self._transports.get(number):
                        transport.give(packet[end - size_bytes : end], at_s)
                elif kind == MARK:
                    self._reading.mark(at_s)
                elif kind == ENDED:
                    if transport := self._transports.get(number):
                        transport.close()
                else:
                    self._open(number, files.pop(0) if files else None)
            except Exception:  # One connection's fault must not lose the others' bytes.
                structlog.get_logger().exception("connection failed")
                if transport := self._transports.get(number):
                    transport.abort()

    def _open(self, number: int, file: int | None) -> None:
        if file is None:  # The kernel drops a file for which the server has no room.
            structlog.get_logger().error("out of files")
            self._order(number, DROP)
            self._reading.lose()
            return
        own, protocol = socket.socket(self._family, socket.SOCK_STREAM, 0, file), self._new_protocol()
        transport = IntakeTransport(
            own, protocol, partial(self._order, number), partial(self._forget, number)
        )
        self._transports[number] = transport
        protocol.connection_made(transport)
        self._room.keep_some_free()

    def _forget(self, number: int) -> None:
        del self._transports[number]

    def _order(self, number: int, kind: int) -> None:
        if not self._orders:
            self._loop.call_soon(self._send_orders)
        self._orders += RECORD.pack(kind, number, 0, 0)

    def _send_orders(self) -> None:
        try:
            while self._orders:
                del self._orders[: self._channel.send(self._orders[: 1000 * RECORD.size])]
        except BlockingIOError:
            self._loop.call_later(0.005, self._send_orders)
        except OSError:
            self._orders.clear()

    def _replace_the_intake(self) -> None:
        structlog.get_logger().error("intake ended")
        self._reading.lose()
        self._end_the_intake()
        self._loop.call_later(_RESTART_S, lambda: self._is_accepting and self._start())  # type: ignore[func-returns-value]

    def _end_the_intake(self) -> None:
        for transport in list(self._transports.values()):
            transport.abort()
        if self._channel.fileno() >= 0:
            self._loop.remove_reader(self._channel.fileno())
        self._channel.close()
        self._process.kill()
        self._process.wait()

    async def stop_accepting(self) -> None:
        """Returns when all that had arrived is with the routes."""
        self._is_accepting = False
        self._reading.stop()
        self._order(0, STOP_ACCEPTING)
        await self._reading.catch_up(timeout_s=5)

    def close(self) -> None:
        self._end_the_intake()
        self._reading.follow(None)
