"""Spectators who poll one address without pause, in a process of their own, for a bounded time."""

import asyncio
import json
import re
import ssl
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager, suppress

import uvloop

_LONGEST_S = 120


class _Spectator(asyncio.Protocol):
    def __init__(self, request, statuses):
        self._request, self._statuses, self._received, self._size_bytes = request, statuses, b"", None

    def connection_made(self, transport):
        self._transport = transport
        transport.write(self._request)

    def data_received(self, data):
        self._received += data
        if self._size_bytes is None and (end := self._received.find(b"\r\n\r\n")) > 0:
            self._size_bytes = end + 4 + int(re.search(rb"(?i)content-length: (\d+)", self._received)[1])
        if len(self._received) == self._size_bytes:
            self._statuses[self._received[9:12].decode()] += 1
            self._received, self._size_bytes = b"", None
            self._transport.write(self._request)


async def _poll(port, path, count, certificate):
    loop, statuses, stopped = asyncio.get_running_loop(), Counter(), asyncio.Event()
    request = f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    tls = (
        {"ssl": ssl.create_default_context(cafile=certificate), "server_hostname": "localhost"}
        if certificate
        else {}
    )
    for _ in range(count):
        await loop.create_connection(lambda: _Spectator(request, statuses), "127.0.0.1", port, **tls)
    print(flush=True)
    statuses.clear()
    start_s = time.monotonic()
    loop.add_reader(sys.stdin.fileno(), stopped.set)
    with suppress(TimeoutError):
        await asyncio.wait_for(stopped.wait(), _LONGEST_S)
    print(json.dumps({status: n / (time.monotonic() - start_s) for status, n in statuses.items()}))


@contextmanager
def spectators(port, path, count, certificate=""):
    """Yields a dictionary that is then filled with their answers a second, by status."""
    command, rates = [sys.executable, "-P", __file__, str(port), path, str(count), str(certificate)], {}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as crowd:
        assert crowd.stdout.readline(), "the spectators did not connect"
        yield rates
        rates.update(json.loads(crowd.communicate()[0]))


if __name__ == "__main__":
    uvloop.run(_poll(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4]))
