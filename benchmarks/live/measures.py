"""Each measure runs the product and its baseline in turn, several times, and gives a row of the table."""

import asyncio
import re
import secrets
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

from app.settings import Settings
from benchmarks.live import load
from benchmarks.live.servers import Accounts, Process, baseline, product
from tests.support.crowd import spectators

CROWD = 2000
_LAG_MEMORY_S = 10


class Row(NamedTuple):
    name: str
    unit: str
    ours: Sequence[float]
    theirs: Sequence[float] = ()
    least: float = 0
    most: float = float("inf")
    remark: str = ""

    @property
    def figures(self) -> Sequence[float]:
        return (
            [one / other for one, other in zip(self.ours, self.theirs, strict=True)]
            if self.theirs
            else self.ours
        )

    @property
    def met(self) -> bool:
        return self.least <= median(self.figures) <= self.most


class Bench(NamedTuple):
    new_store: Callable[[], Settings]
    repeats: int

    @asynccontextmanager
    async def pair(self) -> AsyncIterator[tuple[Accounts, Process, Process]]:
        accounts = await Accounts().make(store := self.new_store())
        with product(store) as ours, baseline(store) as theirs:
            yield accounts, ours, theirs


async def throughput(bench: Bench) -> list[Row]:
    async with bench.pair() as (accounts, *servers):
        await accounts.create(servers[0], "a", 561)
        runs = [
            [await load.flat_out(s.port, "a", accounts.bidders(561), 3) for s in servers]
            for _ in range(bench.repeats)
        ]
    ours, theirs = ([rate.bids_a_second for rate in rates] for rates in zip(*runs, strict=True))
    busy = (
        f"the generator used at most {max(rate.generator_busy for run in runs for rate in run):.0%} of a core"
    )
    return [Row("Durable, signed bids a second, 256 clients", "/s", ours, theirs, least=1.5, remark=busy)]


async def encryption(bench: Bench) -> list[Row]:
    with tempfile.NamedTemporaryFile("w") as key_file:
        print(secrets.token_hex(32), file=key_file, flush=True)
        stores = [
            bench.new_store().model_copy(update={"storage_key_file": Path(key_file.name)}),
            bench.new_store(),
        ]
        accounts = [await Accounts().make(store) for store in stores]
        with product(stores[0]) as encrypted, product(stores[1]) as plain:
            pairs = list(zip((encrypted, plain), accounts, strict=True))
            for server, own in pairs:
                await own.create(server, "a", 561)
                # A first rush starts the signing process, which must stay free to use another core.
                await load.flat_out(server.port, "a", own.bidders(561), 1)
                # On cores of their own, the one that shared with the database would be the slower.
                server.keep_to_first_core()
            # Both at once, because the machine's speed varies from second to second by more than the cost.
            runs = [
                await asyncio.gather(*(load.flat_out(s.port, "a", own.bidders(561), 3) for s, own in pairs))
                for _ in range(bench.repeats)
            ]
    with_key, without = ([rate.bids_a_second for rate in rates] for rates in zip(*runs, strict=True))
    return [Row("Bids a second with a storage key, against without", "/s", with_key, without, least=0.9)]


async def last_second(bench: Bench) -> list[Row]:
    ours, theirs, refused = [], [], 0
    async with bench.pair() as (accounts, server, other):
        bidders = accounts.bidders(561)
        for number in range(bench.repeats):
            closes_at_s = (await accounts.create(server, f"a{number}", 561, first_round_s=3))["closes_at_s"]
            p99_s, late = await load.last_second(server.port, f"a{number}", bidders, CROWD, closes_at_s)
            ours.append(1000 * p99_s)
            refused += late
            theirs.append(
                1000 * (await load.last_second(other.port, "a", bidders, CROWD, time.time() + 3))[0]
            )
    return [
        Row("p99 to the receipt, 2,000 bids in the last second", "ms", ours, theirs, most=1),
        Row(f"Timely bids refused, of {CROWD * bench.repeats:,}", "", [refused], most=0),
    ]


async def overview_reads(bench: Bench) -> list[Row]:
    async def rate(server: Process) -> float:
        with spectators(server.port, "/api/v1/auctions/a", 200) as rates:
            await asyncio.sleep(2)
        assert rates.keys() == {"200"}, rates
        return float(rates["200"])

    async with bench.pair() as (accounts, server, other):
        await accounts.create(server, "a", 561)
        await other.http.put("/overview", content=(await server.http.get("/api/v1/auctions/a")).content)
        ours, theirs = zip(
            *[(await rate(server), await rate(other)) for _ in range(bench.repeats)], strict=True
        )
    return [Row("Public overview reads a second, 200 spectators", "/s", ours, theirs, least=0.8)]


