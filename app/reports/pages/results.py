"""The published results as a page (Guidelines 3.5.2 and 3.5.3). It is given only what is public."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from app.reports.pages.cfd_sections import budget_by_year
from app.reports.pages.layout import (
    Aside,
    Bar,
    Block,
    Cell,
    Code,
    Facts,
    Figures,
    Notice,
    Page,
    Section,
    Table,
    section,
    table_or,
)
from app.reports.words import counted, spelt_out
from app.visibility.published import FEWEST_CMUS, FEWEST_COMPANIES
from app.visibility.published_shapes import CapacityResults, CfdAward, CfdResults, Group, Published
from clearing.cfd.quantities import capacity_text, price_text
from clearing.exact import megawatts, pounds

_PROVISIONAL = Notice(
    "warn",
    "These results are provisional.",
    "They are not a notice of any capacity agreement. Each bidder is told of its own awards, and the final"
    " results will list them all.",
)


def results_page(results: Published) -> Page:
    auction = results.auction
    if isinstance(results, CfdResults):
        about, lead, sections = f"CfD round {auction.id}.", list(_cfd_lead(results)), _cfd_sections(results)
    else:
        about = f"Capacity auction {auction.id}."
        lead, sections = list(_capacity_lead(results)), _capacity_sections(results)
    return Page(
        f"{results.stage.capitalize()} results", auction.name, about, auction.mock, lead, list(sections)
    )


def _rounded(capacity_kw: int) -> str:
    return megawatts(capacity_kw).replace(".000 ", " ")


def _breakdown(
    by: str, groups: Sequence[Group], text: Callable[[int], str], name: Callable[[str], str] = str
) -> Iterator[Block]:
    if not groups:
        return
    most_kw, total_kw = max(g.capacity_kw for g in groups), sum(g.capacity_kw for g in groups)
    rows: list[Sequence[Cell]] = [
        (
            name(group.name),
            *([] if group.awards is None else [f"{group.awards:,}"]),
            text(group.capacity_kw),
            f"{group.capacity_kw / (total_kw or 1):.{0 if group.awards is None else 1}%}",
            Bar(group.capacity_kw, most_kw),
        )
        for group in groups
    ]
    counts = [] if groups[0].awards is None else [">Awards"]
    yield Table(f"By {by}", (by.capitalize(), *counts, ">Capacity", ">Share", "*Chart"), rows)


def _seed(seed: str) -> Section:
    said = "Anyone can check this seed against the SHA-256 that was published when the auction was created."
    return section("lottery", "Lottery", [said, Facts([("Seed", Code(seed))])])


def _capacity_lead(results: CapacityResults) -> Iterator[Block]:
    if results.stage == "provisional":
        yield _PROVISIONAL
    if results.price_pence is None:
        yield Notice(
            "info", "The auction did not clear.", "Supply exceeded demand at £0.00, so nothing is awarded."
        )
        return
    figures = [("Clearing price", pounds(results.price_pence), f"per kW per year, in round {results.round}")]
    if results.capacity_kw is None or results.annual_cost_pence is None:
        yield Figures(figures)
        yield "With so few CMUs, the capacity and the cost would tell who has won. They follow when final."
    elif step_kw := results.total_rounding_kw:
        figures.append(("Capacity", _rounded(results.capacity_kw), f"to the nearest {_rounded(step_kw)}"))
        yield Figures(
            [*figures, ("Total cost", pounds(results.annual_cost_pence), "a year, at that capacity")]
        )
    else:
        source = "awarded" if results.awards is None else f"from {counted(len(results.awards), 'CMU')}"
        figures.append(("Capacity", megawatts(results.capacity_kw), source))
        yield Figures([*figures, ("Total cost", pounds(results.annual_cost_pence), "a year")])


def _capacity_sections(results: CapacityResults) -> Iterator[Section]:
    step_kw = results.group_rounding_kw

    def text(capacity_kw: int) -> str:
        if step_kw is None:
            return megawatts(capacity_kw)
        return _rounded(capacity_kw) if capacity_kw else f"Under {_rounded(max(1, step_kw // 2))}"

    blocks = [
        *_breakdown("technology", results.by_technology, text),
        *_breakdown("category", results.by_category, text),
        *_breakdown("term", results.by_term, text),
    ]
    if step_kw:
        said = (
            f"To keep each CMU's outcome private, these figures are rounded to {_rounded(step_kw)}."
            f" A group is named only if at least {FEWEST_CMUS} CMUs from {FEWEST_COMPANIES} companies entered"
            " in it, and no CMU is half of it. A breakdown with no such group is left out."
        )
        blocks.append(Aside(said))
    if blocks:
        yield section("breakdown", "Capacity awarded", blocks)
    if results.awards:
        rows = [
            (a.cmu_id, a.company, a.technology, a.category, megawatts(a.capacity_kw), str(a.years))
            for a in results.awards
        ]
        headings = ("CMU", "Company", "Technology", "Category", ">Capacity", ">Years")
        yield section("awards", "Awards", [Table("Every CMU that is awarded an agreement", headings, rows)])
    if results.lottery_seed:
        yield _seed(results.lottery_seed)


def _price_range(prices_mills: Sequence[int]) -> str:
    return " to ".join(map(price_text, sorted({min(prices_mills), max(prices_mills)})))


def _cfd_lead(results: CfdResults) -> Iterator[Block]:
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


def _cfd_awards(caption: str, awards: Sequence[CfdAward]) -> Table:
    rows = [
        (
            *(
                award.id,
                award.company,
                award.pot,
                spelt_out(award.technology),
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


def _cfd_sections(results: CfdResults) -> Iterator[Section]:
    prices_mills: dict[tuple[str, str], list[int]] = {}
    for award in results.awards:
        prices_mills.setdefault((award.technology, award.delivery_year), []).append(award.strike_price_mills)
    if rows := [
        (spelt_out(key[0]), key[1], _price_range(mills)) for key, mills in sorted(prices_mills.items())
    ]:
        prices = Table("By technology and delivery year", ("Technology", "Delivery year", ">Per MWh"), rows)
        yield section("prices", "Strike prices", [prices])
        blocks = [
            *_breakdown("technology", results.by_technology, capacity_text, spelt_out),
            *_breakdown("pot", results.by_pot, capacity_text),
            *_breakdown("delivery year", results.by_delivery_year, capacity_text),
        ]
        yield section("breakdown", "Capacity awarded", blocks)
    budgets = [budget_by_year(f"Pot {pot.id}", pot.impact_pence, pot.budget_pence) for pot in results.pots]
    if len(budgets) > 1:
        budget_pence = sum((Counter(pot.budget_pence) for pot in results.pots), Counter[str]())
        budgets.insert(0, budget_by_year("All pots", results.impact_pence, budget_pence))
    yield section("cost", "Cost against the budget", budgets)
    lists = [
        table_or("No application succeeded.", _cfd_awards("Every successful application", results.awards))
    ]
    if results.late_awards:
        lists.append(
            _cfd_awards("Awards on appeal, outside the budget and the totals (Rule 23)", results.late_awards)
        )
    yield section("awards", "Awards", lists)
    yield _seed(results.lottery_seed)
