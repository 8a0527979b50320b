"""The auction parameters (Guidelines Table 2), and the rounds that follow from them."""

from typing import Literal

from clearing.capacity.agreement_terms import AgreementTerms
from clearing.capacity.demand_curve import CurvePoint, check_curve
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, bad_value

ClearingRule = Literal["net_welfare", "no_overshoot", "marginal_welfare"]

MOST_ROUNDS = 1000


@record
class CapacityParameters:
    price_cap_pence: Pence
    decrement_pence: Pence
    price_taker_threshold_pence: Pence
    demand_curve: tuple[CurvePoint, ...]
    excess_rounding_kw: Kilowatts = 1_000_000
    clearing_rule: ClearingRule = "net_welfare"
    # They take no part in clearing. Without them, the result cannot enter the register.
    agreements: AgreementTerms | None = None
    # A smaller excess is announced only as being below this. With zero, every excess is rounded.
    excess_below_kw: Kilowatts = 0

    def __post_init__(self) -> None:
        if min(self.price_cap_pence, self.decrement_pence, self.excess_rounding_kw) <= 0:
            raise bad_value("invalid_value", "price_cap, decrement and excess_rounding_mw must be above zero")
        if self.price_taker_threshold_pence > self.price_cap_pence:
            raise bad_value("invalid_value", "price_taker_threshold must not be above price_cap")
        if self.last_round > MOST_ROUNDS:
            raise bad_value(
                "limit_exceeded", f"this decrement needs more than the limit of {MOST_ROUNDS:,} rounds"
            )
        check_curve(self.demand_curve, self.price_cap_pence)

    @property
    def last_round(self) -> int:
        return -(-self.price_cap_pence // self.decrement_pence)

    def cap_pence(self, round_number: int) -> int:
        return max(0, self.price_cap_pence - (round_number - 1) * self.decrement_pence)

    def floor_pence(self, round_number: int) -> int:
        return self.cap_pence(round_number + 1)

    def round_of(self, price_pence: int | None) -> int | None:
        """The round with floor < price <= cap. A price of zero is in none."""
        if not price_pence:
            return None
        return (self.price_cap_pence - price_pence) // self.decrement_pence + 1
