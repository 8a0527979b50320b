"""What the operator can do in prequalification, and when."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import assert_never

from bidding.prequalification.reasons import Barred
from clearing.documents import Name, Text, record
from clock.cfd.timetable import WorkingDays
from clock.events import Cancel, Cancelled, Finalise, Finalised, Resume, Suspend, Suspended, not_possible
from clock.moments import london_text
from clock.prequalification import decisions, events, lodgings
from clock.prequalification.state import (
    AFTER_RESULTS,
    ENDS,
    OWN_DEADLINES,
    WINDOWS,
    Case,
    Prequalification,
    Stage,
)
from clock.prequalification.timetable import postponed


@record
class StrikeOut:
    """Removes an application or opt-out made in error, or by the wrong company. The CMU is then free."""

    reason: Text
    cmu_id: Name


@record
class Extend:
    """Moves the next milestone, and later ones that it reaches. With `cmu_id`, only that CMU's deadlines."""

    reason: Text
    working_days: WorkingDays
    cmu_id: Name | None = None


Action = (
    StrikeOut
    | decisions.Determine
    | decisions.ReleaseResults
    | lodgings.RecordCover
    | lodgings.DecideCertificate
    | decisions.Uphold
    | decisions.Redetermine
    | Extend
    | Suspend
    | Resume
    | Finalise
    | Cancel
)
ACTIONS: dict[str, type[Action]] = {
    "strike-out": StrikeOut,
    "determine": decisions.Determine,
    "release-results": decisions.ReleaseResults,
    "record-cover": lodgings.RecordCover,
    "decide-certificate": lodgings.DecideCertificate,
    "uphold": decisions.Uphold,
    "redetermine": decisions.Redetermine,
    "extend": Extend,
    "suspend": Suspend,
    "resume": Resume,
    "finalise": Finalise,
    "cancel": Cancel,
}
_NAMES = {shape: name for name, shape in ACTIONS.items()}
_STAGES: dict[str, tuple[tuple[Stage, ...], str]] = {
    "strike-out": (("applications", "assessment"), "It is done between the opening and results day."),
    "determine": (("assessment",), "Decisions are made between the close of applications and results day."),
    "release-results": (("assessment",), "Results are released once, after applications close."),
    "finalise": (("complete",), "Confirmation of entry and the time for certificates have not both ended."),
    **dict.fromkeys(
        ("record-cover", "decide-certificate", "uphold", "redetermine"),
        (AFTER_RESULTS, "The results have not been released."),
    ),
}


def obstacle(state: Prequalification, action: str, now: datetime) -> str | None:
    """Why the action cannot be taken now, if it cannot."""
    if state.stage == "cancelled":
        return "Prequalification has been cancelled."
    if state.is_final:
        return "The entrants are final."
    if action in _STAGES and state.stage not in _STAGES[action][0]:
        return _STAGES[action][1]
    if action == "resume":
        return None if state.suspension else "Prequalification is not suspended."
    # These would start or end a time in which no applicant can act.
    if state.suspension and action in ("suspend", "release-results", "redetermine", "finalise"):
        return "Prequalification is suspended."
    if action == "release-results":
        return _before_release(state, now)
    return _unsettled(state, now) if action == "finalise" else None


def _before_release(state: Prequalification, now: datetime) -> str | None:
    if waiting := decisions.undecided(state):
        return f"Applications without a decision: {len(waiting):,}. The first is {waiting[0].cmu_id}."
    if now < (begins_at := state.working_time.start_of_day(state.milestones.results_at)):
        return f"Results day begins at {london_text(begins_at)}."
    if now >= state.milestones.confirmation_opens_at:
        return "Confirmation of entry should have opened by now. Extend the timetable first."
    return None


def _unsettled(state: Prequalification, now: datetime) -> str | None:
    for case in state.in_order():
        if case.waiting:
            return f"{case.cmu_id} waits for an answer on: {', '.join(case.waiting).replace('_', ' ')}."
    for case in state.in_order():
        if running := [at for at in _deadlines([case]) if now < at]:
            return f"{case.cmu_id} has time to act until {london_text(running[-1])}."
    return None


def act(
    state: Prequalification, action: Action, now: datetime, barred: Sequence[Barred] = ()
) -> list[events.Event]:
    name = _NAMES[type(action)]
    if cause := obstacle(state, name, now):
        raise not_possible(name, cause)
    match action:
        case StrikeOut():
            case = state.named(action.cmu_id)
            return [events.StruckOut(action.reason, case.company, case.cmu_id)]
        case decisions.Determine():
            return [decisions.determine(state, action, barred)]
        case decisions.ReleaseResults():
            return decisions.release(state, action, now)
        case lodgings.RecordCover():
            return lodgings.record_cover(state, action, now)
        case lodgings.DecideCertificate():
            return [lodgings.decide_certificate(state, action)]
        case decisions.Uphold():
            return [decisions.uphold(state, action)]
        case decisions.Redetermine():
            return [decisions.redetermine(state, action, barred, now)]
        case Extend():
            return [_extension(state, action)]
        case Suspend():
            return [Suspended(action.reason, outage=False, stopped_at=now)]
        case Resume():
            return [_resumption(state, action, now)]
        case Finalise():
            return [Finalised(action.reason)]
        case Cancel():
            return [Cancelled(action.reason)]
    assert_never(action)


def _deadlines(cases: Iterable[Case]) -> list[datetime]:
    return sorted({at for case in cases for key in OWN_DEADLINES if (at := getattr(case, key))})


def _moves(state: Prequalification, deadlines: Iterable[datetime], days: int) -> tuple[events.Moved, ...]:
    return tuple(events.Moved(at, state.working_time.moved(at, days)) for at in deadlines)


def _extension(state: Prequalification, action: Extend) -> events.Extended | events.ApplicantExtended:
    days = action.working_days
    if action.cmu_id is None:
        if state.stage not in ENDS:
            raise not_possible("extend", "No deadline is running.")
        milestones = postponed(state.working_time, state.milestones, ENDS[state.stage], days)
        return events.Extended(action.reason, days, milestones)
    case = state.named(action.cmu_id)
    if not (moves := _moves(state, _deadlines([case]), days)):
        raise not_possible("extend", f"{case.cmu_id} has no deadline of its own.")
    return events.ApplicantExtended(action.reason, case.company, case.cmu_id, days, moves)


def _resumption(state: Prequalification, action: Resume, now: datetime) -> events.Resumed:
    """Whatever time was running is made up. A window that is still to open stays where it is."""
    if state.suspension is None:
        raise AssertionError("only a suspension is resumed")
    stopped_at = state.suspension.stopped_at
    milestones = state.milestones
    days = state.working_time.days_lost(stopped_at, now)
    if state.due_at and (state.stage in WINDOWS or state.due_at <= now):
        milestones = postponed(state.working_time, milestones, ENDS[state.stage], days)
    running = (at for at in _deadlines(state.in_order()) if at > stopped_at)
    return events.Resumed(action.reason, milestones, _moves(state, running, days))
