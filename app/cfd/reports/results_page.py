"""A CfD round's published results as a page. It is given only what is public."""

from collections import Counter
from collections.abc import Iterator, Sequence

from app.cfd.reports.published import CfdAward, CfdResults
from app.cfd.reports.sections import budget_by_year
from app.reports.pages.layout import (
    Aside,
    Block,
    Figures,
    Page,
    Section,
    Table,
    section,
    table_or,
)
from app.reports.pages.results import breakdown, lottery_section, published_page
from app.reports.words import counted, spelt_out
from clearing.cfd.application import labelled
from clearing.cfd.quantities import capacity_text, price_text
from clearing.exact import pounds


def results_page(results: CfdResults) -> Page:
    return published_page("CfD round", results.stage, results.auction, _lead(results), _sections(results))


def _price_range(prices_mills: Sequence[int]) -> str:
    return " to ".join(map(price_text, sorted({min(prices_mills), max(prices_mills)})))


def _lead(results: CfdResults) -> Iterator[Block]:
    year = max(results.impact_pence, key=results.impact_pence.__getitem__)
    prices_mills = [award.strike_price_mills for award in results.awards]
    yield Figures(
        [
            *([("Strike price", _price_range(prices_mills), "per MWh")] if prices_mills else []),
            (
                "Capacity",
                capacity_text(results.capacity_kw),
                f"from {counted(len(results.awards), 'project')}",
            ),
            ("Budget impact", pounds(results.impact_pence[year]), f"in {year}, its highest year"),
        ]
    )
    yield Aside("Prices and sums are in the price base of the bids.")


def _technology_name(award: CfdAward) -> str:
    """With its label, which can give one technology two prices."""
    return labelled(spelt_out(award.technology), award.labels)


def _awards(caption: str, awards: Sequence[CfdAward]) -> Table:
    rows = [
        (
            *(
                award.id,
                award.company,
                award.pot,
                _technology_name(award),
                capacity_text(award.capacity_kw),
            ),
            *(price_text(award.strike_price_mills), award.delivery_year),
        )
        for award in awards
    ]
    return Table(
        caption,
        ("Project", "Company", "Pot", "Technology", ">Capacity", ">Strike price", "Delivery year"),
        rows,
    )


def _sections(results: CfdResults) -> Iterator[Section]:
    prices_mills: dict[tuple[str, str], list[int]] = {}
    for award in results.awards:
        key = _technology_name(award), award.delivery_year
        prices_mills.setdefault(key, []).append(award.strike_price_mills)
    if rows := [(*key, _price_range(mills)) for key, mills in sorted(prices_mills.items())]:
        prices = Table("By technology and delivery year", ("Technology", "Delivery year", ">Per MWh"), rows)
        yield section("prices", "Strike prices", [prices])
        blocks = [
            *breakdown("technology", results.by_technology, capacity_text, spelt_out),
            *breakdown("pot", results.by_pot, capacity_text),
            *breakdown("delivery year", results.by_delivery_year, capacity_text),
        ]
        yield section("breakdown", "Capacity awarded", blocks)
    budgets = [budget_by_year(f"Pot {pot.id}", pot.impact_pence, pot.budget_pence) for pot in results.pots]
    if len(budgets) > 1:
        budget_pence = sum((Counter(pot.budget_pence) for pot in results.pots), Counter[str]())
        budgets.insert(0, budget_by_year("All pots", results.impact_pence, budget_pence))
    yield section("cost", "Cost against the budget", budgets)
    lists = [table_or("No application succeeded.", _awards("Every successful application", results.awards))]
    if results.late_awards:
        lists.append(
            _awards("Awards on appeal, outside the budget and the totals (Rule 23)", results.late_awards)
        )
    yield section("awards", "Awards", lists)
    yield lottery_section(results.lottery_seed)