async def announcement(bench: Bench) -> list[Row]:
    async def last_heard_ms(
        sockets: list[load.Listener], due_s: float, *meanwhile: Awaitable[object]
    ) -> float:
        heard = asyncio.gather(*(socket.wait_for(b'"round_announced"') for socket in sockets))
        return 1000 * (max((await asyncio.wait_for(asyncio.gather(heard, *meanwhile), 60))[0]) - due_s)

    ours, theirs = [], []
    async with bench.pair() as (accounts, server, other):
        bidders = accounts.bidders(561)
        for number in range(bench.repeats):
            closes_at_s = (await accounts.create(server, f"a{number}", 561, first_round_s=8))["closes_at_s"]
            sockets = await load.listeners(server.port, f"a{number}", bidders, CROWD)
            assert time.time() < closes_at_s, "the sockets were not open in time"
            ours.append(await last_heard_ms(sockets, closes_at_s))
            others = await load.listeners(other.port, "a", bidders, CROWD)
            asked = {"at_s": time.time() + 0.5, "size_bytes": sockets[0].size_bytes}
            theirs.append(
                await last_heard_ms(others, asked["at_s"], other.http.post("/announcements", json=asked))
            )
            for socket in sockets + others:
                socket.transport.close()
    return [Row("An announcement reaching the last of 2,000 sockets", "ms", ours, theirs, most=1.2)]


async def memory(bench: Bench) -> list[Row]:
    accounts = await Accounts().make(store := bench.new_store())
    with product(store) as server:
        await accounts.create(server, "a", 5610)
        await accounts.exit_all(server, "a", 5610)
        await load.listeners(server.port, "a", accounts.bidders(5610), CROWD)
        return [Row("Memory, 5,610 CMUs and 2,000 sockets", "MB", [server.memory_mb()], most=400)]


async def cost_of_a_bid(bench: Bench) -> list[Row]:
    costs_us: dict[int, list[float]] = {561: [], 5610: [], 100_000: []}
    accounts = await Accounts().make(store := bench.new_store())
    with product(store) as server:
        for cmus in costs_us:
            await accounts.create(server, f"a{cmus}", cmus)
        for cmus in list(costs_us) * bench.repeats:
            rate = await load.flat_out(server.port, f"a{cmus}", accounts.bidders(cmus), 2)
            costs_us[cmus].append(1e6 / rate.bids_a_second)
    return [
        Row(f"Cost of a bid, {n:,} CMUs against 561", "µs", costs_us[n], costs_us[561], most=1.2)
        for n in (5610, 100_000)
    ]


async def restart(bench: Bench) -> list[Row]:
    async def store_with(events: int) -> Settings:
        accounts = await Accounts().make(store := bench.new_store())
        with product(store) as server:
            await accounts.create(server, "a", 561)
            await load.this_many(server.port, "a", accounts.bidders(561), events)
        return store

    async def restart_s(store: Settings) -> float:
        start_s = time.perf_counter()
        with product(store) as server:
            (await server.http.get("/api/v1/auctions/a")).raise_for_status()
            return time.perf_counter() - start_s

    stores = [await store_with(50_000), await store_with(5000)]
    many, few = zip(
        *[[await restart_s(store) for store in stores] for _ in range(bench.repeats)], strict=True
    )
    return [Row("Restart with 50,000 events against 5,000", "s", many, few, most=12)]


async def lag(bench: Bench) -> list[Row]:
    """While one auction does something heavy, another takes a steady trickle of bids."""
    accounts = await Accounts().make(store := bench.new_store())
    with product(store) as server:

        async def during(name: str, work: Awaitable[object]) -> Row:
            await asyncio.sleep(_LAG_MEMORY_S)
            task, slowest_s, worst_s = asyncio.ensure_future(work), 0.0, 0.0
            bidder = accounts.bidders(561)[0]
            path, headers = (
                "/api/v1/auctions/other/units/U0/exit-bid",
                {"Authorization": f"Bearer {bidder.token}"},
            )
            while not task.done():
                start_s = time.perf_counter()
                (await server.http.put(path, json={"price": "10"}, headers=headers)).raise_for_status()
                slowest_s = max(slowest_s, time.perf_counter() - start_s)
                metrics = (await server.http.get("/metrics", headers=accounts.auctioneer)).text
                worst_s = max(
                    worst_s,
                    float(re.findall(r"^clockfall_event_loop_worst_lag_seconds (.*)", metrics, re.M)[0]),
                )
                await asyncio.sleep(0.02)
            await task
            return Row(
                f"Worst event loop lag: {name}",
                "ms",
                [1000 * worst_s],
                remark=f"slowest bid {1000 * slowest_s:.0f} ms",
            )

        async def clearing(cmus: int) -> Row:
            await accounts.create(server, f"a{cmus}", cmus, first_round_s=30)
            await accounts.exit_all(server, f"a{cmus}", cmus)
            return await during(f"clearing {cmus:,} CMUs", accounts.ended(server, f"a{cmus}"))

        async def signing_in() -> None:
            attempts = ({"email": f"{n}@example.org", "password": "not the password"} for n in range(16))
            await asyncio.gather(*(server.http.post("/api/v1/session", json=attempt) for attempt in attempts))

        async def reporting() -> None:
            (
                await server.http.get("/api/v1/auctions/a5610/report", headers=accounts.monitor)
            ).raise_for_status()

        await accounts.create(server, "other", 561)
        return [
            await clearing(5610),
            await during("hashing 16 passwords", signing_in()),
            await during("the monitor's report on 5,610 CMUs", reporting()),
            await clearing(100_000),
        ]


MEASURES = {
    each.__name__: each
    for each in (
        throughput,
        encryption,
        last_second,
        overview_reads,
        announcement,
        cost_of_a_bid,
        memory,
        restart,
        lag,
    )
}
