"""A CfD round's own facts in the monitor's report."""

from datetime import datetime

from app.cfd.reports.deadlines import Deadline, DeadlinesWatch
from app.cfd.reports.looks import cfd_topics
from app.cfd.reports.what_if import scenario_of
from app.reports.type_reports import Findings
from clearing.cfd.result import CfdResult
from clearing.documents import record
from clock.cfd.state import CfdRound


@record
class CfdAllocation:
    deadlines: list[Deadline]
    # Why no exact result could be found, if none could.
    stoppage: str | None
    result: CfdResult | None


class CfdWatch(DeadlinesWatch):
    def finish(self, state: CfdRound, as_at: datetime) -> Findings:
        stoppage = state.stoppage.detail if state.stoppage else None
        allocation = CfdAllocation(self.deadlines_as_at(as_at), stoppage, state.result)
        if state.result is None:
            return Findings(allocation, [], False)
        return Findings(
            allocation, cfd_topics(scenario_of(state), state.result), state.result.lottery_decided
        )
