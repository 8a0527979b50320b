"""How a round ends: whether it clears (Rule 5.8.2), and what is announced if not (Guidelines 3.6.5)."""

from fractions import Fraction
from typing import NamedTuple

from clearing.capacity.demand_curve import demand_kw
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.supply_curve import SupplyCurve
from clearing.exact import round_half_up


class RoundEnd(NamedTuple):
    number: int
    remaining_kw: int
    demand_kw: int
    # None if it is told only as being below `excess_below_kw`.
    announced_excess_kw: int | None
    clears: bool
    is_last: bool


def end_of_round(parameters: CapacityParameters, supply: SupplyCurve, number: int) -> RoundEnd:
    floor_pence, step_kw = parameters.floor_pence(number), parameters.excess_rounding_kw
    remaining_kw = supply.remaining_kw(floor_pence)
    sought_kw = demand_kw(parameters.demand_curve, floor_pence)
    excess_kw = remaining_kw - sought_kw
    is_small = excess_kw < parameters.excess_below_kw
    announced_kw = None if is_small else round_half_up(Fraction(excess_kw, step_kw)) * step_kw
    clears = remaining_kw <= sought_kw
    return RoundEnd(number, remaining_kw, sought_kw, announced_kw, clears, clears or floor_pence == 0)
