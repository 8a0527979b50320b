"""A capacity auction as each audience may know it (Guidelines 3.5)."""

from collections.abc import Callable

from app.visibility.audience import AUCTIONEER, MONITOR, Viewer, heading, not_for, only, suspension_of
from clearing.capacity.result import Award, Result
from clearing.capacity.supply_curve import SupplyCurve
from clearing.documents import Document, write
from clearing.exact import decimal_text
from clearing.refusal import Refusal
from clock.capacity.actions import ACTIONS, obstacle
from clock.capacity.state import RUNNING, CapacityAuction


def _round(auction: CapacityAuction, number: int) -> Document:
    parameters = auction.parameters
    cap, floor = (
        decimal_text(parameters.cap_pence(number), 2),
        decimal_text(parameters.floor_pence(number), 2),
    )
    return {**write(auction.windows[number - 1]), "cap": cap, "floor": floor}


def _suspension(viewer: Viewer, auction: CapacityAuction) -> Document | None:
    seen = suspension_of(viewer, auction.suspension)
    if auction.suspension is None or seen is None:
        return None
    left = auction.window.closes_at - auction.suspension.stopped_at
    return {**seen, "time_left_s": round(left.total_seconds()) if auction.phase == "open" else None}


def overview(viewer: Viewer, auction: CapacityAuction) -> Document:
    """The same for every bidder and for the public."""
    seen: Document = {
        **heading(auction),
        "round": _round(auction, auction.round),
        "suspension": _suspension(viewer, auction),
        "announcements": [write(announced) for announced in auction.announcements],
        "results_stage": auction.results_stage,
        "parameters": write(auction.parameters),
        "timetable": write(auction.timetable),
        "rounds": [_round(auction, window.number) for window in auction.windows],
    }
    if viewer.is_staff:
        seen["closed_rounds"] = [
            {**write(closed), "excess_mw": decimal_text(closed.remaining_kw - closed.demand_kw, 3)}
            for closed in auction.closed_rounds
        ]
    if viewer == AUCTIONEER:
        seen["actions"] = [action for action in ACTIONS if obstacle(auction, action) is None]
    return seen


def _awards_known(viewer: Viewer, auction: CapacityAuction) -> dict[str, Award] | None:
    released = auction.results_stage in ("provisional", "final")
    if auction.result is None or not (released or viewer.is_staff):
        return None
    return {award.cmu_id: award for award in auction.result.awards}


def _unit(auction: CapacityAuction, cmu_id: str, awards: dict[str, Award] | None) -> Document:
    offer, parameters = auction.book.offer(cmu_id), auction.parameters
    # The lowest price that the clock has passed for good.
    price_pence = parameters.cap_pence(auction.round)
    if offer.cmu.company in auction.book.disqualified:
        state = "disqualified"
    elif awards is not None:
        state = "awarded" if cmu_id in awards else "not_awarded"
    elif not offer.stays_at(price_pence):
        state = "exited"
    else:
        state = "in" if auction.phase in RUNNING or auction.phase == "cancelled" else "awaiting_results"
    terms, written = offer.terms_at(price_pence), write(offer)
    award = awards.get(cmu_id) if awards else None
    return {
        **only(written["cmu"], ("cmu_id", "company", "mw", "years", "price_maker", "pre_refurbishment")),
        "exit_price": written["exit_price"],
        "exit_round": parameters.round_of(offer.exit_price_pence),
        "amendments": written["amendments"],
        "amendments_in_effect": sum(amendment.price_pence > price_pence for amendment in offer.amendments),
        "current": {
            "mw": decimal_text(terms.capacity_kw, 3),
            **only(terms._asdict(), ("years", "price_maker")),
        },
        "state": state,
        "award": only(write(award), ("mw", "years")) if award else None,
        "revision": auction.book.revision(cmu_id),
    }


def units(viewer: Viewer, auction: CapacityAuction) -> Document:
    if viewer != MONITOR and viewer.company is None:
        raise not_for(viewer, "Only a bidder and the auction monitor can read bids.")
    ids = auction.book.companies.get(viewer.company, []) if viewer.company else auction.book.cmus
    awards = _awards_known(viewer, auction)
    return {"units": [_unit(auction, cmu_id, awards) for cmu_id in ids]}


def companies(viewer: Viewer, auction: CapacityAuction) -> Document:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the bidders.")
    book = auction.book
    return {
        "companies": [
            {
                "name": name,
                "cmus": len(ids),
                "mw": decimal_text(sum(book.cmus[cmu_id].capacity_kw for cmu_id in ids), 3),
                "disqualified": name in book.disqualified,
            }
            for name, ids in sorted(book.companies.items())
        ]
    }


def supply_curve(viewer: Viewer, auction: CapacityAuction) -> Document:
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the supply curve.")
    steps = SupplyCurve(auction.book.offers()).steps()
    return {"steps": [{"price": decimal_text(pence, 2), "mw": decimal_text(kw, 3)} for pence, kw in steps]}


def _provisional(viewer: Viewer, result: Result) -> Document:
    price = None if result.price_pence is None else decimal_text(result.price_pence, 2)
    if viewer.company is None:
        return {"price": price}
    return {"price": price, "awards": [write(a) for a in result.awards if a.company == viewer.company]}


def results(viewer: Viewer, auction: CapacityAuction) -> Document:
    result, stage = auction.result, auction.results_stage
    if result is None:
        cause = "The auction was cancelled" if auction.phase == "cancelled" else "The auction has not ended"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 5.9", kind="conflict")
    seen = {
        "stage": stage,
        "cleared": result.cleared,
        "round": result.round,
        **only(_round(auction, result.round), ("cap", "floor")),
        "announced_excess_mw": [decimal_text(excess_kw, 3) for excess_kw in result.announced_excess_kw],
    }
    if stage == "final":
        seen["lottery_seed"] = auction.created.lottery_seed
    if viewer.is_staff:
        return seen | write(result)
    if stage == "final":  # Rule 5.9.4. The calculation holds exit bids, so it is never public.
        return seen | only(write(result), ("method", "price", "mw", "annual_cost", "awards"))
    return seen | _provisional(viewer, result) if stage == "provisional" else seen


PARTS: dict[str, Callable[[Viewer, CapacityAuction], Document]] = {
    "units": units,
    "companies": companies,
    "supply curve": supply_curve,
    "results": results,
}
