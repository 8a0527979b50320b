"""The intake: a process that only accepts connections, reads them, and says when each byte arrived.

The server's load cannot delay it, and the times are the kernel's. It runs as a script, on Linux, and uses the
standard library alone, so that it is small and starts at once. Times are those of `time.monotonic`.
"""

import errno
import os
import select
import signal
import socket
import struct
import sys
import time
from collections import deque
from contextlib import suppress

# A record is its kind, a connection's number, a time and a length, and then that many bytes.
RECORD = struct.Struct("<BQdI")
# To the server. MARK says that all that arrived before its time has been sent on.
OPENED, DATA, ENDED, MARK = range(4)
# From the server.
ASK, PAUSE, RESUME, DROP, STOP_ACCEPTING = range(4, 9)

READ_BYTES = 2**16
PACKET_BYTES = 2 * READ_BYTES + 1024
FILES_A_PACKET = 200
_ACCEPTS_A_SWEEP = 500
_IDLE_MARK_S = 0.25
# While the server is busy, a short wait puts many requests in each packet. Their times are the kernel's.
_GATHERING_S = 0.001
# With this much waiting for the server, uploads wait. With the second, everything does.
_UPLOADS_WAIT_BYTES, _ALL_WAIT_BYTES = 2 * 2**20, 64 * 2**20
_SO_TIMESTAMPNS, _SIOCOUTQ = 35, 0x5411
_TIMESPEC = struct.Struct("@ll")
# The field of `struct tcp_info` that counts segments which came out of order.
_TCPI_RCV_OOOPACK = slice(224, 228)


class _Connection:
    __slots__ = ("is_paused", "number", "socket")

    def __init__(self, number: int, accepted: socket.socket) -> None:
        self.number, self.socket, self.is_paused = number, accepted, False


class _Outbox:
    def __init__(self, channel: socket.socket) -> None:
        self._channel = channel
        self._packets: deque[tuple[bytearray, list[int]]] = deque()
        self.size_bytes = 0

    def put(self, kind: int, number: int, at_s: float, data: bytes = b"", file: int | None = None) -> None:
        packets, size_bytes = self._packets, RECORD.size + len(data)
        if (
            not packets
            or len(packets[-1][0]) + size_bytes > PACKET_BYTES
            or len(packets[-1][1]) == FILES_A_PACKET
        ):
            packets.append((bytearray(), []))
        records, files = packets[-1]
        records += RECORD.pack(kind, number, at_s, len(data))
        records += data
        self.size_bytes += size_bytes
        if file is not None:
            files.append(file)

    def is_unread(self) -> bool:
        import fcntl  # Every system imports this module for its constants, and Windows has no such module.

        return fcntl.ioctl(self._channel, _SIOCOUTQ, bytes(4)) != bytes(4)

    def send(self) -> None:
        while self._packets:
            records, files = self._packets[0]
            try:
                if files:
                    socket.send_fds(self._channel, [records], files)
                else:
                    self._channel.send(records)
            except OSError as error:
                if error.errno in (errno.EAGAIN, errno.ETOOMANYREFS, errno.ENOBUFS):
                    return
                raise
            self._packets.popleft()
            self.size_bytes -= len(records)
            for file in files:
                os.close(file)


