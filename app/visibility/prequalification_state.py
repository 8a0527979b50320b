"""Prequalification as each audience may know it. No applicant learns a decision before results day."""

from collections import Counter
from collections.abc import Callable, Iterable
from datetime import datetime

from app.visibility.audience import AUCTIONEER, Viewer, heading, not_for, only, suspension_of
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, Requirement, needed
from clearing.documents import Document, write
from clearing.exact import decimal_text
from clearing.refusal import Refusal
from clock.prequalification import lodgings
from clock.prequalification.actions import ACTIONS, obstacle
from clock.prequalification.documents import MOST_DOCUMENT_BYTES
from clock.prequalification.events import Matter
from clock.prequalification.state import OWN_DEADLINES, Case, Prequalification
from clock.prequalification.timetable import listed

_MATTERS: tuple[Matter, ...] = ("credit_cover", "price_maker", "reconsideration")


def overview(viewer: Viewer, state: Prequalification, now: datetime) -> Document:
    """The same for every applicant and for the public."""
    created = write(state.created)
    seen: Document = {
        **heading(state),
        **only(created, ("auction", "existing_must_confirm", "timetable")),
        "terms": {key: value for key, value in created["terms"].items() if key != "de_rating"},
        "stage": state.stage,
        "results_stage": "final" if state.is_final else None,
        "due_at": state.due_at and state.due_at.isoformat(),
        "round": None,
        "announcements": [],
        "suspension": suspension_of(viewer, state.suspension),
        "milestones": [
            {"key": key, "title": title, "at": at.isoformat()} for key, title, at in listed(state.milestones)
        ],
    }
    if viewer == AUCTIONEER:
        seen["obstacles"] = {action: obstacle(state, action, now) for action in ACTIONS}
        seen["actions"] = [action for action, cause in seen["obstacles"].items() if cause is None]
    return seen


def _listed(among: dict[str, Requirement]) -> list[Document]:
    return [each._asdict() | {"categories": [c.name for c in each.categories]} for each in among.values()]


def requirements(_: Viewer, state: Prequalification) -> Document:
    return {
        "terms": write(state.created.terms),
        "categories": [each._asdict() for each in CATEGORIES.values()],
        "details": _listed(DETAILS),
        "declarations": _listed(DECLARATIONS),
        "evidence": _listed(EVIDENCE),
        "most_document_bytes": MOST_DOCUMENT_BYTES,
    }


def _case(viewer: Viewer, state: Prequalification, case: Case) -> Document:
    application, assessed, cmu = case.application, state.assessed(case), state.cmu_of(case)
    needs = (
        needed(EVIDENCE, CATEGORIES[application.category], application.declarations) if application else []
    )
    lodgeable = {matter: lodgings.due_at(state, case, matter) for matter in _MATTERS}
    seen = {
        **{
            key: getattr(case, key) for key in ("cmu_id", "company", "standing", "revision", "entry_revision")
        },
        **{key: getattr(case, key) for key in ("certified", "grounds", "reconsidered")},
        **{
            key: (part := getattr(case, key)) and write(part)
            for key in ("application", "opt_out", "decision", "entry")
        },
        **{key: (at := getattr(case, key)) and at.isoformat() for key in OWN_DEADLINES},
        "documents": [write(each) for each in case.documents],
        "missing_evidence": [each.id for each in needs if each.id not in case.evidence],
        # What the rules make of it, which is not the operator's decision.
        "assessment": assessed and write(assessed),
        "cover_held": decimal_text(case.cover_held_pence, 2),
        "waiting": {matter: at.isoformat() for matter, at in case.waiting.items()},
        "lodge_by": {matter: at.isoformat() for matter, at in lodgeable.items() if isinstance(at, datetime)},
        "enters_unasked": bool(case.decision and state.enters_unasked(case.decision)),
        "unit": cmu and write(cmu),
    }
    if viewer.is_staff:
        unreleased = state.unreleased.get(case.cmu_id.casefold())
        seen["unreleased_decision"] = unreleased and write(unreleased)
    return seen


def _cases(viewer: Viewer, state: Prequalification) -> Iterable[Case]:
    if viewer.company:
        return state.cases_of(viewer.company)
    if not viewer.is_staff:
        raise not_for(viewer, "Only an applicant, the auctioneer and the auction monitor can read this.")
    return state.in_order()


def applications(viewer: Viewer, state: Prequalification) -> Document:
    seen = {"applications": [_case(viewer, state, case) for case in _cases(viewer, state)]}
    if viewer.company and not viewer.overheard:
        seen["drafts"] = [write(each) for each in state.drafts_of(viewer.company)]
    return seen


def case_with_document(viewer: Viewer, state: Prequalification, cmu_id: str) -> Case:
    if viewer.company:
        return state.find(viewer.company, cmu_id) or state.case_of(viewer.company, cmu_id)
    if viewer != AUCTIONEER:
        raise not_for(viewer, "Only the applicant and the auctioneer can read a document.")
    return state.named(cmu_id)


def companies(viewer: Viewer, state: Prequalification) -> Document:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the applicants.")
    counts = Counter(state.holders.values())
    return {"companies": [{"name": name, "applications": counts[name]} for name in sorted(state.companies)]}


def results(viewer: Viewer, state: Prequalification) -> Document:
    """The CMUs that would bid as things stand. Nobody but the staff sees another company's."""
    units = [cmu for case in _cases(viewer, state) if (cmu := state.cmu_of(case))]
    if state.stage in ("scheduled", "applications", "assessment", "cancelled"):
        cause = "It was cancelled" if state.stage == "cancelled" else "Results day has not come"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 4.5.1", kind="conflict")
    return {
        "stage": "final" if state.is_final else "provisional",
        "mw": decimal_text(sum(cmu.capacity_kw for cmu in units), 3),
        "units": [write(cmu) for cmu in units],
    }


def notice(viewer: Viewer, state: Prequalification) -> Document:
    """What Rules 4.6.4 and 5.3.5(b) tell all bidders. Rule 7.7.3 keeps it from the public."""
    if not viewer.is_staff and not any(case.has_passed for case in state.cases_of(viewer.company or "")):
        raise not_for(viewer, "Only a company with a prequalified CMU can read this, from results day.")
    seen: Document = {
        "bidders": sorted({case.company for case in state.in_order() if case.standing == "prequalified"}),
        "units": None,
        "mw": None,
    }
    if state.notified is not None:
        seen["units"] = [
            {"cmu_id": case.cmu_id, "company": case.company, "standing": case.standing}
            for case in state.notified
        ]
        total_kw = sum(case.decision.capacity_kw for case in state.notified if case.decision)
        seen["mw"] = decimal_text(total_kw, 3)
    return seen


PARTS: dict[str, Callable[[Viewer, Prequalification], Document]] = {
    "applications": applications,
    "companies": companies,
    "notice": notice,
    "requirements": requirements,
    "results": results,
}
