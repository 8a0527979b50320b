"""The parts of the monitor's report that are a CfD round's own."""

from collections.abc import Iterator, Mapping, Sequence

from app.cfd.reports.monitor import CfdAllocation
from app.reports.monitor.listing import MOST_LISTED
from app.reports.pages.layout import (
    Bar,
    Block,
    Cell,
    Facts,
    Figures,
    Heading,
    Notice,
    Points,
    SideBySide,
    Table,
    Tag,
)
from app.reports.pages.plot import Axis, Plot
from app.reports.type_reports import MonitorBlocks
from app.reports.words import counted, some, when
from clearing.cfd.quantities import capacity_text, price_text
from clearing.cfd.result import BidOutcome, CfdResult, PotResult
from clearing.cfd.what_if import price_name
from clearing.exact import pounds

_TIMINGS = {
    "kept": Tag("Kept", "good"),
    "moved": Tag("Moved", "warn"),
    "missed": Tag("Missed", "bad"),
    "pending": Tag("Running", "info"),
    "overtaken": Tag("Not reached", "info"),
}
_OUTCOMES = {
    "successful": Tag("Wins", "good"),
    "unsuccessful": Tag("Loses", "info"),
    "not_needed": Tag("Not needed", "info"),
    "withdrawn": Tag("Withdrawn", "warn"),
    "pending": Tag("Pending", "warn"),
}


def figures(result: CfdResult) -> Figures:
    auctions = sum(pot.need.auction_needed for pot in result.pots)
    late = f"and {len(result.late_awards):,} on appeal" if result.late_awards else "applications"
    return Figures(
        [
            ("Capacity", capacity_text(result.capacity_kw), "within the budget"),
            ("Winners", f"{len(result.awards):,}", late),
            ("Pots that held an auction", f"{auctions:,}", f"of {len(result.pots):,}"),
        ]
    )


def timetable_verdict(allocation: CfdAllocation) -> Cell:
    outcomes = [deadline.outcome for deadline in allocation.deadlines]
    if missed := outcomes.count("missed"):
        return Tag(f"{counted(missed, 'deadline')} missed", "bad")
    if moved := outcomes.count("moved"):
        return Tag(f"{counted(moved, 'deadline')} moved", "warn")
    return Tag("Kept", "good")


def timetable(allocation: CfdAllocation) -> Iterator[Block]:
    bounds = {"window": "", "latest": "By ", "earliest": "Not before "}
    rows = [
        (
            f"{each.step} ({each.rule})",
            bounds[each.kind] + when(each.planned_at),
            when(each.due_at) if each.due_at != each.planned_at else "–",
            when(each.done_at),
            _TIMINGS[each.outcome],
        )
        for each in allocation.deadlines
    ]
    if missed := [each.step for each in allocation.deadlines if each.outcome == "missed"]:
        yield Notice(
            "warn", f"The delivery body missed {counted(len(missed), 'deadline')}:", f"{some(missed)}."
        )
    yield Table(
        "Deadlines, planned against actual", ("Step", "Planned", "Moved to", "Actual", "Timetable"), rows
    )


def budget_by_year(caption: str, used_pence: Mapping[str, int], budget_pence: Mapping[str, int]) -> Table:
    most_pence = max([0, *used_pence.values(), *budget_pence.values()])
    rows = [
        (year, pounds(pence), pounds(limit := budget_pence.get(year, 0)), Bar(pence, most_pence, limit))
        for year, pence in used_pence.items()
    ]
    return Table(caption, ("Year", ">Used", ">Budget", "*Used of budget"), rows)


def calculation(allocation: CfdAllocation) -> Iterator[Block]:
    if allocation.stoppage:
        yield Notice("warn", "The allocation stopped without a result.", allocation.stoppage)
    if (result := allocation.result) is None:
        yield "The entries that this report covers hold no result."
        return
    for pot in result.pots:
        yield Heading(f"Pot {pot.id}: {capacity_text(pot.capacity_kw)} awarded")
        yield f"{pot.need.detail} ({pot.need.rule})"
        if pot.clearing_prices:
            prices = [
                (f"Clearing price, {price_name(p)}", price_text(p.price_mills)) for p in pot.clearing_prices
            ]
            yield Facts([(name, f"{price} per MWh") for name, price in prices])
        bids = sorted((b for b in result.bids if b.pot == pot.id), key=lambda b: (b.price_mills, b.outcome))
        if stack := [bid for bid in bids if bid.outcome in ("successful", "unsuccessful")]:
            yield SideBySide([_bid_stack(pot, stack)])
        yield budget_by_year(f"Pot {pot.id}: budget by year", result.impact_pence[pot.id], pot.budget_pence)
        if bids:
            yield _bids(pot, bids)


def _bid_stack(pot: PotResult, bids: Sequence[BidOutcome]) -> Plot:
    total_kw, won = sum(bid.capacity_kw for bid in bids), sum(bid.outcome == "successful" for bid in bids)
    said = (
        f"{counted(len(bids), 'bid')} from {price_text(bids[0].price_mills)} to"
        f" {price_text(bids[-1].price_mills)}, of which {won:,} won. The table of bids gives the figures."
    )
    across = Axis("Capacity bid, MW. Each flexible bid that was considered counts.", 0, total_kw, 1000)
    up = Axis("Price per MWh", 0, max(bids[-1].price_mills, 1000) * 1.15, 1000, "£")
    plot, left_kw = Plot(f"Pot {pot.id}: the bid stack", said, across, up), 0
    for bid in bids:
        corners = (left_kw, 0), (left_kw := left_kw + bid.capacity_kw, bid.price_mills)
        if bid.outcome == "successful":
            plot.box("won", "Wins", *corners)
        else:
            plot.box("lost", "Loses", *corners)
    for price in pot.clearing_prices:
        label = "Clearing prices" if len(pot.clearing_prices) > 1 else "Clearing price"
        plot.line("price", label, [(0, price.price_mills), (total_kw, price.price_mills)])
    return plot


def _bids(pot: PotResult, bids: Sequence[BidOutcome]) -> Table:
    margin = max((index for index, bid in enumerate(bids) if bid.outcome == "successful"), default=0)
    first = max(0, min(margin - MOST_LISTED // 2, len(bids) - MOST_LISTED))
    rows = [
        (
            bid.id + (" (default bid)" if bid.default else f", bid {bid.number}" if bid.number > 1 else ""),
            *(price_text(bid.price_mills), capacity_text(bid.capacity_kw), bid.delivery_year),
            *(_OUTCOMES[bid.outcome], f"{bid.reason} ({bid.rule})"),
        )
        for bid in bids[first : first + MOST_LISTED]
    ]
    headings = ("Application", ">Price", ">Capacity", "Year", "Outcome", "*Why")
    return Table(f"Pot {pot.id}: the bids", headings, rows, len(bids))


def lottery_use(result: CfdResult) -> Iterator[Block]:
    yield "The lottery chose between combinations of tied bids that came equally close to a limit."
    yield Points(
        [
            f"Pot {step.pot}, {step.stage} auction: drawn in the order"
            f" {', '.join(bid.id for bid in step.bids)} ({step.rule})."
            for step in result.trace
            if step.action == "lottery"
        ]
    )


def monitor_blocks(allocation: CfdAllocation) -> MonitorBlocks:
    result = allocation.result
    return MonitorBlocks(
        figures=[figures(result)] if result else [],
        timetable_verdict=timetable_verdict(allocation),
        timetable=timetable(allocation),
        calculation=calculation(allocation),
        lottery_use=lottery_use(result) if result else [],
    )
