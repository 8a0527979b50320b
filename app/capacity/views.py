"""A capacity auction as each audience may know it (Guidelines 3.5)."""

from dataclasses import replace
from datetime import datetime

from app.capacity import view_shapes as shapes
from app.capacity.event_views import EVENT_VIEWS
from app.visibility.audience import AUCTIONEER, MONITOR, Viewer, not_for
from app.visibility.common_shapes import Headline, heading
from app.visibility.views import Views
from clearing.capacity.award_class import ClassedAward, classed
from clearing.capacity.result import Award, Result
from clearing.capacity.supply_curve import SupplyCurve
from clearing.capacity.t1_term import term_notes
from clearing.company_names import lookalikes
from clearing.documents import view_of
from clearing.exact import decimal_text
from clearing.refusal import Refusal
from clock.capacity.actions import ACTIONS, obstacle
from clock.capacity.entry import shortfall
from clock.capacity.restart import restart_rounds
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


def _term_notes(auction: CapacityAuction) -> tuple[str, ...]:
    return term_notes(auction.parameters, auction.book.cmus.values(), auction.rules.revision)


def _warnings(auction: CapacityAuction) -> tuple[str, ...]:
    return (*filter(None, [shortfall(auction)]), *_term_notes(auction))


def _released_price_pence(auction: CapacityAuction) -> int | None:
    is_released = auction.results_stage in ("provisional", "final")
    return auction.result.price_pence if auction.result and is_released else None


def headline(auction: CapacityAuction) -> Headline:
    price = None if (pence := _released_price_pence(auction)) is None else decimal_text(pence, 2)
    return Headline(auction.windows[0].opens_at, price, price)


def overview(
    viewer: Viewer, auction: CapacityAuction, now: datetime
) -> shapes.CapacityAuctioneerOverview | shapes.CapacityStaffOverview | shapes.CapacityOverview:
    rounds = tuple(view_of(shapes.Round, each, **_spread(auction, each.number)) for each in auction.windows)
    suspended, time_left_s = auction.suspension, _time_left_s(auction)
    is_entry_open = obstacle(auction, "amend-entry") is None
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
        entry_open=is_entry_open,
        mock_of=auction.created.mock_of,
        follows=auction.created.follows,
        returned_kw=auction.created.returned_kw,
        entered_kw=auction.published_entered_kw,
        clearing_price_pence=_released_price_pence(auction),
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
        warnings=_warnings(auction) if is_entry_open else (),
    )
    if viewer != AUCTIONEER:
        return staff
    possible = tuple(action for action in ACTIONS if obstacle(auction, action) is None)
    return view_of(
        shapes.CapacityAuctioneerOverview,
        staff,
        actions=possible,
        restart_rounds=restart_rounds(auction) if "restart" in possible else (),
    )


def _awards_known(viewer: Viewer, auction: CapacityAuction) -> dict[str, Award] | None:
    released = auction.results_stage in ("provisional", "final")
    if auction.result is None or not (released or viewer.is_staff):
        return None
    return {award.cmu_id: award for award in auction.result.awards}


def review_of(auction: CapacityAuction, cmu_id: str) -> shapes.Review:
    if cmu_id not in auction.reviews:
        return "unconfirmed"
    return "queried" if auction.reviews[cmu_id] else "confirmed"


def _unit(auction: CapacityAuction, cmu_id: str, awards: dict[str, Award] | None) -> shapes.UnitWithBids:
    offer, parameters = auction.offer(cmu_id), auction.parameters
    # The lowest price that the clock has passed for good.
    price_pence = parameters.cap_pence(auction.round)
    state: shapes.UnitState
    if auction.entrants.is_withdrawn(cmu_id):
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
        years_sought=auction.book.cmus[cmu_id].years,
        exit_price_pence=offer.exit_price_pence,
        exit_round=parameters.round_of(offer.exit_price_pence),
        amendments=offer.amendments,
        amendments_in_effect=sum(amendment.price_pence > price_pence for amendment in offer.amendments),
        current=view_of(shapes.CurrentTerms, offer.terms_at(price_pence)),
        state=state,
        award=award and view_of(shapes.AwardedTerms, award),
        revision=auction.book.revision(cmu_id),
        review=review_of(auction, cmu_id),
        query=auction.reviews.get(cmu_id),
    )


