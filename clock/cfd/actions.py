"""What the auctioneer can do in a CfD round, and when (Rules 9, 10, 20 to 22 and 27)."""

from dataclasses import replace
from datetime import datetime
from typing import assert_never

from bidding.cfd.auction_file import CfdFile, check_cfd_file
from bidding.cfd.rule_20_delays import must_rerun
from clearing.cfd.budget_notice import OverallBudget, Pot
from clearing.cfd.quantities import Factor
from clearing.dates import Day
from clearing.documents import Name, Text, record
from clearing.refusal import Refusal, refuse_all
from clock.cfd import events
from clock.cfd.allocation import allocation, needs_now
from clock.cfd.longer_search import ContinueSearch, continue_search
from clock.cfd.qualification import CAN_BE_DISPUTED, REFUSED_AS, Determine, determine, named_case, unsettled
from clock.cfd.revised_labels import revised_label_faults
from clock.cfd.state import WINDOWS, CfdRound, Stage, apply
from clock.cfd.timetable import WorkingDays
from clock.events import Cancel, Cancelled, Finalise, Finalised, Resume, Suspend, Suspended, not_possible
from clock.joint_lottery import AWAITED
from clock.moments import LONDON, london_text

_DAYS_TO_WAIT, _LEAST_DAYS_TO_BID = 5, 5


@record
class StartAllocation:
    """Values the applications. If they all fit, they win at once; if not, the five-day wait begins."""

    reason: Text


@record
class Rerun:
    """Sets the result aside and starts the allocation process again. Bids stand until they are replaced."""

    reason: Text


@record
class ReviseBudget:
    """Replaces the budget during the wait, and values the applications again."""

    reason: Text
    pots: tuple[Pot, ...] = ()
    overall_budget: OverallBudget | None = None
    budget_inflator: Factor | None = None


@record
class IssueNotice:
    """Opens the window for sealed bids, until a closing date or for a number of working days."""

    reason: Text
    closing_date: Day | None = None
    working_days: WorkingDays = _LEAST_DAYS_TO_BID


@record
class ExtendDeadline:
    """Moves the round's deadline, and publishes the reason. With `application`, moves only that one's."""

    reason: Text
    working_days: WorkingDays
    application: Name | None = None


@record
class InviteDates:
    """After a delay, invites later target dates. The allocation process then starts again."""

    reason: Text
    working_days: WorkingDays = 5


Action = (
    Determine
    | StartAllocation
    | ReviseBudget
    | IssueNotice
    | ExtendDeadline
    | Suspend
    | Resume
    | InviteDates
    | Rerun
    | ContinueSearch
    | Finalise
    | Cancel
)
ACTIONS: dict[str, type[Action]] = {
    "determine": Determine,
    "start-allocation": StartAllocation,
    "revise-budget": ReviseBudget,
    "issue-notice": IssueNotice,
    "extend": ExtendDeadline,
    "suspend": Suspend,
    "resume": Resume,
    "invite-dates": InviteDates,
    "rerun": Rerun,
    "continue-search": ContinueSearch,
    "finalise": Finalise,
    "cancel": Cancel,
}
_NAMES = {shape: name for name, shape in ACTIONS.items()}
_STAGES: dict[str, tuple[tuple[Stage, ...], str]] = {
    "start-allocation": (("qualification",), "It follows qualification."),
    "revise-budget": (("wait",), "A budget is revised during the wait before the notice of auction."),
    "issue-notice": (("wait",), "The notice follows the valuation and the wait."),
    "extend": ((*WINDOWS, "qualification", "wait"), "No deadline is running."),
    "suspend": (WINDOWS, "No window is open."),
    "invite-dates": (
        ("qualification", "wait", "bidding", "allocated", "stopped", "searching"),
        "A window is open for them or for applications.",
    ),
    "rerun": (("allocated", "stopped", "searching"), "The allocation has not been run."),
    "continue-search": (("stopped",), "No search has stopped at its limit."),
    "finalise": (("allocated",), "There is no result."),
}


def approved_actions(state: CfdRound) -> tuple[str, ...]:
    """Once there may be bids, new dates and a new budget are a restart by another name."""
    again = ("invite-dates", "revise-budget") if state.has_opened or state.result else ()
    return ("rerun", "finalise", "cancel", *again)


