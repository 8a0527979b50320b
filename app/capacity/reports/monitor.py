"""A capacity auction's own facts in the monitor's report."""

from datetime import datetime

from app.capacity.reports.looks import capacity_topics
from app.capacity.reports.rounds_held import RoundHeld, RoundsWatch
from app.capacity.reports.what_if import scenario_of
from app.capacity.view_shapes import SupplyStep
from app.reports.type_reports import Findings
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.capacity.supply_curve import SupplyCurve
from clearing.documents import record
from clearing.groups import Group
from clock.capacity.state import CapacityAuction


@record
class CapacityClearing:
    parameters: CapacityParameters
    rounds: list[RoundHeld]
    supply: tuple[SupplyStep, ...]
    result: Result | None
    # Each counts as one bidder in this report.
    groups: tuple[Group, ...] = ()


class CapacityWatch(RoundsWatch):
    def finish(self, state: CapacityAuction, as_at: datetime) -> Findings:
        scenario, result = scenario_of(state), state.result
        supply = tuple(SupplyStep(*step) for step in SupplyCurve(scenario.offers).steps())
        clearing = CapacityClearing(state.parameters, self.rounds, supply, result, state.entrants.groups)
        if result is None:
            return Findings(clearing, [], False, len(clearing.groups))
        return Findings(
            clearing,
            capacity_topics(scenario, result),
            result.calculation.lottery_decided,
            len(clearing.groups),
        )
