"""The parts of the monitor's report that are a capacity auction's own."""

from collections.abc import Iterator

from app.capacity.reports.charts import clearing_plots
from app.capacity.reports.monitor import CapacityClearing
from app.capacity.reports.rounds_held import RoundHeld
from app.reports.pages.layout import Block, Cell, Code, Facts, Figures, SideBySide, Table, Tag
from app.reports.type_reports import MonitorBlocks
from app.reports.words import counted, some, span, spelt_out
from clearing.capacity.result import Calculation, Result
from clearing.exact import megawatts, pounds

_BIDS_EACH_SIDE = 25


def figures(result: Result) -> Figures:
    if result.price_pence is None:
        return Figures([("Outcome", "Did not clear", f"after {counted(result.round, 'round')}")])
    return Figures(
        [
            ("Clearing price", pounds(result.price_pence), f"per kW per year, in round {result.round}"),
            ("Capacity", megawatts(result.capacity_kw), f"from {counted(len(result.awards), 'CMU')}"),
            ("Cost", pounds(result.annual_cost_pence), "a year"),
        ]
    )


def timetable_verdict(clearing: CapacityClearing) -> Cell:
    rounds = clearing.rounds
    if departed := sum(not each.kept or each.void for each in rounds):
        return Tag(f"Departed from in {departed:,} of {counted(len(rounds), 'round')}", "warn")
    return Tag(f"Kept in {counted(len(rounds), 'round')}", "good") if rounds else "No round has opened"


def _timing(held: RoundHeld) -> tuple[Cell, str]:
    causes = f"Moved by {some(held.causes)}." if held.causes else ""
    if held.void:
        return Tag("Void", "warn"), f"{causes} A restart voided it.".strip()
    return (Tag("Kept", "good") if held.kept else Tag("Departed", "warn")), causes or "–"


def timetable(clearing: CapacityClearing) -> Iterator[Block]:
    rows = [
        (
            str(held.round),
            span(held.planned_opens_at, held.planned_closes_at),
            span(held.opened_at, held.closed_at),
            *_timing(held),
        )
        for held in clearing.rounds
    ]
    if rows:
        headings = (">Round", "Planned at creation", "Actual", "Timetable", "Why")
        yield Table("Bidding windows, planned against actual", headings, rows)
    else:
        yield "No round has opened."


def calculation(clearing: CapacityClearing) -> Iterator[Block]:
    if result := clearing.result:
        working = result.calculation
        yield f"{working.explanation} ({working.rule})"
        yield SideBySide(clearing_plots(clearing, result))
        yield from _working(working)
    else:
        yield "The entries that this report covers hold no result."
    rows = [
        (
            *(str(held.round), pounds(held.cap_pence), pounds(held.floor_pence)),
            *map(megawatts, (held.remaining_kw, held.demand_kw, held.remaining_kw - held.demand_kw)),
        )
        for held in clearing.rounds
        if not held.void and held.remaining_kw is not None and held.demand_kw is not None
    ]
    if rows:
        headings = (">Round", ">Cap", ">Floor", ">Supply at the floor", ">Demand at the floor", ">Excess")
        yield Table("Supply and demand at each round's close", headings, rows)


def _working(working: Calculation) -> Iterator[Block]:
    facts: list[tuple[str, Cell]] = [("Clearing rule", spelt_out(working.clearing_rule))]
    if sums := working.net_welfare:
        cost = "Ph × (Qh − Ql)" if working.clearing_rule == "marginal_welfare" else "Ph × Qh − Pl × Ql"
        facts += [
            ("Lower point, Ql at Pl", f"{megawatts(sums.ql_kw)} at {pounds(sums.pl_pence)}"),
            ("Upper point, Qh at Ph", f"{megawatts(sums.qh_kw)} at {pounds(sums.ph_pence)}"),
            ("Benefit, the area under demand", pounds(sums.benefit_pence)),
            (f"Cost, {cost}", pounds(sums.cost_pence)),
            ("Benefit less cost", pounds(sums.balance_pence)),
        ]
    yield Facts(facts)
    won = working.bids_added_back
    rows = [
        (
            *(str(bid.rank), bid.cmu_id, pounds(bid.price_pence), megawatts(bid.capacity_kw), str(bid.years)),
            *(megawatts(bid.supply_kw), megawatts(bid.demand_kw)),
            Tag("Wins", "good") if bid.rank <= won else Tag("Loses", "info"),
        )
        for bid in working.ranked_bids[max(0, won - _BIDS_EACH_SIDE) : won + _BIDS_EACH_SIDE]
    ]
    if rows:
        headings = (">Rank", "CMU", ">Price", ">Capacity", ">Years", ">Supply", ">Demand", "Outcome")
        yield Table(
            "The clearing round's exit bids, around the margin", headings, rows, len(working.ranked_bids)
        )


def lottery_use(result: Result) -> Iterator[Block]:
    ranked, won = result.calculation.ranked_bids, result.calculation.bids_added_back
    last = ranked[won - 1]
    merits = (last.price_pence, last.capacity_kw, last.years)
    tied = [bid for bid in ranked if (bid.price_pence, bid.capacity_kw, bid.years) == merits]
    yield (
        f"The lottery decided between {counted(len(tied), 'exit bid')} of {pounds(last.price_pence)} with the"
        " same capacity and term. The lower number ranks first (Auction Guidelines 3.7.1)."
    )
    rows = [
        (bid.cmu_id, Code(bid.lottery), Tag("Wins", "good") if bid.rank <= won else Tag("Loses", "info"))
        for bid in tied
        if -_BIDS_EACH_SIDE < bid.rank - won <= _BIDS_EACH_SIDE
    ]
    yield Table("The tied bids", ("CMU", "*Lottery number", "Outcome"), rows, len(tied))


def groups(clearing: CapacityClearing) -> Iterator[Block]:
    if rows := [(group.name, "; ".join(group.companies)) for group in clearing.groups]:
        yield Table("Bidding groups. Each counts as one bidder in this report", ("Group", "Companies"), rows)


def monitor_blocks(clearing: CapacityClearing) -> MonitorBlocks:
    result = clearing.result
    return MonitorBlocks(
        figures=[*([figures(result)] if result else []), *groups(clearing)],
        timetable_verdict=timetable_verdict(clearing),
        timetable=timetable(clearing),
        calculation=calculation(clearing),
        lottery_use=lottery_use(result) if result else [],
    )
