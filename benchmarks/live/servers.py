"""The product and the baseline, each in its own process on loopback."""

import asyncio
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import httpx
import psutil

from app.accounts.credentials import Holder, issue
from app.hosting import listening_socket
from app.settings import Settings
from app.store.database import open_database
from benchmarks.live.load import Bidder
from clearing.documents import Document

CLIENTS = 256
COMMAND = str(Path(sys.executable).with_name("clockfall"))


class Process:
    def __init__(self, port: int, pid: int) -> None:
        self.port, self._process = port, psutil.Process(pid)
        self.http = httpx.AsyncClient(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=300)

    def cpu_s(self) -> float:
        return float(sum(self._process.cpu_times()[:2]))

    def keep_to_first_core(self) -> None:
        """Only its event loop, and only on Linux. A process that it starts later inherits this."""
        if sys.platform == "linux":
            os.sched_setaffinity(self._process.pid, {min(os.sched_getaffinity(0))})

    def memory_mb(self) -> float:
        return float(sum(each.memory_info().rss for each in (self._process, *self._process.children())) / 1e6)


@contextmanager
def _running(command: list[str], **variables: str) -> Iterator[Process]:
    """`command` has PORT where the port goes. Returns once the server is ready."""
    with listening_socket("127.0.0.1", 0) as free:
        port = free.getsockname()[1]
    with subprocess.Popen(
        [str(port) if each == "PORT" else each for each in command],
        stdout=subprocess.DEVNULL,
        env=os.environ | variables,
    ) as child:
        try:
            while child.poll() is None:
                with suppress(httpx.TransportError):
                    httpx.get(f"http://127.0.0.1:{port}/readyz", trust_env=False, timeout=300, verify=False)
                    break
                time.sleep(0.02)
            yield Process(port, child.pid)
        finally:
            child.terminate()


@contextmanager
def baseline(store: Settings) -> Iterator[Process]:
    url = store.database_url or str(store.data_dir / "baseline.sqlite3")
    with _running([sys.executable, "-m", "benchmarks.live.baseline", "PORT", url]) as process:
        yield process


@contextmanager
def product(store: Settings) -> Iterator[Process]:
    where = [
        "--data-dir",
        str(store.data_dir),
        *(["--database-url", store.database_url] if store.database_url else []),
    ]
    key = {"CLOCKFALL_STORAGE_KEY_FILE": str(store.storage_key_file)} if store.storage_key_file else {}
    with _running([COMMAND, "serve", "--port", "PORT", *where], **key) as process:
        yield process


class Accounts:
    async def make(self, store: Settings) -> "Accounts":
        holders = [
            Holder("auctioneer"),
            Holder("monitor"),
            *(Holder("bidder", f"Company {n}") for n in range(CLIENTS)),
        ]
        async with open_database(store) as database, database.write() as connection:
            tokens = [
                await issue(connection, "token", holder, "bench", datetime.now(UTC)) for holder in holders
            ]
        self.auctioneer, self.monitor = ({"Authorization": f"Bearer {token}"} for token in tokens[:2])
        self._tokens = tokens[2:]
        return self

    def bidders(self, cmus: int) -> list[Bidder]:
        return [
            Bidder(token, [f"U{n}" for n in range(first, cmus, CLIENTS)])
            for first, token in enumerate(self._tokens)
        ]

    async def create(self, server: Process, auction_id: str, cmus: int, **lengths_s: int) -> Document:
        """Returns the first round, which opens at once. With no exit bids, every round runs."""
        units = [
            {"cmu_id": f"U{n}", "company": f"Company {n % CLIENTS}", "mw": "100", "price_maker": True}
            for n in range(cmus)
        ]
        timetable = {"start": datetime.now(UTC).isoformat(), "rounds_per_day": 100, **lengths_s}
        file = {
            "type": "capacity",
            "id": auction_id,
            "parameters": "t4-2027-28",
            "units": units,
            "timetable": timetable,
        }
        (await server.http.post("/api/v1/auctions", json=file, headers=self.auctioneer)).raise_for_status()
        return await self.round_of(server, auction_id)

    async def round_of(self, server: Process, auction_id: str) -> Document:
        while (auction := (await server.http.get(f"/api/v1/auctions/{auction_id}")).json())[
            "status"
        ] != "open":
            assert auction["status"] in ("scheduled", "recess"), auction["status"]
        return {
            **auction["round"],
            "closes_at_s": datetime.fromisoformat(auction["round"]["closes_at"]).timestamp(),
        }

    async def exit_all(self, server: Process, auction_id: str, cmus: int) -> None:
        """In round 1, so that the clearing ranks every CMU."""
        for bidder in self.bidders(cmus):
            bids = [
                {"cmu_id": key, "exit_price": f"7{n % 4 + 1}.{n % 97:02}"}
                for n, key in enumerate(bidder.cmu_ids)
            ]
            headers = {"Authorization": f"Bearer {bidder.token}"}
            answer = await server.http.post(
                f"/api/v1/auctions/{auction_id}/bids", json={"bids": bids}, headers=headers
            )
            answer.raise_for_status()

    async def ended(self, server: Process, auction_id: str) -> None:
        while (await server.http.get(f"/api/v1/auctions/{auction_id}")).json()["status"] == "open":  # noqa: ASYNC110
            await asyncio.sleep(0.2)
