"""A CfD round's own facts in the monitor's report."""

from datetime import datetime

from app.cfd.reports.deadlines import Deadline, DeadlinesWatch
from app.cfd.reports.looks import cfd_topics
from app.cfd.reports.reruns import RerunsWatch
from app.cfd.reports.what_if import scenario_of
from app.reports.type_reports import Findings
from app.store.entries import LogEntry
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
    def __init__(self, state: CfdRound) -> None:
        super().__init__(state)
        self._reruns = RerunsWatch()

    def take(self, entry: LogEntry, state: CfdRound) -> None:
        super().take(entry, state)
        self._reruns.take(entry, state)

    def finish(self, state: CfdRound, as_at: datetime) -> Findings:
        stoppage, result = state.stoppage.detail if state.stoppage else None, state.result
        return Findings(
            CfdAllocation(self.deadlines_as_at(as_at), stoppage, result),
            cfd_topics(scenario_of(state), result) if result else [],
            bool(result and result.lottery_decided),
            topics_of_access=self._reruns.topics,
        )
