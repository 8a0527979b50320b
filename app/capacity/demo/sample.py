"""A made-up auction on any set of parameters, with CMUs of about the shape of the T-4 for 2027/28."""

import random
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from app.capacity.parameter_sets import PARAMETER_SETS
from clearing.capacity.offer import Cmu, PreRefurbishment
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.t1_term import is_cut
from clearing.documents import Document, read, write
from clearing.groups import Group

YOUR_COMPANY, _YOUR_SISTER_COMPANY = "Newcomer Energy", "Newcomer Storage"
_TREES = "Alder Ash Aspen Beech Birch Cedar Elm Hazel Holly Larch Maple Oak Pine Rowan Willow Yew"
# The prefix of the ID, how many, the least and most MW, the term, and whether it is a price maker.
_FLEET = (
    ("CCGT", 30, 600, 1000, 1, False),
    ("LINK", 8, 500, 1000, 1, False),
    ("HYDR", 50, 10, 110, 1, False),
    ("ENGN", 265, 3, 37, 1, False),
    ("BATT", 120, 2, 60, 15, True),
    ("PEAK", 25, 40, 200, 15, True),
    ("DSR", 55, 2, 60, 1, True),
)
_FLEETS_TARGET_KW = 44_000_000
_YOURS = (
    Cmu("NEW-BATTERY-1", _YOUR_SISTER_COMPANY, 48_500, True, 15),
    Cmu("NEW-BATTERY-2", _YOUR_SISTER_COMPANY, 21_250, True, 15),
    Cmu("NEW-CCGT", YOUR_COMPANY, 760_000, False),
    Cmu("NEW-DSR", YOUR_COMPANY, 12_000, True),
    Cmu("NEW-ENGINES", YOUR_COMPANY, 19_400, False),
    Cmu("NEW-PEAKER", YOUR_COMPANY, 285_000, True, 15),
    Cmu("NEW-REFURB", YOUR_COMPANY, 180_000, True, 3, PreRefurbishment(150_000, False)),
)
# A word of the ID, and the technology that it stands for.
_TECHNOLOGIES = {
    "CCGT": "Combined Cycle Gas Turbine",
    "REFURB": "Combined Cycle Gas Turbine",
    "LINK": "Interconnector",
    "HYDR": "Hydro",
    "ENG": "Reciprocating engines",
    "BATT": "Battery storage",
    "PEAK": "Open Cycle Gas Turbine",
    "DSR": "DSR",
}
_CATEGORIES = {
    "REFURB": "Refurbishing Generating CMU",
    "LINK": "Existing Interconnector CMU",
    "DSR": "Unproven DSR CMU",
}


class SampleAuction(NamedTuple):
    cmus: Sequence[Cmu]
    parameters: CapacityParameters
    about: str


def _described(cmu: Cmu) -> Cmu:
    word = next(word for word in _TECHNOLOGIES if word in cmu.cmu_id)
    usual = "New Build Generating CMU" if cmu.price_maker else "Existing Generating CMU"
    return replace(cmu, technology=_TECHNOLOGIES[word], category=_CATEGORIES.get(word, usual))


def generated_cmus() -> list[Cmu]:
    draw = random.Random(2027)
    companies = [f"{tree} {trade}" for tree in _TREES.split() for trade in ("Power", "Storage", "Flex")]
    cmus = [
        *_YOURS,
        *(
            Cmu(
                f"{kind}-{n:03}",
                draw.choice(companies),
                draw.randint(least * 1000, most * 1000),
                maker,
                years,
            )
            for kind, count, least, most, years, maker in _FLEET
            for n in range(1, count + 1)
        ),
    ]
    return [_described(cmu) for cmu in cmus]


def newcomers_group(cmus: Sequence[Cmu]) -> Group:
    """Among other CMUs than these, it has the first one's company alone."""
    companies = {cmu.company for cmu in cmus}
    if {YOUR_COMPANY, _YOUR_SISTER_COMPANY} <= companies:
        name, members = "Newcomer Group", [YOUR_COMPANY, _YOUR_SISTER_COMPANY]
    else:
        name, members = f"{cmus[0].company[:150]} group", [cmus[0].company]
    while name in companies:
        name += "*"
    return Group(name, tuple(members))


def sample_auction(set_name: str, units: Sequence[Cmu]) -> SampleAuction:
    """Made-up CMUs are sized to the set's demand curve. For someone's own, the curve is sized to them."""
    parameters = read(CapacityParameters, PARAMETER_SETS.figures(set_name))
    about = f"The parameters are {set_name}"
    if not units:
        about += ". The CMUs and bids are made up, because real bids are secret."
        return SampleAuction(_fleet_for(parameters), parameters, about)
    sized = _curve_for(parameters, units)
    about += "." if sized == parameters else ", with the demand curve scaled to these CMUs."
    return SampleAuction(units, sized, about)


def _fleet_for(parameters: CapacityParameters) -> list[Cmu]:
    """It has about as much to spare over this curve as it has over the one that it was made for."""
    points_kw = [point.capacity_kw for point in parameters.demand_curve]
    scale = Fraction(points_kw[len(points_kw) // 2], _FLEETS_TARGET_KW)

    def sized(cmu: Cmu) -> Cmu:
        before = cmu.pre_refurbishment
        return replace(
            cmu,
            capacity_kw=max(1, int(cmu.capacity_kw * scale)),
            pre_refurbishment=before and replace(before, capacity_kw=max(1, int(before.capacity_kw * scale))),
            years=1 if is_cut(parameters, cmu) else cmu.years,
        )

    return [sized(cmu) for cmu in generated_cmus()]


def _curve_for(parameters: CapacityParameters, cmus: Sequence[Cmu]) -> CapacityParameters:
    curve, offered_kw = parameters.demand_curve, sum(cmu.capacity_kw for cmu in cmus)
    least_kw = next((point.capacity_kw for point in curve if point.capacity_kw), 1)
    if least_kw < offered_kw < least_kw * 6 // 5:
        return parameters
    # Enough is sought at the cap for the price makers' exits to end the auction.
    takers_kw = sum(cmu.capacity_kw for cmu in cmus if not cmu.price_maker)
    scale = Fraction(min(offered_kw * 9 // 10, (offered_kw + takers_kw) // 2), least_kw)
    scaled = tuple(replace(point, capacity_kw=int(point.capacity_kw * scale)) for point in curve)
    return replace(parameters, demand_curve=scaled)


def auction_file(auction_id: str, sample: SampleAuction, start: datetime, speed: float) -> Document:
    cmus, terms = sample.cmus, sample.parameters.agreements
    lengths_s = {"first_round_s": 40, "round_s": 16, "recess_s": 3}
    timetable = {key: max(1, round(length_s / speed)) for key, length_s in lengths_s.items()}
    return {
        "type": "capacity",
        "id": auction_id,
        "name": f"Demo {terms.auction} capacity auction" if terms else "Demo capacity auction",
        "mock": True,
        "parameters": write(sample.parameters),
        "units": [write(cmu) for cmu in cmus],
        "groups": [write(newcomers_group(cmus))],
        "timetable": {"start": start.isoformat(), **timetable, "rounds_per_day": 15},
    }
