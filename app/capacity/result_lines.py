"""A capacity result in words and tables."""

from collections.abc import Iterator, Sequence

from app.terminal.output import ROWS_SHOWN, some_of, table
from clearing.capacity.award_class import ClassedAward
from clearing.capacity.result import Calculation
from clearing.exact import megawatts, pounds
from clock.capacity.auction_file import FileResult


def capacity_report(result: FileResult, *, every_row: bool) -> Iterator[str]:
    working = result.calculation
    spread = f"round {result.round} ({pounds(working.cap_pence)} to {pounds(working.floor_pence)})"
    if result.price_pence is None:
        yield f"Did not clear by {spread}."
    else:
        yield f"Cleared in {spread} at {pounds(result.price_pence)} per kW per year."
        bought = f"{megawatts(result.capacity_kw)} from {len(result.awards):,} CMUs"
        yield f"{bought}, costing {pounds(result.annual_cost_pence)} a year."
    yield f"  Capacity entered: {megawatts(result.entered_kw)}"
    for number, excess_kw in enumerate(result.announced_excess_kw, 2):
        said = f"below {megawatts(result.excess_below_kw)}" if excess_kw is None else megawatts(excess_kw)
        yield f"  Excess announced before round {number}: {said}"
    yield from (f"Note: {note}" for note in result.notes)
    yield f"\n{working.explanation} ({working.rule})"
    if sums := working.net_welfare:
        yield f"  Pl {pounds(sums.pl_pence)}, Ql {megawatts(sums.ql_kw)}"
        yield f"  Ph {pounds(sums.ph_pence)}, Qh {megawatts(sums.qh_kw)}"
    if working.lottery_decided:
        yield "The lottery decided between the last exit bid that won and the first that lost."
    yield from _ranked_bids(working, every_row)
    if result.awards:
        shown = result.awards if every_row else result.awards[:ROWS_SHOWN]
        yield f"\nAwards{some_of(len(shown), len(result.awards))}"
        yield from _awards(shown)
    yield ""


def _awards(awards: Sequence[ClassedAward]) -> list[str]:
    columns = {
        "CMU": [award.cmu_id for award in awards],
        "Company": [award.company for award in awards],
        ">Capacity": [megawatts(award.capacity_kw) for award in awards],
        ">Years": [str(award.years) for award in awards],
        ">De-rated": [megawatts(award.de_rated_kw) if award.de_rated_kw else "" for award in awards],
        "Class": [award.category or "" for award in awards],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    return table([*filled], zip(*filled.values(), strict=True))


def _ranked_bids(working: Calculation, every_row: bool) -> Iterator[str]:
    first = max(0, working.bids_added_back - ROWS_SHOWN // 2)
    shown = working.ranked_bids if every_row else working.ranked_bids[first : first + ROWS_SHOWN]
    if shown:
        yield f"\nRelevant exit bids{some_of(len(shown), len(working.ranked_bids))}"
        yield from table(
            (">Rank", "CMU", ">Price", ">Capacity", ">Years", ">Supply", ">Demand", "Outcome"),
            (
                (
                    *(bid.rank, bid.cmu_id, pounds(bid.price_pence), megawatts(bid.capacity_kw), bid.years),
                    *(megawatts(bid.supply_kw), megawatts(bid.demand_kw)),
                    "wins" if bid.rank <= working.bids_added_back else "loses",
                )
                for bid in shown
            ),
        )
