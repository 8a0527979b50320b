"""What a round ends with, and the steps that lead there. Sums are rounded to the penny only to be shown."""

from typing import Annotated, Literal

from pydantic import Field

from clearing.cfd.application import Phase
from clearing.cfd.framework import RuleSet
from clearing.cfd.quantities import Budget, Capacity, Impact, Mills, Price
from clearing.cfd.wording import Explanation
from clearing.documents import record
from clearing.exact import Pence

# "not_needed": the application won without this bid.
Outcome = Literal["successful", "unsuccessful", "not_needed", "withdrawn", "pending"]
Stage = Literal["valuation", "minimum", "general", "maximum"]
Action = Literal[
    "value",
    "award",
    "open",
    "strike_out",
    "accept",
    "reject",
    "tiebreak",
    "lottery",
    "hold",
    "confirm",
    "undo",
    "close_limit",
    "close_year",
    "close",
]


@record
class Award:
    id: str
    company: str
    pot: str
    technology: str
    capacity_kw: Capacity
    # None for a win without an auction.
    bid_price_mills: Annotated[Mills | None, Field(alias="bid_price")]
    strike_price_mills: Annotated[Mills, Field(alias="strike_price")]
    delivery_year: str
    phases: tuple[Phase, ...]
    impact_pence: Impact
    rule: str
    labels: tuple[str, ...] = ()


@record
class BidOutcome:
    id: str
    # From 1, the application's lowest price.
    number: int
    pot: str
    price_mills: Price
    capacity_kw: Capacity
    delivery_year: str
    default: bool
    outcome: Outcome
    reason: Explanation
    rule: str


@record
class BidReference:
    id: str
    # 0 stands for the application itself, at its administrative strike price.
    number: int


@record
class Step:
    pot: str
    stage: Stage
    # The minimum or maximum whose auction this is.
    limit: str | None
    action: Action
    bids: tuple[BidReference, ...]
    detail: Explanation
    rule: str
    # The pot's totals after the step, or what they would have been with the bids that it turns down.
    capacity_kw: Capacity
    impact_pence: Impact


@record
class PotNeed:
    """Rule 9's finding for one pot."""

    pot: str
    auction_needed: bool
    general_auction: bool
    minimum_auctions: tuple[str, ...]
    minima_without_auction: tuple[str, ...]
    maximum_only_auctions: tuple[str, ...]
    # The applications that the notice of auction goes to (Rule 10.3(b)).
    invited: tuple[str, ...]
    capacity_kw: Capacity
    impact_pence: Impact
    detail: Explanation
    rule: str


@record
class ClearingPrice:
    kind: Literal["general", "minimum", "maximum"]
    limit: str | None
    delivery_year: str | None
    price_mills: Price


@record
class PotResult:
    id: str
    # In the price base of the bids.
    budget_pence: Budget
    capacity_kw: Capacity
    clearing_prices: tuple[ClearingPrice, ...]
    need: PotNeed


@record
class CfdResult:
    rule_set: RuleSet
    capacity_kw: Capacity
    awards: tuple[Award, ...]
    impact_pence: Annotated[dict[str, dict[str, Pence]], Field(alias="budget_impact_gbp")]
    # Rule 23. These come on top of the budget, so the totals leave them out.
    late_awards: tuple[Award, ...]
    pots: tuple[PotResult, ...]
    bids: tuple[BidOutcome, ...]
    lottery_decided: bool
    trace: tuple[Step, ...]
    type: Literal["cfd"] = "cfd"
