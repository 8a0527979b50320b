"""How reading and writing spreadsheets scale: python -m benchmarks.spreadsheets

Each target is a ratio to a baseline from the same run. The exit status is 1 if one is missed.
Each job runs in a new process, so that its peak memory is its own. Linux only.
"""

import io
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

from app.capacity.sheets.bids import bids_template, read_bid_changes
from app.capacity.sheets.cmus import cmus_template, read_cmus
from app.limits import UPLOAD_BYTES
from app.sheets.writer import Format
from clearing.capacity.parameter_sets import parameter_sets
from clearing.documents import Document
from clearing.exact import decimal_text
from clearing.refusal import Refusal

REPEATS = 5
FEW, MANY = 5_000, 50_000
MOST_GROWTH = 12
FORMATS: tuple[Format, ...] = ("csv", "xlsx")


def units(count: int, *, bidding: bool = False) -> list[Document]:
    random = Random(count)
    terms = {"company": "Example", "price_maker": True, "years": 15, "pre_refurbishment": None}
    return [
        {"cmu_id": f"U{number:06}", "mw": decimal_text(random.randint(1, 900_000), 3), **terms}
        | {"exit_price": decimal_text(number % 7500, 2) if bidding else None, "amendments": [], "revision": 0}
        for number in range(count)
    ]


def prepared(job: str, count: int, path: Path) -> Callable[[], object]:
    if job == "write bids":
        listed = {"units": units(count, bidding=True)}
        return partial(bids_template, listed, "csv" if path.suffix == ".csv" else "xlsx")
    if job == "preview bids":
        parameters = parameter_sets()["t4-2027-28"]["parameters"]
        auction = {"parameters": parameters, "round": {"number": 1}, "status": "open"}
        return partial(read_bid_changes, path.read_bytes(), {"units": units(count)}, auction)
    return partial(read_cmus, path.read_bytes())


def memory_kb(field: str) -> int:
    return int(Path("/proc/self/status").read_text().partition(f"{field}:")[2].split()[0])


def cpu_s() -> float:
    unpacker = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + unpacker.ru_utime + unpacker.ru_stime


def unpacker_peak_kb(path: Path) -> int:
    """A forked child inherits its parent's peak, so a small process starts this one."""
    probe = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], stdout=s.DEVNULL, check=True)"
    probe += "; print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    unpack = [sys.executable, "-m", "app.sheets.unpack", *map(str, (UPLOAD_BYTES, 10**7, 2**30))]
    with path.open("rb") as file:
        return int(subprocess.check_output([sys.executable, "-c", probe, *unpack], stdin=file))


def run_one(job: str, count: int, path: Path) -> None:
    work = prepared(job, count, path)
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before_kb, before_s, refused = memory_kb("VmRSS"), cpu_s(), False
    try:
        work()
    except Refusal as refusal:
        refused = refusal.kind == "too_large"
        if not refused:
            raise
    assert refused == (job == "refuse")
    print(json.dumps([cpu_s() - before_s, memory_kb("VmHWM") - before_kb]))


def measure(job: str, count: int, path: Path) -> tuple[float, float]:
    """Processor seconds, and the MB by which memory rose, both with a workbook's unpacker."""
    command = [sys.executable, "-m", "benchmarks.spreadsheets", job, str(count), os.fspath(path)]
    time_s, rise_kb = json.loads(subprocess.check_output(command))
    unpacks = path.suffix == ".xlsx" and job in ("read CMUs", "preview bids")
    return time_s, (rise_kb + (unpacker_peak_kb(path) if unpacks else 0)) / 1024


def measure_both(job: str, file_format: Format, folder: Path) -> list[tuple[float, float]]:
    """A shared machine's speed drifts, so the sizes take turns. The pair with the median ratio is kept."""
    paths = {count: folder / f"{count}.{file_format}" for count in (FEW, MANY)}
    for count, path in paths.items():
        path.write_bytes(sample(job, count, file_format))
    pairs = [[measure(job, count, path) for count, path in paths.items()] for _ in range(REPEATS)]
    return sorted(pairs, key=lambda pair: pair[1][0] / pair[0][0])[REPEATS // 2]


def sample(job: str, count: int, file_format: Format) -> bytes:
    if job == "preview bids":
        return bids_template({"units": units(count, bidding=True)}, file_format)
    return cmus_template(units(count), file_format) if job == "read CMUs" else b""


def too_large(file_format: Format) -> bytes:
    if file_format == "csv":
        return b"CMU ID,Company,MW\n" + b"U1,Example,1\n" * (UPLOAD_BYTES // 13 + 1)
    file = io.BytesIO(cmus_template(units(1), "xlsx"))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet2.xml", b" " * 4 * UPLOAD_BYTES)
    return file.getvalue()


def main(folder: Path) -> bool:
    met = True
    for file_format in FORMATS:
        path, few_s = folder / f"sheet.{file_format}", {}
        for job in ("read CMUs", "preview bids", "write bids"):
            (few_s[job], few_mb), (many_s, many_mb) = measure_both(job, file_format, folder)
            ratios = many_s / few_s[job], many_mb / few_mb
            met &= max(ratios) <= MOST_GROWTH
            print(
                f"{job}, {file_format}: {FEW:,} rows {few_s[job]:.2f} s and {few_mb:.0f} MB;"
                f" {MANY:,} rows {many_s:.2f} s and {many_mb:.0f} MB;"
                f" {ratios[0]:.1f} and {ratios[1]:.1f} times (at most {MOST_GROWTH})"
            )
        path.write_bytes(too_large(file_format))
        refusal_s, _ = measure("refuse", 0, path)
        ratio = refusal_s / few_s["read CMUs"]
        met &= ratio <= 1
        print(f"too large, {file_format}: {refusal_s:.3f} s, {ratio:.2f} of reading {FEW:,} CMUs (at most 1)")
    return met


if __name__ == "__main__":
    if sys.argv[1:]:
        run_one(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(0 if main(Path(scratch)) else 1)
