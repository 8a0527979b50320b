"""How settling a year scales with its agreements: python -m benchmarks.settlement

Each target is a ratio to a baseline from the same run. The exit status is 1 if one is missed.
"""

import gc
import sys
import time
from datetime import date, timedelta
from random import Random

from clearing.documents import Document, write
from clearing.exact import decimal_text
from settlement import read_year_file, settle

FEW, MANY, MOST_RATIO = 561, 5610, 12
STRESS_DAYS = [date(2024, 11, 5) + timedelta(weeks=2 * count) for count in range(10)]
PERIODS = range(31, 41)


def year_of(count: int, *, metered: bool) -> Document:
    random = Random(count)
    sizes_kw = {f"U{number}": random.randint(1000, 400_000) for number in range(count)}

    def row(cmu_id: str) -> Document:
        owed_kwh = sizes_kw[cmu_id] * random.randint(40, 50) // 100
        delivered = decimal_text(random.choice([0, owed_kwh, random.randint(0, 2 * owed_kwh)]), 3)
        given = {} if metered else {"alfco_mwh": decimal_text(owed_kwh, 3)}
        return {"cmu_id": cmu_id, "delivered_mwh": delivered, **given}

    t4 = {"auction": "T-4", "price": "18.00", "base_winter": "2019/20"}
    months = [f"{year}-{month:02}" for year in range(2019, 2025) for month in range(1, 13)]
    return {
        "delivery_year": "2024/25",
        "agreements": [
            {"cmu_id": cmu_id, "provider": f"Company {number // 5}", "mw": decimal_text(size_kw, 3)}
            | (t4 if number % 4 else {"auction": "T-1", "price": "35.79"})
            for number, (cmu_id, size_kw) in enumerate(sizes_kw.items())
        ],
        "cpi": {month: decimal_text(1060 + 4 * index, 1) for index, month in enumerate(months)},
        "demand_gwh": {month: str(random.randint(16_000, 25_000)) for month in months},
        "warnings": [f"{day}T09:00:00+00:00" for day in STRESS_DAYS],
        "stress_periods": [
            {"date": str(day), "period": period, "load_reduction_mwh": "500", "units": [*map(row, sizes_kw)]}
            for day in STRESS_DAYS
            for period in PERIODS
        ],
    }


def seconds(document: Document) -> float:
    """Reading the document, settling it and writing the result, with the collector off as in the command."""
    gc.collect()
    gc.disable()
    started = time.process_time()
    write(settle(read_year_file(document), working=False))
    taken = time.process_time() - started
    gc.enable()
    return taken


def main() -> int:
    missed = False
    for name, metered in (("obligations given", False), ("obligations from metering", True)):
        few, many = year_of(FEW, metered=metered), year_of(MANY, metered=metered)
        # In turn, so that a busy spell on the machine falls on both.
        runs = [(seconds(few), seconds(many)) for _ in range(3)]
        few_s, many_s = map(min, zip(*runs, strict=True))
        missed |= many_s > MOST_RATIO * few_s
        ratio = f"{many_s:6.2f} s / {few_s:.2f} s = {many_s / few_s:4.1f} (at most {MOST_RATIO})"
        print(f"{MANY:,} agreements to {FEW}, {name:26}{ratio}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
