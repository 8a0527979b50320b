"""What a comparison holds, as `clockfall compare --json` prints it."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from app.reports.what_if.changes import SignedKilowatts
from clearing.cfd.quantities import Capacity, Impact, Mills
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, SignedPence

T = TypeVar("T")
Fate = Literal["gained", "lost", "altered"]


@record
class Caution:
    code: Literal["rounds_never_run", "announcements_differ", "disqualified_bidder", "bids_never_invited"]
    detail: str


@record
class CapacityOutcome:
    cleared: bool
    round: int
    price_pence: Pence | None
    capacity_kw: Kilowatts
    annual_cost_pence: Pence
    winners: int


@record
class CapacityDifference:
    # None unless both clear.
    price_pence: SignedPence | None
    capacity_kw: SignedKilowatts
    annual_cost_pence: SignedPence


@record
class Agreement:
    capacity_kw: Kilowatts
    years: int


@record
class CapacityWinner:
    id: str
    company: str
    change: Fate
    before: Agreement | None
    after: Agreement | None


@record
class CapacityComparison:
    changes: tuple[str, ...]
    before: CapacityOutcome
    after: CapacityOutcome
    difference: CapacityDifference
    winners: tuple[CapacityWinner, ...]
    warnings: tuple[Caution, ...]
    type: Literal["capacity"] = "capacity"
    version: int = 1


@record
class CfdOutcome:
    capacity_kw: Capacity
    impact_pence: Impact
    winners: int


@record
class CfdDifference:
    capacity_kw: SignedKilowatts
    impact_pence: Annotated[dict[str, SignedPence], Field(alias="budget_impact_gbp")]


@record
class CfdPrice:
    pot: str
    name: str
    # None where that auction is not held, or nobody wins in it.
    before: Mills | None
    after: Mills | None


@record
class Contract:
    capacity_kw: Capacity
    strike_price_mills: Annotated[Mills, Field(alias="strike_price")]
    delivery_year: str


@record
class CfdWinner:
    id: str
    company: str
    change: Fate
    before: Contract | None
    after: Contract | None


@record
class CfdComparison:
    changes: tuple[str, ...]
    before: CfdOutcome
    after: CfdOutcome
    difference: CfdDifference
    prices: tuple[CfdPrice, ...]
    winners: tuple[CfdWinner, ...]
    warnings: tuple[Caution, ...]
    type: Literal["cfd"] = "cfd"
    version: int = 1


Comparison = CapacityComparison | CfdComparison


def differences(
    before: Mapping[tuple[str, str], T], after: Mapping[tuple[str, str], T]
) -> Iterator[tuple[str, str, Fate, T | None, T | None]]:
    """Each is keyed by ID and company. Those that gain an award come first, then those that lose one."""
    yield from ((*key, "gained", None, after[key]) for key in sorted(after.keys() - before.keys()))
    yield from ((*key, "lost", before[key], None) for key in sorted(before.keys() - after.keys()))
    for key in sorted(before.keys() & after.keys()):
        if before[key] != after[key]:
            yield (*key, "altered", before[key], after[key])
