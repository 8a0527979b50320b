"""The report's facts, as its JSON form gives them. Only entries that pass verification are in it."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any, Literal, cast

from app.proofs.access_record import AccessEntry
from app.proofs.findings import Verification
from app.reports.monitor.access import Access, access_since
from app.reports.monitor.access_looks import AccessWatch
from app.reports.monitor.conduct import Conduct, ConductWatch
from app.reports.monitor.control import ControlReport, ControlWatch
from app.reports.monitor.looks import TimingWatch, Topic
from app.reports.type_reports import TypeReports
from app.store.entries import LogEntry
from clearing.documents import record
from clearing.lottery import seed_sha256
from clock.auction import Auction
from clock.control import Controlled
from clock.moments import Moment


@record
class Subject:
    id: str
    name: str
    type: str
    mock: bool
    status: str
    final: bool
    companies: int
    entrants: int
    # The last entry that the report covers.
    as_at: Moment
    head: str


@record
class Lottery:
    seed_sha256: str
    # Until the results are final it is a secret, and a report is passed around.
    seed: str | None
    decided: bool
    monitor_secret: str | None = None


@record
class MonitorReport:
    """It also has a key for each auction type, of which only the log's own is not null."""

    verification: Verification
    # None if not even the first entry passes.
    auction: Subject | None
    conduct: Conduct
    worth_a_look: list[Topic]
    lottery: Lottery | None = None
    access: Access = field(default_factory=Access)
    control: ControlReport | None = None
    kind: Literal["monitor_report"] = "monitor_report"
    version: int = 1


def report_shape(by_type: Mapping[str, TypeReports]) -> type[MonitorReport]:
    details = {name: each.details_shape | None for name, each in by_type.items()}
    namespace = {"__annotations__": details, "__module__": __name__, **dict.fromkeys(details)}
    return record(type(MonitorReport.__name__, (MonitorReport,), namespace))


class ReportWatch:
    """Follows one log from its first entry."""

    def __init__(self, reports: TypeReports, first: LogEntry, auction: Auction) -> None:
        self._conduct = ConductWatch(reports.conduct)
        self._timing = TimingWatch(reports.conduct)
        self._own = reports.watch(auction.state)
        self._access, self._control = AccessWatch(first), ControlWatch()
        self._last, self._auction = first, auction

    def take(self, entry: LogEntry, auction: Auction) -> None:
        self._last, self._auction, state = entry, auction, cast(Controlled, auction.state)
        self._access.take(entry, state)
        self._control.take(entry)
        self._conduct.take(entry)
        self._timing.take(entry, state)
        self._own.take(entry, state)

    def report(
        self, shape: type[MonitorReport], verification: Verification, recorded: Sequence[AccessEntry]
    ) -> MonitorReport:
        state, last, created = cast(Controlled, self._auction.state), self._last, self._auction.state.created
        found = self._own.finish(state, last.received_at)
        access, access_changed = access_since(recorded, self._access.created_at), self._access.topic(recorded)
        subject = Subject(
            *(created.id, created.name, state.type, created.mock, state.status, state.is_final),
            *(len(state.companies) - found.groups, state.size, last.received_at, last.hash),
        )
        seed = created.lottery_seed
        lottery = Lottery(
            seed_sha256(seed),
            seed if state.is_final else None,
            found.lottery_decided,
            state.lottery.secret if state.is_final else None,
        )
        details: dict[str, Any] = {state.type: found.details}
        topics = [access_changed, *found.topics_of_access(recorded), *found.topics, *self._timing.topics()]
        return shape(
            verification,
            subject,
            self._conduct.finish(),
            topics,
            lottery,
            access,
            self._control.finish(self._auction),
            **details,
        )
