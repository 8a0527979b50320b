"""A CfD round as each audience may know it. Until the window closes, only the bidder can read a bid."""

from collections.abc import Iterable
from datetime import datetime
from typing import assert_never

from app.cfd import view_shapes as shapes
from app.cfd.event_views import EVENT_VIEWS
from app.visibility.audience import AUCTIONEER, MONITOR, PUBLIC, Viewer, not_for
from app.visibility.common_shapes import Applicant, Applicants, Headline, StaffSuspension, Suspension, heading
from app.visibility.views import Views
from clearing.cfd.result import BidOutcome, CfdResult
from clearing.cfd.schedule_2_valuation import Valuer, default_bid
from clearing.documents import view_of
from clearing.exact import decimal_text
from clearing.refusal import Refusal
from clock.cfd import events
from clock.cfd.actions import ACTIONS, obstacle
from clock.cfd.bids import may_bid
from clock.cfd.state import Case, CfdRound
from clock.stored_events import stored_as


def _change(event: events.Extended | events.Resumed | events.DatesInvited) -> shapes.PublishedChange:
    name = stored_as(event).name
    match event:
        case events.Extended():
            return view_of(shapes.DeadlineExtended, event, type=name)
        case events.Resumed():
            return view_of(shapes.RoundResumed, event, type=name)
        case events.DatesInvited():
            return view_of(shapes.TargetDatesInvited, event, type=name)
    assert_never(event)


def overview(
    viewer: Viewer, state: CfdRound, now: datetime
) -> shapes.CfdAuctioneerOverview | shapes.CfdStaffOverview | shapes.CfdOverview:
    public = view_of(
        shapes.CfdOverview,
        heading(state, now),
        stage=state.stage,
        due_at=state.due_at,
        round=None,
        announcements=(),
        suspension=state.suspension and view_of(Suspension, state.suspension),
        changes=tuple(map(_change, state.changes)),
        reruns_after_opening=state.reruns_after_opening,
        results_stage=state.result and ("final" if state.is_final else "allocated"),
        framework=state.terms.framework,
        pots=state.terms.pots,
        overall_budget=state.terms.overall_budget,
        budget_inflator=state.terms.budget_inflator,
        timetable=state.created.timetable,
    )
    if not viewer.is_staff:
        return public
    staff = view_of(
        shapes.CfdStaffOverview,
        public,
        suspension=state.suspension and view_of(StaffSuspension, state.suspension),
        needs=state.needs,
        stoppage=state.stoppage and view_of(shapes.Stoppage, state.stoppage),
        limit_multiple=state.limit_multiple,
        searching=state.is_searching,
    )
    if viewer != AUCTIONEER:
        return staff
    obstacles = {action: obstacle(state, action, now) for action in ACTIONS}
    possible = tuple(action for action, cause in obstacles.items() if cause is None)
    return view_of(shapes.CfdAuctioneerOverview, staff, obstacles=obstacles, actions=possible)


def _reads_bids(viewer: Viewer, state: CfdRound) -> bool:
    return (viewer.company is not None and not viewer.overheard) or (viewer == MONITOR and not state.sealed)


def _cases(viewer: Viewer, state: CfdRound) -> Iterable[Case]:
    if viewer.company:
        return (state.cases[key] for key in state.applicants.get(viewer.company) or ())
    if not viewer.is_staff:
        raise not_for(viewer, "Only an applicant, the auctioneer and the auction monitor can read this.")
    return state.in_order()


def _released(viewer: Viewer, state: CfdRound) -> CfdResult:
    if state.result is None or not (state.is_final or viewer.is_staff):
        cause = "The round was cancelled" if state.stage == "cancelled" else "The round has not ended"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 22", kind="conflict")
    return state.result


def _application(state: CfdRound, case: Case, valuer: Valuer) -> shapes.ApplicationWithoutBids:
    application, pot = case.application, state.notice.pot_of(case.application.technology)
    return view_of(
        shapes.ApplicationWithoutBids,
        application,
        pot=pot and pot.id,
        particulars=case.particulars,
        standing=case.standing,
        due_at=case.due_at,
        checks=state.checks_of(case),
        determination=case.determination and view_of(shapes.Determination, case.determination),
        grounds=case.grounds,
        administrative_strike_price_mills=default_bid(state.terms.framework, application).price_mills,
        impact_pence=valuer.value_application(application),
        may_bid=may_bid(state, case),
        revision=case.revision,
    )


