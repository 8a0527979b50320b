"""A mock that clears in a chosen round, whatever people bid (Guidelines 3.1).

The clearing is the real one. Robots stay in until that round and then leave, with enough made-up capacity to
keep every earlier round from clearing, and enough demand to take all that cannot be made to leave.
"""

from dataclasses import replace
from itertools import count, islice

from app.capacity.robots import exit_prices_pence
from clearing.capacity.demand_curve import demand_kw
from clearing.capacity.offer import Cmu
from clearing.groups import group_by_company
from clearing.refusal import Refusal
from clock.capacity.auction_file import CapacityFile

_MADE_UP_CMUS = 20


def scripted(file: CapacityFile, round_number: int) -> CapacityFile:
    parameters, group_of = file.parameters, group_by_company(file.groups)
    if round_number > parameters.last_round:
        raise Refusal("invalid_value", f"clear_in_round: this auction has {parameters.last_round} rounds.")
    robots, robots_kw, may_stay_kw = set(file.robots), 0, 0
    for cmu in file.units:
        is_robots = group_of.get(cmu.company, cmu.company) in robots
        robots_kw += cmu.capacity_kw if is_robots else 0
        if not (is_robots and exit_prices_pence(parameters, cmu, round_number)):
            may_stay_kw += max(
                cmu.capacity_kw, cmu.pre_refurbishment.capacity_kw if cmu.pre_refurbishment else 0
            )
    more_kw = max(0, may_stay_kw - demand_kw(parameters.demand_curve, parameters.floor_pence(round_number)))
    curve = tuple(
        replace(point, capacity_kw=point.capacity_kw + more_kw) for point in parameters.demand_curve
    )
    lacking_kw = demand_kw(curve, parameters.cap_pence(round_number)) + 1 - robots_kw
    made_up = _made_up(file, lacking_kw) if lacking_kw > 0 and round_number > 1 else ()
    return replace(
        file,
        parameters=replace(parameters, demand_curve=curve),
        units=(*file.units, *made_up),
        robots=(*file.robots, *{cmu.company for cmu in made_up}),
        robots_exit_round=round_number,
    )


def _made_up(file: CapacityFile, least_kw: int) -> tuple[Cmu, ...]:
    taken = {
        *(name for cmu in file.units for name in (cmu.cmu_id, cmu.company)),
        *(g.name for g in file.groups),
    }
    company = next(name for n in count(1) if (name := f"Practice Supply {n}") not in taken)
    ids = (name for n in count(1) if (name := f"PRACTICE-{n:02}") not in taken)
    each_kw = -(-least_kw // _MADE_UP_CMUS)
    return tuple(Cmu(cmu_id, company, each_kw, price_maker=True) for cmu_id in islice(ids, _MADE_UP_CMUS))
