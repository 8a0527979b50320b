"""CfD files in which many bids are tied."""

import json
from datetime import date, timedelta
from pathlib import Path
from random import Random

from bidding.cfd.auction_file import read_cfd_file
from clearing.cfd.rule_09_need_for_auction import assess_need
from tests.cfd.rounds import YEARS

SEEDS = ("", *"abcdefghijklmnopqrs")
# `tie_beyond_the_usual_limit` finishes at this multiple of the limit.
SUFFICIENT_MULTIPLE = 2
_TECHNOLOGIES = ("solar_pv", "onshore_wind", "remote_island_wind", "hydro", "landfill_gas")


def tie_of_64():
    """Three technologies with AR5's sizes and dates, under a budget that binds in three years."""
    return json.loads((Path(__file__).with_name("faults") / "tie-of-64.json").read_text())


def _tied(number, technology, hundredths_mw, start):
    mw = f"{hundredths_mw // 100}.{hundredths_mw % 100:02}"
    return {
        "id": f"A{number}",
        "company": "C",
        "technology": technology,
        "phases": [{"mw": mw, "window_start": str(start)}],
        "bids": [{"price": "47.00"}],
    }


def _file(applications, budgets_gbp, **terms):
    budget_gbp = dict(zip(YEARS, budgets_gbp, strict=True))
    pot = {"id": "1", "technologies": list(_TECHNOLOGIES), "budget_gbp": budget_gbp, **terms}
    return {"type": "cfd", "framework": "ar5", "pots": [pot], "applications": applications}


def tie_beyond_the_usual_limit():
    """It stops at once under the usual limit, because its 577 bids pass a bound on memory.

    All but one win. The loser is A0, which is the smallest by 0.01 MW.
    """
    sizes = [19_999] + [20_000] * 576
    applications = [_tied(number, "solar_pv", size, date(2027, 4, 1)) for number, size in enumerate(sizes)]
    return _file(applications, [10**10] * len(YEARS), capacity_cap={"mw": 576 * 200})


def varied_tie(number):
    """From 64 to 80 bids in one to five technologies, under a stepped budget and perhaps a capacity cap."""
    random = Random(number)
    technologies, sizes = _TECHNOLOGIES[: 1 + number % 5], []
    applications = []
    for place in range(random.randint(64, 80)):
        sizes.append(random.randint(501, 4999))
        start = date(2025, 4, 1) + timedelta(
            random.choice([0, 365, 730, 1095, *random.sample(range(1095), 4)])
        )
        applications.append(_tied(place, random.choice(technologies), sizes[-1], start))
    # Rule 9 values at the administrative strike price, which for solar is the price bid.
    as_solar = read_cfd_file(_file([each | {"technology": "solar_pv"} for each in applications], [0] * 5))
    impacts_pence = list(assess_need(as_solar.notice, as_solar.applications)[0].impact_pence.values())
    percent = random.randint(30, 80) * (1 if len(technologies) == 1 else 2)
    budgets_gbp = [pence * percent * random.randint(70, 200) // 10**6 for pence in impacts_pence[:3]]
    budgets_gbp += [impacts_pence[-1] * percent // 10**4] * 2
    cap = {"capacity_cap": {"mw": sum(sizes) * random.randint(25, 60) // 10**4}}
    return _file(applications, budgets_gbp, **(cap if random.random() < 0.4 else {}))
