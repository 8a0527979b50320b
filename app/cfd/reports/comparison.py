"""What a comparison of CfD rounds holds, and its rows on a terminal."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from app.reports.what_if.changes import SignedKilowatts
from app.reports.what_if.comparison import Caution, ComparisonRow, Fate, comparison_row
from clearing.cfd.quantities import Capacity, Impact, Mills, capacity_text, price_text
from clearing.documents import record
from clearing.exact import SignedPence, pounds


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


def comparison_rows(found: CfdComparison) -> Iterator[ComparisonRow]:
    for price in found.prices:
        yield comparison_row(
            f"Pot {price.pot}, {price.name} price per MWh", price.before, price.after, price_text
        )
    yield comparison_row("Capacity", found.before.capacity_kw, found.after.capacity_kw, capacity_text)
    for year, pence in found.before.impact_pence.items():
        yield comparison_row(f"Budget impact in {year}", pence, found.after.impact_pence[year], pounds)


def award_text(award: Contract) -> str:
    return (
        f"{capacity_text(award.capacity_kw)} at {price_text(award.strike_price_mills)}, {award.delivery_year}"
    )
