"""How `clockfall clear` scales: python -m benchmarks.capacity_clearing

The target is a ratio to a baseline from the same run. The exit status is 1 if it is missed.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from benchmarks.cfd_allocation import best_s, hundredths
from clearing.documents import Document

MOST = 12


def auction_of(count: int) -> Document:
    """Every other CMU bids, and the auction clears about halfway down."""
    random = Random(count)
    units = [
        {
            "cmu_id": f"U{n}",
            "company": f"Company {n // 10}",
            "mw": hundredths(random.randint(100, 9900)),
            "price_maker": True,
        }
        for n in range(count)
    ]
    bids = [{"cmu_id": f"U{n}", "price": hundredths(random.randint(1, 7500))} for n in range(0, count, 2)]
    curve = [{"mw": str(count * 35), "price": "75"}, {"mw": str(count * 40), "price": "0"}]
    parameters = {"price_cap": "75", "decrement": "5", "price_taker_threshold": "25", "demand_curve": curve}
    return {"type": "capacity", "parameters": parameters, "units": units, "exit_bids": bids}


def clear_s(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "auction.json"
        path.write_text(json.dumps(auction_of(count)))
        command = [str(Path(sys.executable).with_name("clockfall")), "clear", "--json", str(path)]
        return best_s(lambda: subprocess.run(command, check=True, capture_output=True))


def main() -> int:
    start_up_s, small_s, large_s = clear_s(10), clear_s(10_000), clear_s(100_000)
    print(f"100,000 to 10,000: {large_s:.2f} s / {small_s:.2f} s = {large_s / small_s:.1f} (at most {MOST})")
    print(f"Less {start_up_s:.2f} s of start-up each: {(large_s - start_up_s) / (small_s - start_up_s):.1f}")
    return int(large_s > MOST * small_s)


if __name__ == "__main__":
    sys.exit(main())
