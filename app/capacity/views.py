"""A capacity auction as each audience may know it (Guidelines 3.5)."""

from datetime import datetime

from app.capacity import view_shapes as shapes
from app.capacity.event_views import EVENT_VIEWS
from app.visibility.audience import AUCTIONEER, MONITOR, Viewer, not_for
from app.visibility.common_shapes import heading
from app.visibility.views import Views
from clearing.capacity.result import Award
from clearing.capacity.supply_curve import SupplyCurve
from clearing.documents import view_of
from clearing.refusal import Refusal
from clock.capacity.actions import ACTIONS, obstacle
from clock.capacity.state import RUNNING, CapacityAuction


def _spread(auction: CapacityAuction, number: int) -> dict[str, int]:
    return {
        "cap_pence": auction.parameters.cap_pence(number),
        "floor_pence": auction.parameters.floor_pence(number),
    }


def _time_left_s(auction: CapacityAuction) -> int | None:
    if auction.suspension is None or auction.phase != "open":
        return None
    return round((auction.window.closes_at - auction.suspension.stopped_at).total_seconds())


def overview(
    viewer: Viewer, auction: CapacityAuction, now: datetime
) -> shapes.CapacityAuctioneerOverview | shapes.CapacityStaffOverview | shapes.CapacityOverview:
    rounds = tuple(view_of(shapes.Round, each, **_spread(auction, each.number)) for each in auction.windows)
    suspended, time_left_s = auction.suspension, _time_left_s(auction)
    public = view_of(
        shapes.CapacityOverview,
        heading(auction, now),
        round=rounds[auction.round - 1],
        suspension=suspended and view_of(shapes.CapacitySuspension, suspended, time_left_s=time_left_s),
        announcements=tuple(view_of(shapes.Announcement, each) for each in auction.announcements),
        results_stage=auction.results_stage,
        parameters=auction.parameters,
        timetable=auction.timetable,
        rounds=rounds,
    )
    if not viewer.is_staff:
        return public
    staff = view_of(
        shapes.CapacityStaffOverview,
        public,
        suspension=suspended and view_of(shapes.CapacityStaffSuspension, suspended, time_left_s=time_left_s),
        closed_rounds=tuple(
            view_of(shapes.ClosedRound, each, excess_kw=each.remaining_kw - each.demand_kw)
            for each in auction.closed_rounds
        ),
    )
    if viewer != AUCTIONEER:
        return staff
    possible = tuple(action for action in ACTIONS if obstacle(auction, action) is None)
    return view_of(shapes.CapacityAuctioneerOverview, staff, actions=possible)


def _awards_known(viewer: Viewer, auction: CapacityAuction) -> dict[str, Award] | None:
    released = auction.results_stage in ("provisional", "final")
    if auction.result is None or not (released or viewer.is_staff):
        return None
    return {award.cmu_id: award for award in auction.result.awards}


def _unit(auction: CapacityAuction, cmu_id: str, awards: dict[str, Award] | None) -> shapes.UnitWithBids:
    offer, parameters = auction.book.offer(cmu_id), auction.parameters
    # The lowest price that the clock has passed for good.
    price_pence = parameters.cap_pence(auction.round)
    state: shapes.UnitState
    if offer.cmu.company in auction.book.disqualified:
        state = "disqualified"
    elif awards is not None:
        state = "awarded" if cmu_id in awards else "not_awarded"
    elif not offer.stays_at(price_pence):
        state = "exited"
    else:
        state = "in" if auction.phase in RUNNING or auction.phase == "cancelled" else "awaiting_results"
    award = awards.get(cmu_id) if awards else None
    return view_of(
        shapes.UnitWithBids,
        offer.cmu,
        exit_price_pence=offer.exit_price_pence,
        exit_round=parameters.round_of(offer.exit_price_pence),
        amendments=offer.amendments,
        amendments_in_effect=sum(amendment.price_pence > price_pence for amendment in offer.amendments),
        current=view_of(shapes.CurrentTerms, offer.terms_at(price_pence)),
        state=state,
        award=award and view_of(shapes.AwardedTerms, award),
        revision=auction.book.revision(cmu_id),
    )


def units(viewer: Viewer, auction: CapacityAuction) -> shapes.UnitsWithBids:
    if viewer != MONITOR and viewer.company is None:
        raise not_for(viewer, "Only a bidder and the auction monitor can read bids.")
    ids = auction.book.companies.get(viewer.company, []) if viewer.company else auction.book.cmus
    awards = _awards_known(viewer, auction)
    return shapes.UnitsWithBids(tuple(_unit(auction, cmu_id, awards) for cmu_id in ids))


def companies(viewer: Viewer, auction: CapacityAuction) -> shapes.Bidders:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the bidders.")
    book = auction.book
    return shapes.Bidders(
        tuple(
            shapes.Bidder(
                name, len(ids), sum(book.cmus[key].capacity_kw for key in ids), name in book.disqualified
            )
            for name, ids in sorted(book.companies.items())
        )
    )


def supply_curve(viewer: Viewer, auction: CapacityAuction) -> shapes.SupplySteps:
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the supply curve.")
    steps = SupplyCurve(auction.book.offers()).steps()
    return shapes.SupplySteps(tuple(shapes.SupplyStep(*step) for step in steps))


def results(
    viewer: Viewer, auction: CapacityAuction
) -> (
    shapes.StaffFinalResults
    | shapes.StaffResults
    | shapes.FinalResults
    | shapes.OwnProvisionalResults
    | shapes.ProvisionalResults
    | shapes.ClearingRoundResults
):
    result, stage = auction.result, auction.results_stage
    if result is None:
        cause = "The auction was cancelled" if auction.phase == "cancelled" else "The auction has not ended"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 5.9", kind="conflict")
    told = {"stage": stage, **_spread(auction, result.round)}
    if stage == "final":
        seed = auction.created.lottery_seed
        if viewer.is_staff:
            return view_of(shapes.StaffFinalResults, result, **told, lottery_seed=seed)
        return view_of(shapes.FinalResults, result, **told, lottery_seed=seed)
    if viewer.is_staff:
        return view_of(shapes.StaffResults, result, **told)
    if stage != "provisional":
        return view_of(shapes.ClearingRoundResults, result, **told)
    if viewer.company is None:
        return view_of(shapes.ProvisionalResults, result, **told)
    own = tuple(award for award in result.awards if award.company == viewer.company)
    return view_of(shapes.OwnProvisionalResults, result, **told, awards=own)


VIEWS = Views(
    overview,
    EVENT_VIEWS,
    parts={"units": units, "companies": companies, "supply curve": supply_curve, "results": results},
    own_part="units",
)
