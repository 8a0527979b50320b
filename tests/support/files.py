"""Small auction files, and the way to the reference folder."""

import json
from pathlib import Path

import pytest

from tests.support.clocks import NINE_O_CLOCK

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

# Demand is 1,000 MW at £75, 1,200 MW at £50 and 1,400 MW at £0.
PARAMETERS = {
    "price_cap": "75",
    "decrement": "5",
    "price_taker_threshold": "25",
    "excess_rounding_mw": "100",
    "demand_curve": [
        {"mw": "1000", "price": "75"},
        {"mw": "1200", "price": "50"},
        {"mw": "1400", "price": "0"},
    ],
}
# 1,580 MW in all.
UNITS = [
    {"cmu_id": "A1", "company": "Alder", "mw": "300", "price_maker": True, "years": 15},
    {"cmu_id": "A2", "company": "Alder", "mw": "400", "price_maker": False},
    {
        "cmu_id": "A3",
        "company": "Alder",
        "mw": "180",
        "price_maker": True,
        "years": 3,
        "pre_refurbishment": {"mw": "150", "price_maker": False},
    },
    {"cmu_id": "B1", "company": "Birch", "mw": "250", "price_maker": True},
    {"cmu_id": "B2", "company": "Birch", "mw": "250", "price_maker": True},
    {"cmu_id": "C1", "company": "Cedar", "mw": "200", "price_maker": False},
]


def capacity_file(**changes):
    file = {"type": "capacity", "id": "t4", "parameters": PARAMETERS, "units": UNITS}
    return {**file, "timetable": {"start": NINE_O_CLOCK.isoformat()}, **changes}


def shared_json(name):
    if not (SHARED / name).exists():
        pytest.skip("the reference folder is not beside this checkout")
    return json.loads((SHARED / name).read_text())