def applications(
    viewer: Viewer, state: CfdRound
) -> shapes.ApplicationsWithBids | shapes.ApplicationsWithoutBids:
    valuer = Valuer(state.terms.framework)
    seen = [(case, _application(state, case, valuer)) for case in _cases(viewer, state)]
    if not _reads_bids(viewer, state):
        return shapes.ApplicationsWithoutBids(tuple(view for _, view in seen))
    return shapes.ApplicationsWithBids(
        tuple(
            view_of(
                shapes.ApplicationWithBids, view, bids=case.application.bids, bids_revision=case.bids_revision
            )
            for case, view in seen
        )
    )


def companies(viewer: Viewer, state: CfdRound) -> Applicants:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the applicants.")
    return Applicants(tuple(Applicant(name, len(ids)) for name, ids in sorted(state.applicants.items())))


def final_results(state: CfdRound) -> shapes.CfdFinalResults:
    result = _released(PUBLIC, state)
    return view_of(
        shapes.CfdFinalResults,
        result,
        stage="final",
        lottery_seed=state.created.lottery_seed,
        awards=tuple(view_of(shapes.PublicAward, award) for award in result.awards),
        late_awards=tuple(view_of(shapes.PublicAward, award) for award in result.late_awards),
        pots=tuple(view_of(shapes.PublicPot, pot) for pot in result.pots),
    )


def _opened_to_auctioneer(state: CfdRound, result: CfdResult) -> tuple[BidOutcome, ...]:
    # Rule 23.1 reads a pending application's bids only once it qualifies. Even their number stays sealed.
    bids = (bid for bid in result.bids if bid.outcome != "pending")
    # With no auction no window closed, so stopping one and raising the budget must not open its bids.
    was_auctioned = any(need.auction_needed for need in state.needs)
    return tuple(bid for bid in bids if was_auctioned or bid.default)


def results(
    viewer: Viewer, state: CfdRound
) -> shapes.CfdStaffFinalResults | shapes.CfdStaffResults | shapes.CfdOwnResults | shapes.CfdFinalResults:
    result = _released(viewer, state)
    if viewer.company:
        own = set(state.applicants.get(viewer.company) or ())
        bids = tuple(bid for bid in result.bids if bid.id in own)
        return view_of(shapes.CfdOwnResults, final_results(state), bids=bids)
    if not viewer.is_staff:
        return final_results(state)
    bids = _opened_to_auctioneer(state, result) if viewer == AUCTIONEER else result.bids
    if not state.is_final:
        return view_of(shapes.CfdStaffResults, result, stage="allocated", bids=bids)
    seed = state.created.lottery_seed
    return view_of(shapes.CfdStaffFinalResults, result, stage="final", bids=bids, lottery_seed=seed)


def notifications(viewer: Viewer, state: CfdRound) -> shapes.Notifications:
    """Rule 22. They are issued when the results are final, and the staff can read them in draft."""
    cases, result = list(_cases(viewer, state)), _released(viewer, state)
    awards = {award.id: award for award in (*result.awards, *result.late_awards)}
    won = (
        view_of(shapes.Notification, award, name=case.application.name, particulars=case.particulars)
        for case in cases
        if (award := awards.get(case.application.id))
    )
    return shapes.Notifications(state.is_final, tuple(won))


def headline(state: CfdRound) -> Headline:
    mills = (
        sorted(each.strike_price_mills for each in state.result.awards)
        if state.result and state.is_final
        else []
    )
    return Headline(state.created.closes_at, *(decimal_text(each, 3) for each in (*mills[:1], *mills[-1:])))


VIEWS = Views(
    overview,
    EVENT_VIEWS,
    parts={
        "applications": applications,
        "companies": companies,
        "results": results,
        "notifications": notifications,
    },
    own_part="applications",
    headline=headline,
)