def obstacle(state: CfdRound, action: str, now: datetime) -> str | None:
    """Why the action cannot be taken now, if it cannot."""
    if state.stage == "cancelled":
        return "The round has been cancelled."
    if state.stage == "lottery" and action != "cancel":
        return AWAITED
    if action == "determine":  # An appeal may end after the round does (Rule 23).
        if state.stage == "applications":
            return "Applications have not closed."
        return (
            None
            if any(c.standing in REFUSED_AS for c in state.cases.values())
            else "Nothing awaits a decision."
        )
    if state.is_final:
        return "The results are final."
    if action in _STAGES and state.stage not in _STAGES[action][0]:
        return _STAGES[action][1]
    if action == "suspend" and state.suspension:
        return "The round is suspended already."
    if action == "resume" and not state.suspension:
        return "The round is not suspended."
    if action == "start-allocation":
        return unsettled(state, now)
    if action == "issue-notice" and state.due_at and now < state.due_at:
        return f"The wait of Rule 10.1(b) runs until {london_text(state.due_at)}."
    if action == "revise-budget" and state.due_at and now >= state.due_at:
        return f"The wait of Rule 10.1(b) ended at {london_text(state.due_at)}. Extend it first."
    if action == "finalise" and state.is_searching:
        return "The result is being worked out again, after an appeal."
    if action == "finalise" and must_rerun(*(at.astimezone(LONDON).date() for at in (now, state.delay_from))):
        return "More than six months have passed, so Rule 21.1 requires a re-run."
    return None


def act(state: CfdRound, action: Action, now: datetime) -> list[events.Event]:
    name = _NAMES[type(action)]
    if cause := obstacle(state, name, now):
        raise not_possible(name, cause)
    match action:
        case Determine():
            return determine(state, action, now)
        case StartAllocation() | Rerun():
            needs = needs_now(state, state.notice)
            wait_ends_at = state.working_time.after(now, _DAYS_TO_WAIT)
            return _assessed(state, events.Valued(action.reason, name == "rerun", needs, now, wait_ends_at))
        case ContinueSearch():
            return [continue_search(state, action)]
        case ReviseBudget():
            return _assessed(state, _revision(state, action))
        case IssueNotice():
            return _assessed(state, _notice(state, action, now))
        case ExtendDeadline():
            return [_extension(state, action)]
        case Suspend():
            return [Suspended(action.reason, outage=False, stopped_at=now)]
        case Resume():
            return [_resumption(state, action, now)]
        case InviteDates():
            closes_at = state.working_time.after(now, action.working_days)
            return [events.DatesInvited(action.reason, action.working_days, now, closes_at)]
        case Finalise():
            return [Finalised(action.reason)]
        case Cancel():
            return [Cancelled(action.reason)]
    assert_never(action)


def _resumption(state: CfdRound, action: Resume, now: datetime) -> events.Resumed:
    if state.due_at is None or state.suspension is None:
        raise AssertionError("only an open window is suspended")
    due_at = state.working_time.made_up(state.due_at, state.suspension.stopped_at, now)
    return events.Resumed(action.reason, due_at)


def _assessed(
    state: CfdRound, event: events.Valued | events.BudgetRevised | events.NoticeIssued
) -> list[events.Event]:
    """Rules 9.3(a) and 10.2: where everything fits, nobody is asked to bid."""
    if any(need.auction_needed for need in event.needs):
        return [event]
    return [event, allocation(apply(state, event))]


def _revision(state: CfdRound, action: ReviseBudget) -> events.BudgetRevised:
    inflator = state.terms.budget_inflator if action.budget_inflator is None else action.budget_inflator
    still_in = (case for case in state.in_order() if case.standing in ("qualified", "under_appeal"))
    applications = tuple(replace(case.application, bids=(), labels=()) for case in still_in)
    revised = CfdFile(
        "cfd", state.terms.framework, action.pots, action.overall_budget, inflator, applications
    )
    check_cfd_file(revised, state.rules.revision)
    if faults := list(revised_label_faults(state, revised.notice)):
        raise refuse_all(faults)
    needs = needs_now(state, revised.notice)
    return events.BudgetRevised(action.reason, action.pots, action.overall_budget, inflator, needs)


def _notice(state: CfdRound, action: IssueNotice, now: datetime) -> events.NoticeIssued:
    day = action.closing_date
    earliest = state.working_time.after(now, _LEAST_DAYS_TO_BID)
    closes_at = state.working_time.on(day) if day else state.working_time.after(now, action.working_days)
    if closes_at < earliest:
        detail = f"Bidders get at least five working days. The earliest close is {london_text(earliest)}."
        raise Refusal("window_too_short", detail, "Rule 10.5(c)")
    days = None if day else action.working_days
    return events.NoticeIssued(action.reason, needs_now(state, state.notice), days, closes_at)


def _extension(state: CfdRound, action: ExtendDeadline) -> events.Extended | events.ApplicantExtended:
    days = action.working_days
    if action.application is None:
        if state.due_at is None:
            raise not_possible("extend", "No deadline is running.")
        return events.Extended(action.reason, days, state.working_time.after(state.due_at, days))
    case = named_case(state, action.application)
    started = case.standing in CAN_BE_DISPUTED and state.stage not in ("qualification", "variation")
    if case.due_at is None or started:
        raise not_possible("extend", f"{action.application} has no deadline that can still be moved.")
    due_at = state.working_time.after(case.due_at, days)
    return events.ApplicantExtended(action.reason, case.application.company, action.application, days, due_at)
