"""How CfD allocation scales, and what an exact tiebreak costs: python benchmarks/cfd_allocation.py

Each target is a ratio to a baseline from the same run. The exit status is 1 if one is missed.
With --varied it surveys other large ties instead, and has no target.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.cfd.rule_09_need_for_auction import assess_need
from clearing.documents import Document, write
from clearing.refusal import Refusal
from tests.cfd.ties import SEEDS, tie_of_64, varied_tie

REPEATS = 3
VARIED_TIES = 60
STRIKE_PRICES_PENCE = {"solar_pv": 4700, "onshore_wind": 5300, "remote_island_wind": 5300, "hydro": 8900}
YEARS = ("2025/26", "2026/27", "2027/28", "2028/29", "2029/30")
CLEAR_ONE_FILE = """
import decimal, json, sys
from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.documents import write
with open(sys.argv[1]) as file:
    print(json.dumps(write(clear_cfd_file(read_cfd_file(json.load(file, parse_float=decimal.Decimal))))))
"""


def hundredths(count: int) -> str:
    return f"{count // 100}.{count % 100:02}"


def application(random: Random, number: int, technology: str, *, bidding: bool) -> Document:
    start, size = str(date(2025, 4, 1) + timedelta(random.randrange(1095))), random.randint(601, 4999)
    price_pence = random.randint(3000, STRIKE_PRICES_PENCE[technology] - 100)
    smaller = [{"mw": hundredths(random.randint(501, size - 1)), "window_start": start}]
    bids = [{"price": hundredths(price_pence)}, {"price": hundredths(price_pence + 50), "phases": smaller}]
    return {
        "id": f"A{number}",
        "company": f"Company {number}",
        "technology": technology,
        "phases": [{"mw": hundredths(size), "window_start": start}],
        "bids": bids if bidding else [],
    }


def round_of(applications: list[Document], budgets_gbp: list[int]) -> Document:
    budget = dict(zip(YEARS, budgets_gbp, strict=True))
    pot = {"id": "1", "technologies": list(STRIKE_PRICES_PENCE), "budget_gbp": budget}
    return {"type": "cfd", "framework": "ar5", "pots": [pot], "applications": applications}


def large_round(count: int) -> Document:
    random = Random(count)
    technologies = random.choices(list(STRIKE_PRICES_PENCE), k=count)
    listed = [application(random, number, each, bidding=True) for number, each in enumerate(technologies)]
    return round_of(listed, [count * 800_000] * len(YEARS))


def sixty_tied(*, stepped: bool) -> Document:
    """Nobody bids, so all are tied at £47. A stepped budget is tight in two earlier years as well."""
    random = Random(60)
    listed = [application(random, number, "solar_pv", bidding=False) for number in range(60)]
    file = read_cfd_file(round_of(listed, [0] * len(YEARS)))
    value_gbp = [
        pence // 100 for pence in assess_need(file.notice, file.applications)[0].impact_pence.values()
    ]
    budgets_gbp = [value_gbp[-1] // 2] * len(YEARS)
    if stepped:
        budgets_gbp[1:3] = value_gbp[1] * 3 // 10, value_gbp[2] * 4 // 10
    return round_of(listed, budgets_gbp)


def with_seed(document: Document, seed: str) -> Document:
    return document | {"lottery_seed": seed} if seed else document


def best_s(work: Callable[[], Any]) -> float:
    times_s = []
    for _ in range(REPEATS):
        start_s = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)


def in_process_s(document: Document) -> float:
    return best_s(lambda: write(clear_cfd_file(read_cfd_file(document))))


def whole_process_s(document: Document) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "round.json"
        path.write_text(json.dumps(document))
        command = [sys.executable, "-c", CLEAR_ONE_FILE, str(path)]
        return best_s(lambda: subprocess.run(command, check=True, capture_output=True))


def survey_varied_ties() -> None:
    slowest_s, spreads = [], []
    for number in range(VARIED_TIES):
        times_s = []
        try:
            for seed in SEEDS[:REPEATS]:
                file = read_cfd_file(with_seed(varied_tie(number), seed))
                start_s = time.process_time()
                clear_cfd_file(file)
                times_s.append(time.process_time() - start_s)
        except Refusal as refusal:
            print(f"Tie {number}, after {len(times_s)} seeds: {refusal.detail}")
            continue
        slowest_s.append(max(times_s))
        spreads.append(max(times_s) / min(times_s))
    print(f"{len(slowest_s)} of {VARIED_TIES} ties finished, with {REPEATS} seeds each")
    print(f"Slowest seed: median {statistics.median(slowest_s):.2f} s, most {max(slowest_s):.2f} s")
    print(f"Slowest seed to quickest: at most {max(spreads):.1f}")


def main() -> int:
    if "--varied" in sys.argv[1:]:
        survey_varied_ties()
        return 0
    trivial_s = whole_process_s(large_round(1))
    seeded = (with_seed(tie_of_64(), seed) for seed in SEEDS)
    rows = [
        (
            "10,000 applications to 1,000",
            in_process_s(large_round(10_000)),
            in_process_s(large_round(1000)),
            15,
        ),
        ("60 tied, flat budget, to a trivial file", whole_process_s(sixty_tied(stepped=False)), trivial_s, 5),
        (
            "60 tied, stepped budget, to a trivial file",
            whole_process_s(sixty_tied(stepped=True)),
            trivial_s,
            5,
        ),
        (
            f"64 tied, slowest of {len(SEEDS)} seeds, to a trivial file",
            max(map(whole_process_s, seeded)),
            trivial_s,
            5,
        ),
    ]
    for name, taken_s, baseline_s, most in rows:
        print(
            f"{name:48}{taken_s:6.2f} s / {baseline_s:.2f} s = {taken_s / baseline_s:4.1f} (at most {most})"
        )
    return int(any(taken_s > most * baseline_s for _, taken_s, baseline_s, most in rows))


if __name__ == "__main__":
    sys.exit(main())
