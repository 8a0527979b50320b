"""A CfD round as its log leaves it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, ClassVar, Literal, Self, assert_never

from rpds import HashTrieMap

from bidding.cfd.auction_file import CfdFile
from bidding.cfd.rule_20_delays import vary_target_dates
from bidding.cfd.rule_22_particulars import Particulars
from bidding.cfd.schedule_5_checks import Check, checks_for
from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.result import CfdResult, PotNeed
from clearing.refusal import Refusal, quoted
from clock.cfd import events
from clock.cfd.timetable import WorkingTime
from clock.events import Cancelled, Deadline, Finalised, OutageNoted, Suspended
from clock.joint_lottery import JointLottery, LotteryAwaited, LotteryCommitted, LotteryRevealed
from clock.rules import Rules

Stage = Literal[
    "applications",
    "qualification",
    "wait",
    "bidding",
    "variation",
    "lottery",
    "allocated",
    "stopped",
    "searching",
    "final",
    "cancelled",
]
WINDOWS: tuple[events.Window, ...] = ("applications", "bidding", "variation")
_STATUS: dict[Stage, str] = {
    "applications": "scheduled",
    "qualification": "scheduled",
    "wait": "scheduled",
    "bidding": "open",
    "variation": "recess",
    "lottery": "recess",
    "allocated": "cleared",
    "stopped": "not_cleared",
    "searching": "recess",
    "final": "cleared",
    "cancelled": "cancelled",
}
_CaseEvent = (
    events.ApplicationsSubmitted
    | events.ApplicationWithdrawn
    | events.Determined
    | events.Disputed
    | events.ApplicantExtended
    | events.DatesVaried
    | events.BidsAccepted
)


@dataclass(frozen=True, slots=True)
class Case:
    """An application, and how far it has come."""

    application: Application
    particulars: Particulars = field(default_factory=Particulars)
    standing: events.ApplicationStanding = "applied"
    due_at: datetime | None = None
    determination: events.Determined | None = None
    grounds: str | None = None
    revision: int = 1
    # Apart from the other, which the staff can see, and which would tell them that a bid had been made.
    bids_revision: int = 0


@dataclass(frozen=True, slots=True)
class CfdRound:
    type: ClassVar[str] = "cfd"

    created: events.Created
    # The framework and the budget that are in force.
    terms: CfdFile
    # When the stage's window closes, its wait ends, or its determinations are due.
    due_at: datetime | None
    # Rule 21's six months run from here.
    delay_from: datetime
    # By technology, the labels that applicants could choose from. A revised budget does not change them.
    labels_offered: Mapping[str, tuple[str, ...]]
    stage: Stage = "applications"
    closed_at: Mapping[events.Window, datetime] = field(default_factory=dict)
    cases: "HashTrieMap[str, Case]" = field(default_factory=HashTrieMap)
    applicants: "HashTrieMap[str, tuple[str, ...]]" = field(default_factory=HashTrieMap)
    needs: tuple[PotNeed, ...] = ()
    # The applications that had qualified at the last valuation, and those that the notice went to.
    valued: frozenset[str] = frozenset()
    invited: frozenset[str] = frozenset()
    suspension: Suspended | None = None
    # What Rule 27.2 has the auctioneer publish.
    changes: tuple[events.Extended | events.Resumed | events.DatesInvited, ...] = ()
    result: CfdResult | None = None
    stoppage: events.AllocationStopped | None = None
    # How many times the usual steps each tiebreak's search may take.
    limit_multiple: int = 1
    # An allocation at a higher limit may take long, so it is worked out apart and logged when it ends.
    is_searching: bool = False
    lottery: JointLottery = field(default_factory=JointLottery)
    # Whether a notice of auction has ever invited bids.
    has_opened: bool = False
    # Each time that the allocation was begun again after the staff could read the bids.
    reruns_after_opening: tuple[datetime, ...] = ()

    @classmethod
    def of(cls, created: events.Created) -> Self:
        terms = CfdFile(
            "cfd", created.framework, created.pots, created.overall_budget, created.budget_inflator
        )
        applicants: dict[str, list[str]] = {}
        for application in created.applications:
            applicants.setdefault(application.company, []).append(application.id)
        return cls(
            created,
            terms,
            due_at=created.closes_at,
            delay_from=created.closes_at,
            labels_offered={each: terms.notice.labels_for(each) for each in created.framework.technologies},
            cases=HashTrieMap({application.id: Case(application) for application in created.applications}),
            applicants=HashTrieMap({company: tuple(ids) for company, ids in applicants.items()}),
        )

    @property
    def notice(self) -> BudgetNotice:
        return self.terms.notice

    @property
    def lottery_seed(self) -> str:
        return self.lottery.seed(self.created.lottery_seed)

    @property
    def rules(self) -> Rules:
        return self.created.rules

    @property
    def working_time(self) -> WorkingTime:
        return WorkingTime(self.rules.calendar, self.created.timetable.working_day_s)

    def under(self, rules: Rules) -> Self:
        return replace(self, created=replace(self.created, rules=rules))

    @property
    def companies(self) -> Collection[str]:
        return self.applicants

    def admits(self, company: str) -> bool:
        """Any company may apply."""
        return True

    @property
    def size(self) -> int:
        return len(self.cases)

    @property
    def status(self) -> str:
        return "suspended" if self.suspension else _STATUS[self.stage]

    @property
    def is_final(self) -> bool:
        return self.stage == "final"

    @property
    def sealed(self) -> bool:
        """Bids that stand from an earlier window are sealed again for a re-run."""
        return self.stage not in ("lottery", "allocated", "stopped", "searching", "final", "cancelled")

    @property
    def deadline(self) -> Deadline | None:
        running = self.stage in WINDOWS and not self.suspension
        return Deadline(self.due_at, closes_window=True) if running and self.due_at else None

    def in_order(self) -> Iterator[Case]:
        return (self.cases[key] for key in sorted(self.cases))

    def checks_of(self, case: Case) -> tuple[Check, ...]:
        offered = self.labels_offered.get(case.application.technology)
        return checks_for(case.application, case.particulars, has_choice_of_label=bool(offered))

    def case_of(self, company: str, application_id: str) -> Case:
        case = self.cases.get(application_id)
        # A rival's application and an unknown one get the same answer.
        if case is None or case.application.company != company:
            detail = f"{quoted(application_id)} is not one of your company's applications. Check the ID."
            raise Refusal("not_your_application", detail, kind="not_found")
        return case


def _with_case(state: CfdRound, application_id: str, **changes: Any) -> CfdRound:
    case = replace(state.cases[application_id], **changes)
    return replace(state, cases=state.cases.insert(application_id, case))


def _with_applications(state: CfdRound, event: events.ApplicationsSubmitted) -> CfdRound:
    cases, added = state.cases, [each.id for each in event.applications if each.id not in state.cases]
    for each in event.applications:
        application = Application(
            each.id,
            event.company,
            each.technology,
            each.phases,
            name=each.name,
            note=each.note,
            labels=each.labels,
        )
        cases = cases.insert(each.id, Case(application, each.particulars, revision=each.revision))
    own = (*(state.applicants.get(event.company) or ()), *added)
    return replace(state, cases=cases, applicants=state.applicants.insert(event.company, own))


def _with_needs(state: CfdRound, needs: tuple[PotNeed, ...], **changes: Any) -> CfdRound:
    valued = frozenset(key for key, case in state.cases.items() if case.standing == "qualified")
    return replace(state, needs=needs, valued=valued, **changes)


def _apply_to_case(state: CfdRound, event: _CaseEvent) -> CfdRound:
    match event:
        case events.ApplicationsSubmitted():
            return _with_applications(state, event)
        case events.ApplicationWithdrawn():
            return _with_case(state, event.application_id, standing="withdrawn", due_at=None)
        case events.Determined(standing=standing, due_at=due_at):
            if state.result and state.limit_multiple > 1:
                state = replace(state, is_searching=True)
            return _with_case(
                state, event.application_id, standing=standing, due_at=due_at, determination=event
            )
        case events.Disputed(standing=standing, due_at=due_at):
            return _with_case(
                state, event.application_id, standing=standing, due_at=due_at, grounds=event.grounds
            )
        case events.ApplicantExtended():
            return _with_case(state, event.application_id, due_at=event.due_at)
        case events.DatesVaried():
            application = state.cases[event.application_id].application
            varied = vary_target_dates(application, event.phases)
            return _with_case(state, event.application_id, application=varied)
        case events.BidsAccepted():
            for each in event.applications:
                application = replace(state.cases[each.application_id].application, bids=each.bids)
                state = _with_case(
                    state, each.application_id, application=application, bids_revision=each.revision
                )
            return state
    assert_never(event)


def _begun_again(state: CfdRound, at: datetime) -> CfdRound:
    if state.sealed or not state.has_opened:
        return state
    return replace(state, reruns_after_opening=(*state.reruns_after_opening, at))


def apply(state: CfdRound, event: events.Event) -> CfdRound:
    afresh: dict[str, Any] = {"result": None, "stoppage": None, "suspension": None, "invited": frozenset()}
    afresh |= {"limit_multiple": 1, "is_searching": False}
    match event:
        case events.WindowClosed():
            state = replace(
                state, due_at=event.due_at, closed_at={**state.closed_at, event.window: event.closed_at}
            )
            if event.window == "applications":
                state = replace(state, delay_from=event.closed_at)
            return state if event.window == "bidding" else replace(state, stage="qualification")
        case events.Valued():
            state = _begun_again(state, event.valued_at)
            since = event.valued_at if event.rerun else state.delay_from
            return _with_needs(
                state, event.needs, stage="wait", due_at=event.wait_ends_at, delay_from=since, **afresh
            )
        case events.BudgetRevised():
            terms = CfdFile(
                "cfd", state.terms.framework, event.pots, event.overall_budget, event.budget_inflator
            )
            return _with_needs(state, event.needs, terms=terms)
        case events.NoticeIssued():
            invited = frozenset(key for need in event.needs for key in need.invited)
            state = replace(state, has_opened=True)
            return _with_needs(state, event.needs, stage="bidding", due_at=event.closes_at, invited=invited)
        case events.Allocated():
            stage: Stage = "final" if state.is_final else "allocated"
            return replace(state, stage=stage, due_at=None, result=event.result, is_searching=False)
        case events.AllocationStopped():
            return replace(state, stage="stopped", due_at=None, stoppage=event, is_searching=False)
        case events.SearchContinued(limit_multiple=multiple):
            return replace(
                state, stage="searching", stoppage=None, limit_multiple=multiple, is_searching=True
            )
        case events.Extended():
            return replace(state, due_at=event.due_at, changes=(*state.changes, event))
        case OutageNoted():
            return state
        case Suspended():
            return replace(state, suspension=event)
        case events.Resumed():
            return replace(state, suspension=None, due_at=event.due_at, changes=(*state.changes, event))
        case events.DatesInvited():
            state = _begun_again(state, event.invited_at)
            state = replace(state, needs=(), changes=(*state.changes, event), **afresh)
            return replace(state, stage="variation", due_at=event.closes_at, delay_from=event.invited_at)
        case LotteryAwaited():
            return replace(state, stage="lottery", due_at=None, lottery=state.lottery.after(event), **afresh)
        case LotteryCommitted() | LotteryRevealed():
            return replace(state, lottery=state.lottery.after(event))
        case Finalised():
            return replace(state, stage="final")
        case Cancelled():
            return replace(state, stage="cancelled", due_at=None, **afresh)
    return _apply_to_case(state, event)
