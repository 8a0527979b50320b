"""Supply against demand: the rounds that ran, and a close view of the net welfare test."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from app.capacity.reports.monitor import CapacityClearing
from app.capacity.view_shapes import SupplyStep
from app.reports.pages.plot import Axis, Plot, Point
from clearing.capacity.demand_curve import CurvePoint
from clearing.capacity.result import NetWelfare, Result
from clearing.exact import megawatts, pounds


def _axes(low_kw: float, high_kw: float, high_pence: float) -> tuple[Axis, Axis]:
    margin_kw = max(high_kw - low_kw, 1000) * 0.15
    across = Axis("Capacity, MW", max(0, low_kw - margin_kw), high_kw + margin_kw, 1000)
    return across, Axis("Price per kW per year", 0, high_pence * 1.1, 100, "£")


def _demand(curve: Sequence[CurvePoint], from_kw: float, to_kw: float) -> Iterator[Point]:
    """Flat to the left of the first point, and zero to the right of the last."""
    corners: list[Point] = [(0, curve[0].price_pence), *((p.capacity_kw, p.price_pence) for p in curve)]
    corners += [(curve[-1].capacity_kw, 0), (max(to_kw, curve[-1].capacity_kw), 0)]
    for (x1, y1), (x2, y2) in pairwise(corners):
        if x1 == x2 and from_kw <= x1 <= to_kw:
            yield from ((x1, y1), (x2, y2))
        elif x1 < x2 and x1 <= to_kw and x2 >= from_kw:
            yield from (
                (x, y1 + (y2 - y1) * (x - x1) / (x2 - x1)) for x in (max(x1, from_kw), min(x2, to_kw))
            )


def _supply(steps: Sequence[SupplyStep], floor_pence: int, cap_pence: int) -> Iterator[Point]:
    """No lower than the last floor, because below it there are only proxy bids."""
    tops_pence = [*(step.price_pence for step in steps[1:]), cap_pence]
    for step, top_pence in zip(steps, tops_pence, strict=True):
        if top_pence > floor_pence:
            yield from ((step.capacity_kw, max(step.price_pence, floor_pence)), (step.capacity_kw, top_pence))


def clearing_plots(clearing: CapacityClearing, result: Result) -> list[Plot]:
    curve, cap_pence = clearing.parameters.demand_curve, clearing.parameters.price_cap_pence
    supply = list(_supply(clearing.supply, result.calculation.floor_pence, cap_pence))
    sizes_kw = [*(kw for kw, _ in supply), *(point.capacity_kw for point in curve)]
    said = f"Supply against demand. {result.calculation.explanation} The table of rounds gives the figures."
    plots = [Plot("Supply against demand", said, *_axes(min(sizes_kw), max(sizes_kw), cap_pence))]
    if (sums := result.calculation.net_welfare) and sums.qh_kw != sums.ql_kw:
        plots.append(_close_view(curve, sums))
    for plot in plots:
        plot.line("demand", "Demand", _demand(curve, plot.across.low, plot.across.high))
        plot.line("supply", "Supply", supply)
    if result.price_pence is not None:
        whole, price_pence = plots[0], result.price_pence
        whole.line(
            "price", "Clearing price", [(whole.across.low, price_pence), (result.capacity_kw, price_pence)]
        )
        whole.mark((result.capacity_kw, price_pence), pounds(price_pence))
    return plots


def _close_view(curve: Sequence[CurvePoint], sums: NetWelfare) -> Plot:
    low_kw, high_kw = sorted((sums.ql_kw, sums.qh_kw))
    edge = list(_demand(curve, low_kw, high_kw))
    said = (
        f"From {megawatts(sums.ql_kw)} at {pounds(sums.pl_pence)} to {megawatts(sums.qh_kw)} at"
        f" {pounds(sums.ph_pence)}, the benefit is {pounds(sums.benefit_pence)} and the cost is"
        f" {pounds(sums.cost_pence)}."
    )
    room_kw, top_pence = (high_kw - low_kw) / 2, max(sums.ph_pence, *(pence for _, pence in edge))
    plot = Plot(
        "The net welfare test, close up", said, *_axes(low_kw - room_kw, high_kw + room_kw, top_pence)
    )
    plot.area("benefit", "Benefit", [(low_kw, 0), *edge, (high_kw, 0)])
    plot.box("cost", "Cost", (low_kw, 0), (high_kw, sums.ph_pence))
    if sums.cost_pence != sums.ph_pence * (sums.qh_kw - sums.ql_kw):  # The rise is paid on all capacity.
        plot.box("cost", "Cost (its strip runs back to 0 MW)", (0, sums.pl_pence), (low_kw, sums.ph_pence))
    plot.mark((sums.ql_kw, sums.pl_pence), "Lower", leftward=True)
    plot.mark((sums.qh_kw, sums.ph_pence), "Upper", leftward=False)
    return plot
