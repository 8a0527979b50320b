"""Prequalification as each audience may know it. No applicant learns a decision before results day."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from app.prequalification import view_shapes as shapes
from app.prequalification.event_views import EVENT_VIEWS
from app.visibility.audience import AUCTIONEER, Viewer, not_for
from app.visibility.common_shapes import Applicant, Applicants, Headline, StaffSuspension, Suspension, heading
from app.visibility.views import Views
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, Requirement, needed
from clearing.documents import view_of
from clearing.refusal import Refusal
from clock.prequalification import lodgings
from clock.prequalification.actions import ACTIONS, obstacle
from clock.prequalification.documents import MOST_DOCUMENT_BYTES
from clock.prequalification.events import Matter
from clock.prequalification.state import Case, Prequalification
from clock.prequalification.timetable import listed

_MATTERS: tuple[Matter, ...] = ("credit_cover", "price_maker", "reconsideration")


def overview(
    viewer: Viewer, state: Prequalification, now: datetime
) -> (
    shapes.PrequalificationAuctioneerOverview
    | shapes.PrequalificationStaffOverview
    | shapes.PrequalificationOverview
):
    created, suspended = state.created, state.suspension
    public = view_of(
        shapes.PrequalificationOverview,
        heading(state, now),
        auction=created.auction,
        delivery_year=state.delivery_year,
        existing_must_confirm=created.existing_must_confirm,
        timetable=created.timetable,
        terms=view_of(shapes.TermsWithoutDeRating, created.terms),
        stage=state.stage,
        results_stage="final" if state.is_final else None,
        due_at=state.due_at,
        round=None,
        announcements=(),
        suspension=suspended and view_of(Suspension, suspended),
        milestones=tuple(shapes.TitledMilestone(*each) for each in listed(state.milestones)),
    )
    if not viewer.is_staff:
        return public
    suspension = suspended and view_of(StaffSuspension, suspended)
    staff = view_of(shapes.PrequalificationStaffOverview, public, suspension=suspension)
    if viewer != AUCTIONEER:
        return staff
    obstacles = {action: obstacle(state, action, now) for action in ACTIONS}
    possible = tuple(action for action, cause in obstacles.items() if cause is None)
    return view_of(shapes.PrequalificationAuctioneerOverview, staff, obstacles=obstacles, actions=possible)


def _listed(among: dict[str, Requirement]) -> tuple[shapes.ListedRequirement, ...]:
    return tuple(
        view_of(
            shapes.ListedRequirement, each, categories=tuple(category.name for category in each.categories)
        )
        for each in among.values()
    )


def requirements(_: Viewer, state: Prequalification) -> shapes.Requirements:
    return shapes.Requirements(
        terms=state.created.terms,
        categories=tuple(view_of(shapes.CmuCategory, each) for each in CATEGORIES.values()),
        details=_listed(DETAILS),
        declarations=_listed(DECLARATIONS),
        evidence=_listed(EVIDENCE),
        most_document_bytes=MOST_DOCUMENT_BYTES,
    )


def _case(state: Prequalification, case: Case) -> shapes.CmuCase:
    application = case.application
    needs = (
        needed(EVIDENCE, CATEGORIES[application.category], application.declarations) if application else []
    )
    lodgeable = {matter: lodgings.due_at(state, case, matter) for matter in _MATTERS}
    return view_of(
        shapes.CmuCase,
        case,
        missing_evidence=tuple(each.id for each in needs if each.id not in case.evidence),
        assessment=state.assessed(case),
        lodge_by={matter: at for matter, at in lodgeable.items() if isinstance(at, datetime)},
        enters_unasked=bool(case.decision and state.enters_unasked(case.decision)),
        unit=state.cmu_of(case),
    )


def _cases(viewer: Viewer, state: Prequalification) -> Iterable[Case]:
    if viewer.company:
        return state.cases_of(viewer.company)
    if not viewer.is_staff:
        raise not_for(viewer, "Only an applicant, the auctioneer and the auction monitor can read this.")
    return state.in_order()


def case_with_document(viewer: Viewer, state: Prequalification, cmu_id: str) -> Case:
    if viewer.company:
        return state.find(viewer.company, cmu_id) or state.case_of(viewer.company, cmu_id)
    if viewer != AUCTIONEER:
        raise not_for(viewer, "Only the applicant and the auctioneer can read a document.")
    return state.named(cmu_id)


def applications(
    viewer: Viewer, state: Prequalification
) -> shapes.OwnCmuCases | shapes.StaffCmuCases | shapes.CmuCases:
    cases = tuple(_case(state, case) for case in _cases(viewer, state))
    if viewer.is_staff:
        return shapes.StaffCmuCases(
            tuple(
                view_of(
                    shapes.StaffCmuCase,
                    each,
                    unreleased_decision=state.unreleased.get(each.cmu_id.casefold()),
                )
                for each in cases
            )
        )
    if viewer.company and not viewer.overheard:
        return shapes.OwnCmuCases(cases, tuple(state.drafts_of(viewer.company)))
    return shapes.CmuCases(cases)


def companies(viewer: Viewer, state: Prequalification) -> Applicants:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the applicants.")
    counts = Counter(state.holders.values())
    return Applicants(tuple(Applicant(name, counts[name]) for name in sorted(state.companies)))


def results(viewer: Viewer, state: Prequalification) -> shapes.Entrants:
    """The CMUs that would bid as things stand. Nobody but the staff sees another company's."""
    units = tuple(cmu for case in _cases(viewer, state) if (cmu := state.cmu_of(case)))
    if state.stage in ("scheduled", "applications", "assessment", "cancelled"):
        cause = "It was cancelled" if state.stage == "cancelled" else "Results day has not come"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 4.5.1", kind="conflict")
    total_kw = sum(cmu.capacity_kw for cmu in units)
    return shapes.Entrants("final" if state.is_final else "provisional", total_kw, units)


def notice(viewer: Viewer, state: Prequalification) -> shapes.NoticeOfBidders:
    """What Rules 4.6.4 and 5.3.5(b) tell all bidders. Rule 7.7.3 keeps it from the public."""
    if not viewer.is_staff and not any(case.has_passed for case in state.cases_of(viewer.company or "")):
        raise not_for(viewer, "Only a company with a prequalified CMU can read this, from results day.")
    bidders = tuple(sorted({case.company for case in state.in_order() if case.standing == "prequalified"}))
    if state.notified is None:
        return shapes.NoticeOfBidders(bidders, None, None)
    total_kw = sum(case.decision.capacity_kw for case in state.notified if case.decision)
    return shapes.NoticeOfBidders(
        bidders, tuple(view_of(shapes.NotifiedCmu, each) for each in state.notified), total_kw
    )


VIEWS = Views(
    overview,
    EVENT_VIEWS,
    parts={
        "applications": applications,
        "companies": companies,
        "notice": notice,
        "requirements": requirements,
        "results": results,
    },
    own_part="applications",
    headline=lambda state: Headline(state.milestones.applications_close_at),
)
