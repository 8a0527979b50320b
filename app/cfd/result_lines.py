"""A CfD result in words and tables."""

from collections.abc import Iterator, Sequence

from app.terminal.output import ROWS_SHOWN, some_of, table
from clearing.cfd.application import labelled
from clearing.cfd.quantities import capacity_text, price_text
from clearing.cfd.result import Award, CfdResult, PotResult
from clearing.exact import pounds


def cfd_report(result: CfdResult, *, every_row: bool) -> Iterator[str]:
    yield f"{len(result.awards):,} applications win, with {capacity_text(result.capacity_kw)} in all."
    if result.lottery_decided:
        yield "The lottery decided a tie."
    for pot in result.pots:
        yield from _pot(pot, result.impact_pence[pot.id])
    yield from _awards("Awards", result.awards, every_row)
    yield from _awards("Awards on appeal, outside the budget", result.late_awards, every_row)
    if lost := [bid for bid in result.bids if bid.outcome == "unsuccessful"]:
        shown = lost if every_row else lost[:ROWS_SHOWN]
        yield f"\nUnsuccessful bids{some_of(len(shown), len(lost))}"
        rows = (
            (b.id, price_text(b.price_mills), capacity_text(b.capacity_kw), b.rule, b.reason) for b in shown
        )
        yield from table(("Application", ">Price", ">Capacity", "Rule", "Reason"), rows)
    yield ""


def _pot(pot: PotResult, used_pence: dict[str, int]) -> Iterator[str]:
    yield f"\nPot {pot.id}: {capacity_text(pot.capacity_kw)}. {pot.need.detail} ({pot.need.rule})"
    for price in pot.clearing_prices:
        which = " ".join(filter(None, (price.kind, price.limit, price.delivery_year)))
        yield f"  Clearing price, {which}: {price_text(price.price_mills)} per MWh"
    rows = ((year, pounds(used), pounds(pot.budget_pence.get(year, 0))) for year, used in used_pence.items())
    yield from table(("Year", ">Used", ">Budget"), rows)


def _awards(title: str, awards: Sequence[Award], every_row: bool) -> Iterator[str]:
    if shown := awards if every_row else awards[:ROWS_SHOWN]:
        yield f"\n{title}{some_of(len(shown), len(awards))}"
        yield from table(
            ("Application", "Company", "Technology", ">Capacity", ">Strike price", "Delivery year"),
            (
                (
                    a.id,
                    a.company,
                    labelled(a.technology, a.labels),
                    capacity_text(a.capacity_kw),
                    price_text(a.strike_price_mills),
                    a.delivery_year,
                )
                for a in shown
            ),
        )
