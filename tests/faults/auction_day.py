"""What goes wrong on an auction day, staged on real processes.

The tests judge what each trial did to the bids, and the benchmark reports its times and memory.
"""

import asyncio
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple

import asyncpg
import psutil

from app.accounts.credentials import Holder, issue
from app.intake.room import raise_file_limit
from app.store.database import open_database
from tests.support.crowd import spectators
from tests.support.files import capacity_file
from tests.support.rush import Planned, Sent, answer_on, connected, exit_bid, request_bytes, rush, wait_until
from tests.support.server import User, eventually, ok

COMPANIES = 100
_NUMBERS = count()


def tokens_for(store, holders):
    async def make():
        async with open_database(store) as database, database.write() as connection:
            return [await issue(connection, "token", each, "trial", datetime.now(UTC)) for each in holders]

    return asyncio.run(make())


def closes_at_s(auction):
    return datetime.fromisoformat(auction["round"]["closes_at"]).timestamp()


class Day:
    """A new auction on a running server, with one CMU a company. It waits to be opened."""

    def __init__(self, server, window_s):
        raise_file_limit()
        self.server, self.id = server.ready(), f"day-{next(_NUMBERS)}"
        bidders = [Holder("bidder", f"Company {n}") for n in range(COMPANIES)]
        *self.tokens, auctioneer, monitor = tokens_for(
            server.settings, [*bidders, Holder("auctioneer"), Holder("monitor")]
        )
        self.auctioneer, self.monitor = User(server, auctioneer, self.id), User(server, monitor, self.id)
        self._window_s = window_s
        units = [
            {"cmu_id": f"U{n}", "company": f"Company {n}", "mw": "100", "price_maker": True}
            for n in range(COMPANIES)
        ]
        start = (datetime.now(UTC) + timedelta(minutes=10)).isoformat()
        ok(
            self.auctioneer.post(
                "/auctions", capacity_file(id=self.id, units=units, timetable={"start": start})
            )
        )
        self.path = f"/api/v1/auctions/{self.id}"

    def open(self):
        """Returns when the first round closes."""
        ok(
            self.auctioneer.act(
                "reschedule", start=datetime.now(UTC).isoformat(), first_round_s=self._window_s
            )
        )
        opened = eventually(lambda: (seen := ok(self.monitor.get()))["status"] != "scheduled" and seen)
        self.closes_at_s = closes_at_s(opened)
        return self.closes_at_s

    def bidder(self, number, server=None):
        return User(server or self.server, self.tokens[number], self.id)

    def bid(self, number):
        return exit_bid(
            self.id, self.tokens[number % COMPANIES], f"U{number % COMPANIES}", f"10.{number % 97:02}"
        )

    def plan(self, bids, from_s, to_s, *, all_new=False):
        """Evenly spaced, and every other one on a new connection."""
        return [
            Planned(from_s + (to_s - from_s) * n / bids, self.bid(n), all_new or n % 2 == 1)
            for n in range(bids)
        ]

    def status_after_the_close(self):
        return eventually(
            lambda: (status := self.monitor.get().json()["status"]) not in ("open", 503) and status
        )


class Rush(NamedTuple):
    closes_at_s: float
    sent: list[Sent]

    @property
    def timely(self):
        return [each for each in self.sent if each.ended_s < self.closes_at_s]

    @property
    def late(self):
        return [each for each in self.sent if each.began_s >= self.closes_at_s]

    @property
    def timely_refused(self):
        return sum(each.status != 200 for each in self.timely)

    @property
    def worst_stamp_error_s(self):
        return max(each.stamp_error_s for each in self.sent if each.status == 200)


def crowded_close(server, watching, bids, from_s, to_s, *, all_new=False):
    """Spectators poll while bids go, between these times from the close."""
    day = Day(server, window_s=2 - from_s)
    with spectators(server.port, day.path, watching) as rates:
        sent = rush(server.port, day.plan(bids, from_s, to_s, all_new=all_new), start=day.open)
    assert rates.keys() == {"200"}, rates
    assert day.status_after_the_close() == "recess"
    return Rush(day.closes_at_s, sent)


@contextmanager
def peak_memory(server):
    """Yields a list that ends with the most that the server and its children held together, in MB."""
    process, stop, peak_mb = psutil.Process(server.process.pid), threading.Event(), [0.0]

    def watch():
        while not stop.wait(0.01):
            with suppress(psutil.Error):
                held = sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
                peak_mb[0] = max(peak_mb[0], held / 1e6)

    with ThreadPoolExecutor() as pool:
        pool.submit(watch)
        try:
            yield peak_mb
        finally:
            stop.set()


class Upload(NamedTuple):
    rivals: Rush
    status: int
    refused_after_s: float
    peak_mb: float