def units(viewer: Viewer, auction: CapacityAuction) -> shapes.UnitsWithBids:
    if viewer != MONITOR and viewer.company is None:
        raise not_for(viewer, "Only a bidder and the auction monitor can read bids.")
    entrants, company, awards = auction.entrants, viewer.company, _awards_known(viewer, auction)
    if company is None:
        return shapes.UnitsWithBids(tuple(_unit(auction, cmu_id, awards) for cmu_id in entrants.cmus))
    own = tuple(_unit(auction, cmu_id, awards) for cmu_id in entrants.watched_by.get(company, ()))
    group = entrants.group_of.get(own[0].company) if own else None
    if company in entrants.group_of:  # A query is the group's, and may speak of other companies.
        own = tuple(replace(unit, query=None) for unit in own)
    return shapes.UnitsWithBids(own, group, auction.entry_revisions.get(company, 0))


def companies(viewer: Viewer, auction: CapacityAuction) -> shapes.Bidders:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the bidders.")
    entrants = auction.entrants
    members = {group.name: group.companies for group in entrants.groups}

    def bidder(name: str) -> shapes.Bidder:
        ids = entrants.watched_by[name]
        capacity_kw = sum(entrants.cmus[key].capacity_kw for key in ids)
        return shapes.Bidder(
            name, len(ids), capacity_kw, entrants.is_disqualified(name), members.get(name, ())
        )

    return shapes.Bidders(tuple(map(bidder, entrants.bidders)))


def entry(viewer: Viewer, auction: CapacityAuction) -> shapes.Entry:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list every CMU.")
    entrants = auction.entrants
    entered = tuple(
        view_of(
            shapes.EnteredUnit,
            auction.offer(cmu_id).cmu,
            bidder=entrants.bidder_of(cmu.company),
            review=review_of(auction, cmu_id),
            query=auction.reviews.get(cmu_id),
            disqualified=entrants.is_withdrawn(cmu_id),
        )
        for cmu_id, cmu in entrants.cmus.items()
    )
    return shapes.Entry(entered, entrants.groups, tuple(lookalikes(each.company for each in entered)))


def supply_curve(viewer: Viewer, auction: CapacityAuction) -> shapes.SupplySteps:
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the supply curve.")
    steps = SupplyCurve(auction.book.offers()).steps()
    return shapes.SupplySteps(tuple(shapes.SupplyStep(*step) for step in steps))


def classed_awards(auction: CapacityAuction, result: Result) -> tuple[ClassedAward, ...]:
    return tuple(classed(each, auction.book.offer(each.cmu_id), result.price_pence) for each in result.awards)


def _own_awards(viewer: Viewer, auction: CapacityAuction, result: Result) -> tuple[ClassedAward, ...]:
    own = set(auction.entrants.watched_by.get(viewer.company or "", ()))
    return classed_awards(auction, replace(result, awards=tuple(a for a in result.awards if a.cmu_id in own)))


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
    told: dict[str, object] = {
        "stage": stage,
        **_spread(auction, result.round),
        "excess_below_kw": auction.parameters.excess_below_kw,
        "entered_kw": auction.published_entered_kw,
    }
    if viewer.is_staff:
        told |= {"awards": classed_awards(auction, result), "notes": _term_notes(auction)}
    if stage == "final":
        seed = auction.created.lottery_seed
        if viewer.is_staff:
            return view_of(shapes.StaffFinalResults, result, **told, lottery_seed=seed)
        is_withheld = auction.created.mock_of is not None
        awards = _own_awards(viewer, auction, result) if is_withheld else classed_awards(auction, result)
        return view_of(
            shapes.FinalResults, result, **told, lottery_seed=seed, awards=awards, awards_withheld=is_withheld
        )
    if viewer.is_staff:
        return view_of(shapes.StaffResults, result, **told)
    if stage != "provisional":
        return view_of(shapes.ClearingRoundResults, result, **told)
    if viewer.company is None:
        return view_of(shapes.ProvisionalResults, result, **told)
    return view_of(shapes.OwnProvisionalResults, result, **told, awards=_own_awards(viewer, auction, result))


VIEWS = Views(
    overview,
    EVENT_VIEWS,
    parts={
        "units": units,
        "companies": companies,
        "entry": entry,
        "supply curve": supply_curve,
        "results": results,
    },
    own_part="units",
    headline=headline,
    previewed=("companies", "entry"),
)