class Intake:
    def __init__(self, channel: socket.socket, listener: socket.socket) -> None:
        self._channel, self._listener, self._outbox = channel, listener, _Outbox(channel)
        self._poll = select.epoll()
        self._by_file: dict[int, _Connection] = {}
        self._by_number: dict[int, _Connection] = {}
        self._opened = 0
        # No later read is given an earlier time than this.
        self._mark_s = time.monotonic()
        # Connections that hold more than has been read, each with the time of its last byte that was.
        self._behind: dict[_Connection, float] = {}
        listener.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
        for each in (channel, listener):
            each.setblocking(False)
            self._poll.register(each, select.EPOLLIN)

    def run(self) -> None:
        outbox, is_owed = self._outbox, True
        while True:
            if outbox.size_bytes > _ALL_WAIT_BYTES:
                select.select([], [self._channel], [], 1)
            else:
                is_owed = self._sweep(0 if is_owed else self._wait_s())
            is_server_busy = outbox.is_unread()
            outbox.send()
            if is_server_busy and not is_owed and not self._behind:
                time.sleep(_GATHERING_S)

    def _wait_s(self) -> float:
        if self._outbox.size_bytes:
            return 0.001
        return 0 if self._behind else _IDLE_MARK_S

    def _sweep(self, wait_s: float) -> bool:
        """Reads whatever is ready. Returns whether the server is owed a newer mark at once."""
        mark_s, is_owed = time.monotonic(), False
        ready = self._poll.poll(wait_s, len(self._by_file) + 2)
        for file, _ in ready:
            if connection := self._by_file.get(file):
                self._read(connection)
            elif file == self._channel.fileno():
                is_owed = self._obey()
            elif file == self._listener.fileno() and not self._accept():
                mark_s = self._mark_s
        for connection in list(self._behind):
            if self._outbox.size_bytes < _UPLOADS_WAIT_BYTES:
                self._read(connection)
        self._mark_s = max(self._mark_s, min([mark_s, *self._behind.values()]))
        self._outbox.put(MARK, 0, self._mark_s)
        return is_owed

    def _accept(self) -> bool:
        """Returns whether none is left waiting."""
        for _ in range(_ACCEPTS_A_SWEEP):
            try:
                # The copy is for the server, which writes the answers. It is made first, as it can fail.
                copy = os.dup(self._listener.fileno())
                try:
                    accepted, _address = self._listener.accept()
                except OSError:
                    os.close(copy)
                    raise
            except BlockingIOError:
                return True
            except OSError as error:
                if error.errno not in (errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM):
                    continue
                time.sleep(0.001)
                return False
            accepted.setblocking(False)
            os.dup2(accepted.fileno(), copy)
            self._opened += 1
            connection = _Connection(self._opened, accepted)
            self._by_file[accepted.fileno()] = self._by_number[connection.number] = connection
            self._poll.register(accepted, select.EPOLLIN)
            self._outbox.put(OPENED, connection.number, 0, file=copy)
            self._read(connection)
        return False

    def _read(self, connection: _Connection) -> None:
        try:
            data, notes, _, _ = connection.socket.recvmsg(READ_BYTES, 64)
        except BlockingIOError:
            self._catch_up(connection)
            return
        except OSError:
            data = b""
        if not data:
            self._end(connection)
            return
        at_s = max(self._mark_s, _arrival_s(connection.socket, notes))
        self._outbox.put(DATA, connection.number, at_s, data)
        if len(data) < READ_BYTES:
            self._catch_up(connection)
        elif not connection.is_paused:
            # It goes to the back, so that one upload cannot starve another.
            if self._behind.pop(connection, None) is None:
                self._poll.modify(connection.socket, 0)
            self._behind[connection] = at_s

    def _catch_up(self, connection: _Connection) -> None:
        if self._behind.pop(connection, None) is not None:
            self._poll.modify(connection.socket, select.EPOLLIN)

    def _end(self, connection: _Connection) -> None:
        self._behind.pop(connection, None)
        del self._by_file[connection.socket.fileno()], self._by_number[connection.number]
        # The server's copy keeps the socket open, and so would keep it in the poll.
        self._poll.unregister(connection.socket)
        connection.socket.close()
        self._outbox.put(ENDED, connection.number, 0)

    def _obey(self) -> bool:
        """Returns whether a mark was asked for."""
        is_asked = False
        with suppress(BlockingIOError):
            while True:
                if not (packet := self._channel.recv(PACKET_BYTES)):
                    sys.exit()
                for kind, number, _, _ in RECORD.iter_unpack(packet):
                    is_asked |= kind == ASK
                    if kind == STOP_ACCEPTING:
                        self._accept()
                        self._poll.unregister(self._listener)
                        self._listener.close()
                    elif connection := self._by_number.get(number):
                        self._steer(connection, kind)
        return is_asked

    def _steer(self, connection: _Connection, kind: int) -> None:
        if kind == DROP:
            self._end(connection)
            return
        # The server pauses a sender whose bytes nothing is taking. The clock does not wait for that one.
        connection.is_paused = kind == PAUSE
        self._behind.pop(connection, None)
        self._poll.modify(connection.socket, 0 if connection.is_paused else select.EPOLLIN)


def _arrival_s(source: socket.socket, notes: list[tuple[int, int, bytes]]) -> float:
    """When the last byte that was just read reached the machine, or else a later time."""
    wall_s = time.time()
    now_s = time.monotonic()
    # The kernel's time is that of the last segment. A sender could send that first, and the price later.
    info = source.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCPI_RCV_OOOPACK.stop)
    if not notes or info[_TCPI_RCV_OOOPACK] != b"\0\0\0\0":
        return now_s
    seconds, nanoseconds = _TIMESPEC.unpack(notes[0][2])
    return now_s - max(0.0, wall_s - seconds - nanoseconds / 1e9)


if __name__ == "__main__":
    # A signal is for the server, which must still be given what has arrived. The intake ends when it does.
    for _each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(_each, signal.SIG_IGN)
    with suppress(BrokenPipeError, ConnectionResetError):
        Intake(*(socket.socket(fileno=int(file)) for file in sys.argv[1:])).run()
