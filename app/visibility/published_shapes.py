"""What published results hold, as their JSON form gives it."""

from typing import Annotated, Literal

from pydantic import Field

from clearing.cfd.quantities import Budget, Capacity, Impact, Mills
from clearing.documents import record
from clearing.exact import Kilowatts, Pence


@record
class Named:
    id: str
    name: str
    mock: bool


@record
class Group:
    name: str
    capacity_kw: Kilowatts
    # Not in provisional results: a count that equals the entrants' would tell of every one of them.
    awards: int | None


@record
class CapacityAward:
    cmu_id: str
    company: str
    technology: str
    category: str
    capacity_kw: Kilowatts
    years: int


@record
class CapacityResults:
    auction: Named
    stage: Literal["provisional", "final"]
    cleared: bool
    round: int
    price_pence: Pence | None
    # None where so few CMUs entered that even the total would tell who won.
    capacity_kw: Kilowatts | None = None
    annual_cost_pence: Pence | None = None
    total_rounding_kw: Kilowatts | None = None
    group_rounding_kw: Kilowatts | None = None
    by_technology: tuple[Group, ...] = ()
    by_category: tuple[Group, ...] = ()
    by_term: tuple[Group, ...] = ()
    awards: tuple[CapacityAward, ...] | None = None
    lottery_seed: str | None = None
    type: Literal["capacity"] = "capacity"
    version: int = 1


@record
class CfdAward:
    id: str
    company: str
    pot: str
    technology: str
    capacity_kw: Capacity
    strike_price_mills: Annotated[Mills, Field(alias="strike_price")]
    delivery_year: str


@record
class CfdPot:
    id: str
    capacity_kw: Capacity
    budget_pence: Budget
    impact_pence: Impact


@record
class CfdResults:
    auction: Named
    capacity_kw: Capacity
    impact_pence: Impact
    pots: tuple[CfdPot, ...]
    by_technology: tuple[Group, ...]
    by_pot: tuple[Group, ...]
    by_delivery_year: tuple[Group, ...]
    awards: tuple[CfdAward, ...]
    late_awards: tuple[CfdAward, ...]
    lottery_seed: str
    stage: Literal["final"] = "final"
    type: Literal["cfd"] = "cfd"
    version: int = 1


Published = CapacityResults | CfdResults
