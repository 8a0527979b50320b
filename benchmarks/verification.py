"""How verifying a bundle scales with its length: python -m benchmarks.verification

Both logs are of one auction of 500 CMUs, whose bidders keep changing their bids. Each run is a new process,
and start-up is left out of the time. The exit status is 1 if a target is missed.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from app.auction_types import AUCTION_TYPES, LIFE_CYCLES, read_auction_file
from app.descriptor import reporter_of
from app.live.pending_entries import PendingEntries
from app.proofs import bundle
from app.proofs.bundle_reader import lines_of
from app.proofs.signatures import Signer
from app.proofs.verify import verify
from app.store.entries import THE_CLOCK, Actor, Origin
from benchmarks.capacity_clearing import auction_of
from bidding.capacity.book import BidChange
from clearing.signed import canonical
from clock.auction import decide
from clock.capacity.actions import ReleaseProvisional
from clock.capacity.bids import PlaceBids
from clock.events import Finalise, Tick

CMUS, SMALL, LARGE, REPEATS = 500, 10_000, 100_000, 3
MOST_TIME, MOST_MEMORY = 12, 2
START = datetime(2024, 2, 27, 9, tzinfo=UTC)
AUCTIONEER = Origin(Actor("auctioneer", "Auctioneer", "auctioneer"), "api")


def bundle_lines(bids: int) -> Iterator[str]:
    document = auction_of(CMUS) | {"id": "bench", "exit_bids": [], "timetable": {"start": START.isoformat()}}
    signer = Signer(Ed25519PrivateKey.generate())
    log, now = PendingEntries(LIFE_CYCLES, signer, "bench"), START
    log.add(LIFE_CYCLES.create(read_auction_file(document), "seed", now), AUCTIONEER, now)

    def do(command: object, origin: Origin) -> None:
        log.add(decide(log.auction, command, now), origin, now)

    do(Tick(), THE_CLOCK)
    for count in range(bids):
        unit = document["units"][count % CMUS]
        bidder = Origin(Actor(unit["company"], unit["company"], "bidder", unit["company"]), "api")
        do(PlaceBids(unit["company"], (BidChange(unit["cmu_id"], 1 + count * 7919 % 7500),)), bidder)
    while deadline := log.auction.state.deadline:
        now = deadline.at
        do(Tick(), THE_CLOCK)
    do(ReleaseProvisional("It has cleared"), AUCTIONEER)
    do(Finalise("It has cleared"), AUCTIONEER)
    yield canonical(bundle.heading("bench"))
    yield from (entry.record for entry in log.entries)
    yield canonical(signer.sign(bundle.seal_statement("bench", log.sequence, log.head, now.isoformat())))


def save(path: Path, bids: int) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in bundle_lines(bids))


def measure(path: Path, with_report: bool) -> tuple[float, float]:
    """Processor seconds, which other work on the machine disturbs least, and the peak memory in MB."""
    start_s = time.process_time()
    found = (
        reporter_of(AUCTION_TYPES).monitor_report(lines_of(path)).verification
        if with_report
        else verify(LIFE_CYCLES, lines_of(path))
    )
    if not (found.ok and found.final):
        raise AssertionError(found.failure)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start_s, peak / (2**20 if sys.platform == "darwin" else 2**10)


def afresh(work: Callable[..., Any], *arguments: object) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        paths = {bids: Path(folder) / f"{bids}.jsonl" for bids in (SMALL, LARGE)}
        for bids, path in paths.items():
            afresh(save, path, bids)
        # In turn, so that a busy spell falls on both sizes alike.
        runs = [[afresh(measure, path, False) for path in paths.values()] for _ in range(REPEATS)]
        (small_s, small_mb), (large_s, large_mb) = map(min, zip(*runs, strict=True))
        report_s, report_mb = afresh(measure, paths[LARGE], True)
        sizes = " and ".join(f"{path.stat().st_size / 2**20:.0f} MB" for path in paths.values())
    print(f"Bundles of {SMALL:,} and {LARGE:,} bids: {sizes}")
    print(f"Time: {large_s:.2f} s / {small_s:.2f} s = {large_s / small_s:.1f} (at most {MOST_TIME})")
    print(
        f"Memory: {large_mb:.0f} MB / {small_mb:.0f} MB = {large_mb / small_mb:.2f} (at most {MOST_MEMORY})"
    )
    print(f"The monitor's report on the larger: {report_s:.2f} s, {report_mb:.0f} MB")
    return int(large_s > MOST_TIME * small_s or large_mb > MOST_MEMORY * small_mb)


if __name__ == "__main__":
    sys.exit(main())
