"""The report's facts, as its JSON form gives them. Only entries that pass verification are in it."""

from collections.abc import Iterable
from typing import Literal

from app.auction_types import LIFE_CYCLES
from app.proofs.findings import Verification
from app.proofs.held import Held
from app.proofs.verify import verify
from app.reports.monitor.capacity_looks import capacity_topics
from app.reports.monitor.capacity_timetable import RoundHeld, RoundsWatch
from app.reports.monitor.cfd_looks import cfd_topics
from app.reports.monitor.cfd_timetable import Deadline, DeadlinesWatch
from app.reports.monitor.conduct import Conduct, ConductWatch
from app.reports.monitor.looks import TimingWatch, Topic
from app.reports.what_if.compare import capacity_scenario, cfd_scenario
from app.store.entries import LogEntry
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.capacity.supply_curve import SupplyCurve
from clearing.cfd.result import CfdResult
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clearing.lottery import seed_sha256
from clearing.refusal import Refusal
from clock.auction import Auction
from clock.capacity.state import CapacityAuction
from clock.cfd.state import CfdRound
from clock.life_cycle import AuctionState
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


@record
class SupplyStep:
    price_pence: Pence
    capacity_kw: Kilowatts


@record
class CapacityClearing:
    parameters: CapacityParameters
    rounds: list[RoundHeld]
    supply: tuple[SupplyStep, ...]
    result: Result | None


@record
class CfdAllocation:
    deadlines: list[Deadline]
    # Why no exact result could be found, if none could.
    stoppage: str | None
    result: CfdResult | None


@record
class MonitorReport:
    verification: Verification
    # None if not even the first entry passes.
    auction: Subject | None
    conduct: Conduct
    worth_a_look: list[Topic]
    lottery: Lottery | None = None
    capacity: CapacityClearing | None = None
    cfd: CfdAllocation | None = None
    kind: Literal["monitor_report"] = "monitor_report"
    version: int = 1


class _Watch:
    def __init__(self) -> None:
        self.conduct, self.timing = ConductWatch(), TimingWatch()
        self.rounds: RoundsWatch | None = None
        self.deadlines: DeadlinesWatch | None = None
        self.last: tuple[LogEntry, AuctionState] | None = None

    def take(self, entry: LogEntry, auction: Auction) -> None:
        state = auction.state
        self.last = entry, state
        self.conduct.take(entry)
        self.timing.take(entry, state)
        if isinstance(state, CfdRound):
            self.deadlines = self.deadlines or DeadlinesWatch(state)
            self.deadlines.take(entry, state)
        elif isinstance(state, CapacityAuction):
            self.rounds = self.rounds or RoundsWatch(state)
            self.rounds.take(entry, state)
        else:
            detail = f"The report is on an auction, and this log is of the type {state.type!r}."
            raise Refusal("wrong_auction_type", f"{detail} `clockfall verify` checks it.", kind="not_found")


def monitor_report(lines: Iterable[str], held: Held | None = None) -> MonitorReport:
    watch = _Watch()
    verification = verify(LIFE_CYCLES, lines, held, watch.take)
    if watch.last is None:
        return MonitorReport(verification, None, Conduct(), [])
    (entry, state), capacity, cfd = watch.last, None, None
    topics, decided = watch.timing.topics(state), False
    if isinstance(state, CapacityAuction) and watch.rounds:
        scenario = capacity_scenario(state)
        supply = tuple(SupplyStep(*step) for step in SupplyCurve(scenario.offers).steps())
        capacity = CapacityClearing(state.parameters, watch.rounds.rounds, supply, state.result)
        if state.result:
            topics[:0], decided = (
                capacity_topics(scenario, state.result),
                state.result.calculation.lottery_decided,
            )
    elif isinstance(state, CfdRound) and watch.deadlines:
        stoppage = state.stoppage.detail if state.stoppage else None
        cfd = CfdAllocation(watch.deadlines.finish(entry.received_at), stoppage, state.result)
        if state.result:
            topics[:0], decided = cfd_topics(cfd_scenario(state), state.result), state.result.lottery_decided
    created = state.created
    subject = Subject(
        *(created.id, created.name, state.type, created.mock, state.status, state.is_final),
        *(len(state.companies), state.size, entry.received_at, entry.hash),
    )
    seed = created.lottery_seed
    lottery = Lottery(seed_sha256(seed), seed if state.is_final else None, decided)
    return MonitorReport(verification, subject, watch.conduct.finish(), topics, lottery, capacity, cfd)