def upload_before_the_close(server, row):
    """63 MB of these rows leave 1.5 seconds before the close, and rivals bid from then on."""
    day = Day(server, window_s=4)
    body = b'{"bids":[' + b",".join([row] * (63 * 10**6 // (len(row) + 1))) + b"]}"
    request = request_bytes("POST", f"/auctions/{day.id}/bids", day.tokens[0], body)
    close_s = day.open()

    def upload():
        wait_until(close_s - 1.5)
        with connected(server.port) as connection:
            connection.sendall(request)
            return answer_on(connection)[0], time.time() - (close_s - 1.5)

    with peak_memory(server) as peak_mb, ThreadPoolExecutor() as pool:
        uploaded = pool.submit(upload)
        rivals = Rush(close_s, rush(server.port, day.plan(60, close_s - 1.5, close_s)[1:]))
        status, taken_s = uploaded.result()
    assert day.status_after_the_close() == "recess"
    return Upload(rivals, status, taken_s, peak_mb[0])


def crash(postgresql):
    """With no checkpoint, so that what survives is what its write-ahead log holds."""
    psutil.Process(postgresql.get_pid()).send_signal(signal.SIGQUIT)
    eventually(lambda: not (postgresql.pgdata / "postmaster.pid").exists())


def database_down_at_the_close(server, postgresql):
    """It is down for the window's last six seconds, in which bids go. Returns the day and the bids."""
    day = Day(server, window_s=7)
    close_s = day.open()
    wait_until(close_s - 6)
    crash(postgresql)
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(rush, server.port, day.plan(20, close_s - 5, close_s - 0.1))
        wait_until(close_s)
        postgresql.ensure_postgres_running()
        return day, Rush(close_s, sent.result())


@contextmanager
def frozen(*processes):
    for each in processes:
        each.send_signal(signal.SIGSTOP)
    try:
        eventually(
            lambda: all(psutil.Process(each.pid).status() == psutil.STATUS_STOPPED for each in processes)
        )
        yield
    finally:
        for each in processes:
            each.send_signal(signal.SIGCONT)


def seconds_to_a_receipt(bidder, number):
    """The bid is sent again whenever the server has given up holding it."""
    start_s = time.monotonic()
    eventually(
        lambda: bidder.bid(f"U{number}", "50").is_success or bidder.get().json()["status"] == "suspended"
    )
    return time.monotonic() - start_s


_HOLDERS = """
    SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
        AND wait_event_type = $1 AND pid IN (SELECT pid FROM pg_locks WHERE mode = 'RowShareLock')
        AND (wait_event_type = 'Lock' OR backend_xid IS NOT NULL AND state_change < now() - interval '0.2 s')
"""


async def _freeze_with_the_lock(server, auction_id):
    """Both servers queue for the auction's row, and this one is stopped before it gets it."""
    holder, watcher = [await asyncpg.connect(server.settings.database_url) for _ in range(2)]
    try:
        for _ in range(20):
            async with holder.transaction(), asyncio.timeout(60):
                await holder.execute("SELECT FROM auctions WHERE id = $1 FOR NO KEY UPDATE", auction_id)
                while await watcher.fetchval(_HOLDERS, "Lock") < 2:
                    pass
                server.process.send_signal(signal.SIGSTOP)
            frozen_at_s = time.time()
            while time.time() < frozen_at_s + 1:
                if await watcher.fetchval(_HOLDERS, "Client"):
                    return frozen_at_s
            server.process.send_signal(signal.SIGCONT)  # Its wait had just timed out.
        raise AssertionError("the server was never stopped while it held the lock")
    finally:
        holder.terminate()
        watcher.terminate()


def server_frozen_with_the_lock(first, second):
    """Returns the day, and how long the second server then takes to accept a bid."""
    day = Day(first, window_s=600)
    day.open()
    ok(day.bidder(0, second.ready()).bid("U0", "40"))
    try:
        frozen_at_s = asyncio.run(_freeze_with_the_lock(first, day.id))
        seconds_to_a_receipt(day.bidder(0, second), 0)
        return day, time.time() - frozen_at_s
    finally:
        first.process.send_signal(signal.SIGCONT)


def connections_fall_silent(server, relay):
    """Returns the day, and how long it then takes to accept a bid."""
    day = Day(server, window_s=600)
    day.open()
    ok(day.bidder(0).bid("U0", "40"))
    relay.fall_silent()
    return day, seconds_to_a_receipt(day.bidder(0), 0)


class Crowding(NamedTuple):
    # The spectators' statuses, and then the bidders'.
    spectators: list[int]
    bidders: list[int]


def many_public_sockets(server, sockets=1100):
    day = Day(server, window_s=600)
    day.open()
    head = (
        f"GET {day.path}/stream HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    )
    head += "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: Y2xvY2tmYWxsLXRyaWFsIQ==\r\n\r\n"
    with ExitStack() as stack:
        statuses = []
        for _ in range(sockets):
            connection = stack.enter_context(connected(server.port))
            connection.sendall(head.encode())
            statuses.append(int(connection.recv(12)[9:]))
        return Crowding(statuses, [each.status for each in rush(server.port, day.plan(COMPANIES, 0, 0))])
