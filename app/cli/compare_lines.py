"""A comparison in words and tables."""

from collections import Counter
from collections.abc import Callable, Iterator

from app.cli.output import ROWS_SHOWN, some_of, table
from app.reports.what_if.comparison import Agreement, CapacityComparison, CfdComparison, Comparison, Contract
from app.reports.words import counted
from clearing.cfd.quantities import capacity_text, price_text
from clearing.exact import megawatts, pounds

Row = tuple[str, str, str, str]


def comparison_lines(found: Comparison, *, every_row: bool) -> Iterator[str]:
    yield from (f"What if: {change}" for change in found.changes)
    yield from (f"\nWarning: {caution.detail}" for caution in found.warnings)
    yield ""
    rows = _capacity_rows(found) if isinstance(found, CapacityComparison) else _cfd_rows(found)
    winners = _row("Winners", found.before.winners, found.after.winners, "{:,}".format)
    yield from table(("", ">As it was", ">What if", ">Change"), (*rows, winners))
    if not found.winners:
        yield "\nThe same bidders win the same awards."
        return
    shown, fates = (
        found.winners if every_row else found.winners[:ROWS_SHOWN],
        Counter(w.change for w in found.winners),
    )
    tally = ", ".join(f"{count:,} {fate}" for fate, count in fates.items())
    yield f"\nAwards: {tally}{some_of(len(shown), len(found.winners))}"
    changed = ((w.change, w.id, w.company, _award(w.before), _award(w.after)) for w in shown)
    yield from table(("Change", "ID", "Company", "As it was", "What if"), changed)


def _row(label: str, before: int | None, after: int | None, text: Callable[[int], str]) -> Row:
    change = "" if before is None or after is None else "none"
    if before is not None and after is not None and before != after:
        change = ("+" if after > before else "-") + text(abs(after - before))
    return label, "none" if before is None else text(before), "none" if after is None else text(after), change


def _capacity_rows(found: CapacityComparison) -> Iterator[Row]:
    before, after = found.before, found.after
    was, now = (f"in round {each.round}" if each.cleared else "no" for each in (before, after))
    yield "Clears", was, now, ""
    yield _row("Price per kW per year", before.price_pence, after.price_pence, pounds)
    yield _row("Capacity", before.capacity_kw, after.capacity_kw, megawatts)
    yield _row("Cost a year", before.annual_cost_pence, after.annual_cost_pence, pounds)


def _cfd_rows(found: CfdComparison) -> Iterator[Row]:
    for price in found.prices:
        yield _row(f"Pot {price.pot}, {price.name} price per MWh", price.before, price.after, price_text)
    yield _row("Capacity", found.before.capacity_kw, found.after.capacity_kw, capacity_text)
    for year, pence in found.before.impact_pence.items():
        yield _row(f"Budget impact in {year}", pence, found.after.impact_pence[year], pounds)


def _award(award: Agreement | Contract | None) -> str:
    if isinstance(award, Contract):
        price = price_text(award.strike_price_mills)
        return f"{capacity_text(award.capacity_kw)} at {price}, {award.delivery_year}"
    return f"{megawatts(award.capacity_kw)} for {counted(award.years, 'year')}" if award else "none"
