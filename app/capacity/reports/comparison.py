"""What a comparison of capacity auctions holds, and its rows on a terminal."""

from collections.abc import Iterator
from typing import Literal

from app.reports.what_if.changes import SignedKilowatts
from app.reports.what_if.comparison import Caution, ComparisonRow, Fate, comparison_row
from app.reports.words import counted
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, SignedPence, megawatts, pounds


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


def comparison_rows(found: CapacityComparison) -> Iterator[ComparisonRow]:
    before, after = found.before, found.after
    was, now = (f"in round {each.round}" if each.cleared else "no" for each in (before, after))
    yield "Clears", was, now, ""
    yield comparison_row("Price per kW per year", before.price_pence, after.price_pence, pounds)
    yield comparison_row("Capacity", before.capacity_kw, after.capacity_kw, megawatts)
    yield comparison_row("Cost a year", before.annual_cost_pence, after.annual_cost_pence, pounds)


def award_text(award: Agreement) -> str:
    return f"{megawatts(award.capacity_kw)} for {counted(award.years, 'year')}"
