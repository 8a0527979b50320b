"""The operator's decisions, their release, and their reconsideration (Rules 4.4, 4.5, 12.3 and 12.4)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import field
from datetime import datetime

from bidding.prequalification.application import Application
from bidding.prequalification.assessment import Assessment
from bidding.prequalification.entry import checked_entry
from bidding.prequalification.override import Override, overridden
from bidding.prequalification.reasons import Barred
from clearing.documents import Name, Text, record
from clearing.refusal import Refusal
from clock.events import not_possible
from clock.prequalification import events
from clock.prequalification.state import Case, Prequalification

_DAYS_TO_CONFIRM_LATE = 5


@record
class Determine:
    """Confirms or overrides assessments. With no CMU named, confirms all that are undecided."""

    reason: Text
    cmu_ids: tuple[Name, ...] = ()
    override: Override = field(default_factory=Override)


@record
class ReleaseResults:
    """Tells every applicant its decisions at once. The time for credit cover and disputes starts."""

    reason: Text


@record
class Uphold:
    """Answers a request for reconsideration by leaving the decision as it is."""

    reason: Text
    cmu_id: Name


@record
class Redetermine:
    """Answers a request for reconsideration, or an appeal, by assessing again with all that is attached."""

    reason: Text
    cmu_id: Name
    override: Override = field(default_factory=Override)


@record
class LookedUp:
    """A decision, with what the server found in the register. No request can give `barred` itself."""

    action: Determine | Redetermine
    barred: tuple[Barred, ...]
    # Those that were looked up. None when a log is replayed.
    applications: tuple[Application, ...] | None = None


def applications_in(state: Prequalification) -> tuple[Application, ...]:
    return tuple(case.application for case in state.in_order() if case.application)


def undecided(state: Prequalification) -> list[Case]:
    return [
        case
        for case in state.in_order()
        if case.application and case.cmu_id.casefold() not in state.unreleased
    ]


def _against(cases: Sequence[Case], barred: Sequence[Barred]) -> dict[str, Barred]:
    decided = {case.cmu_id for case in cases}
    return {each.cmu_id: each for each in barred if each.cmu_id in decided}


def _decided(
    state: Prequalification, case: Case, action: Determine | Redetermine, barred: Barred | None
) -> Assessment:
    if case.application is None or (found := state.assessed(case, barred.reasons if barred else ())) is None:
        raise not_possible("determine", f"{case.cmu_id} has opted out.")
    created = state.created
    return overridden(created.terms, created.auction, case.application, found, action.override, action.reason)


def determine(state: Prequalification, action: Determine, barred: Sequence[Barred]) -> events.Determined:
    if not action.cmu_ids and action.override != Override():
        raise Refusal("missing_value", "Name the CMUs that the override is for.")
    named = {case.cmu_id: case for case in map(state.named, action.cmu_ids)}
    if not (cases := list(named.values()) or undecided(state)):
        raise not_possible("determine", "Nothing awaits a decision. Name a CMU to decide it again.")
    against = _against(cases, barred)
    decided = tuple(_decided(state, each, action, against.get(each.cmu_id)) for each in cases)
    return events.Determined(action.reason, action.override, decided, tuple(against.values()))


def release(state: Prequalification, action: ReleaseResults, now: datetime) -> list[events.Event]:
    terms = state.created.terms
    cover_due_at = state.working_time.after(now, terms.days_to_lodge_cover)
    dispute_due_at = state.working_time.after(now, terms.days_to_ask_reconsideration)
    decisions: dict[str, list[Assessment]] = {}
    for key in sorted(state.unreleased):
        decisions.setdefault(state.holders[key], []).append(state.unreleased[key])
    notices = (
        events.DecisionsNotified(company, tuple(own), cover_due_at, dispute_due_at)
        for company, own in decisions.items()
    )
    return [events.ResultsReleased(action.reason), *notices]


def uphold(state: Prequalification, action: Uphold) -> events.Upheld:
    case = state.named(action.cmu_id)
    if "reconsideration" not in case.waiting:
        raise not_possible("uphold", f"No request to reconsider {case.cmu_id} is waiting.")
    return events.Upheld(action.reason, case.company, case.cmu_id)


def redetermine(
    state: Prequalification, action: Redetermine, barred: Sequence[Barred], now: datetime
) -> events.Redetermined:
    case = state.named(action.cmu_id)
    if "reconsideration" not in case.waiting and not case.reconsidered:
        cause = f"The decision on {case.cmu_id} is binding unless the applicant disputes it (Rule 4.4.3)."
        raise not_possible("redetermine", cause)
    against = _against([case], barred)
    found = _decided(state, case, action, against.get(case.cmu_id))
    entry, cover_due_at, entry_due_at = None, None, None
    if found.decision == "conditional" and case.cover_held_pence < found.credit_cover_pence:
        cover_due_at = state.working_time.after(now, state.created.terms.days_to_lodge_cover)
    if found.decision != "rejected":
        with suppress(Refusal):  # A choice that the new figures do not allow must be made again.
            entry = case.entry and checked_entry(found, case.entry)
        # Rule 12.4.1(a): it may still take part, so it must still be able to confirm.
        late_at = state.working_time.after(now, _DAYS_TO_CONFIRM_LATE)
        if late_at > state.milestones.confirmation_closes_at and not state.enters_unasked(found):
            entry_due_at = late_at
    return events.Redetermined(
        action.reason,
        case.company,
        action.override,
        found,
        cover_due_at,
        entry,
        entry_due_at,
        tuple(against.values()),
    )
