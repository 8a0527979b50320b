"""Where the clearing round settles: an exact match (Guidelines 3.7.2), or else net welfare (3.7.3)."""

from typing import NamedTuple

from clearing.capacity.demand_curve import demand_kw, integral_pence
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Method, NetWelfare, RankedBid
from clearing.capacity.supply_curve import SupplyCurve
from clearing.capacity.wording import EXPLANATIONS
from clearing.exact import round_half_up

_RULES = {
    "net_welfare": "Auction Guidelines 3.7.3",
    "no_overshoot": "Rule 5.9.4A",
    "marginal_welfare": "Rule 5.8.4",
}


class SupplyPoint(NamedTuple):
    price_pence: int
    capacity_kw: int
    bids_added_back: int


class Decision(NamedTuple):
    point: SupplyPoint
    method: Method
    rule: str
    explanation: str
    net_welfare: NetWelfare | None = None


def choose_point(
    parameters: CapacityParameters, supply: SupplyCurve, round_number: int, ranked: tuple[RankedBid, ...]
) -> Decision:
    floor_pence, cap_pence = parameters.floor_pence(round_number), parameters.cap_pence(round_number)
    # Table 7: the floor stands in when no bid is below the demand curve, and the cap when none is above.
    lower = SupplyPoint(floor_pence, supply.remaining_kw(floor_pence), 0)
    upper = SupplyPoint(cap_pence, supply.remaining_kw(cap_pence), len(ranked))
    if lower.capacity_kw == demand_kw(parameters.demand_curve, floor_pence):
        return _exact_match(lower)
    for bid in ranked:
        point = SupplyPoint(bid.price_pence, bid.supply_kw, bid.rank)
        if bid.supply_kw == bid.demand_kw:
            return _exact_match(point)
        if bid.supply_kw > bid.demand_kw:
            upper = point
            break
        lower = point
    return _weigh(parameters, lower, upper)


def _exact_match(point: SupplyPoint) -> Decision:
    explanation = EXPLANATIONS.say(
        "exact_match", capacity_kw=point.capacity_kw, price_pence=point.price_pence
    )
    return Decision(point, "exact_match", "Auction Guidelines 3.7.2", explanation)


def _weigh(parameters: CapacityParameters, lower: SupplyPoint, upper: SupplyPoint) -> Decision:
    (pl_pence, ql_kw, _), (ph_pence, qh_kw, _) = lower, upper
    benefit_pence = integral_pence(parameters.demand_curve, ql_kw, qh_kw)
    if parameters.clearing_rule == "marginal_welfare":
        cost_pence = ph_pence * (qh_kw - ql_kw)
    else:
        cost_pence = ph_pence * qh_kw - pl_pence * ql_kw
    balance_pence = benefit_pence - cost_pence
    working = NetWelfare(
        pl_pence=pl_pence,
        ql_kw=ql_kw,
        ph_pence=ph_pence,
        qh_kw=qh_kw,
        benefit_pence=round_half_up(benefit_pence),
        cost_pence=cost_pence,
        balance_pence=round_half_up(balance_pence),
        exact_balance=str(balance_pence / 100),
    )
    rule = _RULES[parameters.clearing_rule]
    if parameters.clearing_rule == "no_overshoot":
        explanation = EXPLANATIONS.say("net_welfare_off", pl_pence=pl_pence, ql_kw=ql_kw)
        return Decision(lower, "lower", rule, explanation, working)
    points = {"pl_pence": pl_pence, "ql_kw": ql_kw, "ph_pence": ph_pence, "qh_kw": qh_kw}
    sums = {**points, "benefit_pence": working.benefit_pence, "cost_pence": cost_pence}
    if balance_pence > 0:
        return Decision(upper, "upper", rule, EXPLANATIONS.say("upper_point", **sums), working)
    return Decision(lower, "lower", rule, EXPLANATIONS.say("lower_point", **sums), working)
