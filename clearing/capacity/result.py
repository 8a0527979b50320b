"""What an auction ends with, and the working that leads there."""

from typing import Annotated, Literal

from clearing.capacity.parameters import ClearingRule
from clearing.capacity.wording import EXPLANATIONS
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, SignedPence

Method = Literal["exact_match", "lower", "upper"]


@record
class RankedBid:
    rank: int
    cmu_id: str
    price_pence: Pence
    capacity_kw: Kilowatts
    years: int
    lottery: str
    supply_kw: Kilowatts
    demand_kw: Kilowatts


@record
class NetWelfare:
    """Table 7's inputs, and what the upper point adds in a year. The sums are rounded only to be shown."""

    pl_pence: Pence
    ql_kw: Kilowatts
    ph_pence: Pence
    qh_kw: Kilowatts
    benefit_pence: SignedPence
    cost_pence: SignedPence
    balance_pence: SignedPence
    # In pounds, as a fraction. Its sign is what decides.
    exact_balance: str


@record
class Calculation:
    clearing_rule: ClearingRule
    rule: str
    explanation: Annotated[str, EXPLANATIONS]
    cap_pence: Pence
    floor_pence: Pence
    remaining_kw: Kilowatts
    demand_kw: Kilowatts
    ranked_bids: tuple[RankedBid, ...]
    bids_added_back: int
    lottery_decided: bool
    net_welfare: NetWelfare | None


@record
class Award:
    cmu_id: str
    company: str
    capacity_kw: Kilowatts
    years: int


@record
class Result:
    cleared: bool
    round: int
    method: Method | None
    price_pence: Pence | None
    capacity_kw: Kilowatts
    annual_cost_pence: Pence
    # None for an excess that was told only as being below the parameters' figure.
    announced_excess_kw: tuple[Kilowatts | None, ...]
    awards: tuple[Award, ...]
    calculation: Calculation
