"""Determinations, reviews and appeals (Rules 3, 7 and 8)."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from bidding.cfd.schedule_5_checks import Check
from clearing.documents import Name, Text, record
from clearing.refusal import Refusal, quoted
from clock.cfd import events
from clock.cfd.allocation import allocation
from clock.cfd.state import Case, CfdRound, apply
from clock.cfd.windows import check_not_cancelled
from clock.moments import london_text

_DAYS_TO_DISPUTE, _DAYS_TO_REVIEW = 5, 10
# What each standing that awaits a decision becomes if the decision goes against the applicant.
REFUSED_AS: dict[events.ApplicationStanding, events.ApplicationStanding] = {
    "applied": "not_qualified",
    "under_review": "upheld_on_review",
    "under_appeal": "appeal_dismissed",
}
CAN_BE_DISPUTED: tuple[events.ApplicationStanding, ...] = ("not_qualified", "upheld_on_review")


@record
class Determine:
    """Records a determination, or the end of a review or an appeal. With no failed check, they qualify."""

    reason: Text
    # Left out, it means every application that awaits its first determination.
    applications: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    failed: tuple[Check, ...] = ()


@record
class Dispute:
    company: str
    application_id: str
    by: Literal["review", "appeal"]
    grounds: str


def named_case(state: CfdRound, application_id: str) -> Case:
    if application_id not in state.cases:
        raise Refusal("no_such_application", f"There is no application {quoted(application_id)}.")
    return state.cases[application_id]


def determine(state: CfdRound, action: Determine, now: datetime) -> list[events.Event]:
    awaiting = (case.application.id for case in state.in_order() if case.standing == "applied")
    happened: list[events.Event] = []
    for application_id in action.applications or list(awaiting):
        determined = _determination(state, named_case(state, application_id), action, now)
        happened.append(determined)
        state = apply(state, determined)
        if state.result and not state.is_searching:  # Rule 23: the other awards stay as they are.
            happened.append(allocation(state))
            state = apply(state, happened[-1])
    if not happened:
        detail = "No application awaits its first determination. Name those under review or appeal."
        raise Refusal("action_not_possible", detail, kind="conflict")
    return happened


def _determination(state: CfdRound, case: Case, action: Determine, now: datetime) -> events.Determined:
    application = case.application
    if case.standing not in REFUSED_AS:
        detail = f"{application.id} awaits no decision: it is {case.standing.replace('_', ' ')}."
        raise Refusal("action_not_possible", detail, "Rule 8.1", kind="conflict")
    checks = state.checks_of(case)
    if stray := [check for check in action.failed if check not in checks]:
        raise Refusal(
            "invalid_value", f"The check {stray[0]} does not apply to {application.id}.", "Schedule 5"
        )
    standing = REFUSED_AS[case.standing] if action.failed else "qualified"
    return events.Determined(
        action.reason,
        application.company,
        application.id,
        standing,
        passed=tuple(check for check in checks if check not in action.failed),
        failed=tuple(check for check in checks if check in action.failed),
        due_at=state.working_time.after(now, _DAYS_TO_DISPUTE) if standing in CAN_BE_DISPUTED else None,
    )


def dispute(state: CfdRound, command: Dispute, received_at: datetime) -> events.Disputed:
    check_not_cancelled(state)
    case, is_review = state.case_of(command.company, command.application_id), command.by == "review"
    rule = "Rule 8.1(a)" if is_review else "Rule 8.1(c)"
    if case.standing != ("not_qualified" if is_review else "upheld_on_review") or case.due_at is None:
        needed = "a determination that it does not qualify" if is_review else "a review that went against it"
        detail = f"{command.application_id} is {case.standing.replace('_', ' ')}. This step follows {needed}."
        raise Refusal("nothing_to_dispute", detail, rule, kind="conflict")
    if received_at >= case.due_at or state.stage not in ("qualification", "variation"):
        detail = f"The time to ask for this {command.by} ended at {london_text(case.due_at)}."
        raise Refusal("window_closed", detail, rule, kind="conflict")
    due_at = state.working_time.after(received_at, _DAYS_TO_REVIEW) if is_review else None
    standing: Literal["under_review", "under_appeal"] = "under_review" if is_review else "under_appeal"
    return events.Disputed(command.company, command.application_id, standing, command.grounds, due_at)


def unsettled(state: CfdRound, now: datetime) -> str | None:
    """Rule 8.2: allocation waits until nobody can still appeal. An appeal under way does not hold it up."""
    for case in state.in_order():
        if case.standing in ("applied", "under_review"):
            return f"{case.application.id} awaits a decision."
        if case.standing in CAN_BE_DISPUTED and case.due_at and now < case.due_at:
            return f"The refusal of {case.application.id} can be disputed until {london_text(case.due_at)}."
    return None
