"""A capacity auction's published results as a page. It is given only what is public."""

from collections.abc import Iterator, Sequence

from app.capacity.reports.published import FEWEST_CMUS, FEWEST_COMPANIES, CapacityAward, CapacityResults
from app.reports.pages.layout import (
    Aside,
    Block,
    Figures,
    Notice,
    Page,
    Section,
    Table,
    section,
)
from app.reports.pages.results import breakdown, lottery_section, published_page
from app.reports.words import counted
from clearing.exact import megawatts, pounds

_PROVISIONAL = Notice(
    "warn",
    "These results are provisional.",
    "They are not a notice of any capacity agreement. Each bidder is told of its own awards, and the final"
    " results will list them all.",
)


def results_page(results: CapacityResults) -> Page:
    return published_page(
        "Capacity auction", results.stage, results.auction, _lead(results), _sections(results)
    )


def _rounded(capacity_kw: int) -> str:
    return megawatts(capacity_kw).replace(".000 ", " ")


def _lead(results: CapacityResults) -> Iterator[Block]:
    if results.stage == "provisional":
        yield _PROVISIONAL
    if results.price_pence is None:
        yield Notice(
            "info", "The auction did not clear.", "Supply exceeded demand at £0.00, so nothing is awarded."
        )
        return
    figures = [("Clearing price", pounds(results.price_pence), f"per kW per year, in round {results.round}")]
    if results.entered_kw is not None:
        figures.append(("Capacity entered", megawatts(results.entered_kw), "before round 1"))
    if results.capacity_kw is None or results.annual_cost_pence is None:
        yield Figures(figures)
        later = " They follow when final." if results.stage == "provisional" else ""
        yield f"With so few CMUs, the capacity and the cost would tell who has won.{later}"
    elif step_kw := results.total_rounding_kw:
        figures.append(("Capacity", _rounded(results.capacity_kw), f"to the nearest {_rounded(step_kw)}"))
        yield Figures(
            [*figures, ("Total cost", pounds(results.annual_cost_pence), "a year, at that capacity")]
        )
    else:
        source = "awarded" if results.awards is None else f"from {counted(len(results.awards), 'CMU')}"
        figures.append(("Capacity", megawatts(results.capacity_kw), source))
        yield Figures([*figures, ("Total cost", pounds(results.annual_cost_pence), "a year")])


def _sections(results: CapacityResults) -> Iterator[Section]:
    step_kw = results.group_rounding_kw

    def text(capacity_kw: int) -> str:
        if step_kw is None:
            return megawatts(capacity_kw)
        return _rounded(capacity_kw) if capacity_kw else f"Under {_rounded(max(1, step_kw // 2))}"

    blocks = [
        *breakdown("technology", results.by_technology, text),
        *breakdown("category", results.by_category, text),
        *breakdown("term", results.by_term, text),
    ]
    if step_kw:
        said = (
            f"To keep each CMU's outcome private, these figures are rounded to {_rounded(step_kw)}."
            f" A group is named only if at least {FEWEST_CMUS} CMUs from {FEWEST_COMPANIES} companies entered"
            " in it, and no CMU is half of it. A breakdown with no such group is left out."
            " A refurbishing CMU counts as such until the results are final, in whichever state it won."
        )
        blocks.append(Aside(said))
    if blocks:
        yield section("breakdown", "Capacity awarded", blocks)
    if results.awards:
        yield section("awards", "Awards", [_awards_table(results.awards)])
    if results.lottery_seed:
        yield lottery_section(results.lottery_seed)


def _awards_table(awards: Sequence[CapacityAward]) -> Table:
    headings = ("CMU", "Company", "Technology", "Category", ">Capacity", ">Years", ">De-rated (DSR)")
    rows = [
        (
            *(a.cmu_id, a.company, a.technology, a.category, megawatts(a.capacity_kw), str(a.years)),
            megawatts(a.de_rated_kw) if a.de_rated_kw else "",
        )
        for a in awards
    ]
    shown = len(headings) - (not any(row[-1] for row in rows))
    return Table("Every CMU that is awarded an agreement", headings[:shown], [row[:shown] for row in rows])
