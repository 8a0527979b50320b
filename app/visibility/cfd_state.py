"""A CfD round as each audience may know it. Until the window closes, only the bidder can read a bid."""

from collections.abc import Callable, Iterable
from datetime import datetime

from app.visibility.audience import AUCTIONEER, MONITOR, Viewer, heading, not_for, only, suspension_of
from bidding.cfd.schedule_5_checks import checks_for
from clearing.cfd.result import Award, CfdResult
from clearing.cfd.schedule_2_valuation import Valuer, default_bid
from clearing.documents import Document, write
from clearing.exact import decimal_text
from clearing.refusal import Refusal
from clock.cfd.actions import ACTIONS, obstacle
from clock.cfd.bids import may_bid
from clock.cfd.state import Case, CfdRound
from clock.stored_events import stored_as

# No bid_price. Nor a rule or an impact by bid, which would tell how the award was won.
_AWARD = ("id", "company", "pot", "technology", "mw", "strike_price", "delivery_year", "phases")
_APPLICATION = ("id", "company", "name", "note", "technology", "phases", "varied_phases")


def _time(moment: datetime | None) -> str | None:
    return moment.isoformat() if moment else None


def pounds_by_year(impact_pence: dict[str, int]) -> dict[str, str]:
    return {year: decimal_text(pence, 2) for year, pence in impact_pence.items()}


def overview(viewer: Viewer, state: CfdRound, now: datetime) -> Document:
    """The same for every bidder and for the public."""
    seen: Document = {
        **heading(state),
        "stage": state.stage,
        "due_at": _time(state.due_at),
        "round": None,
        "announcements": [],
        "suspension": suspension_of(viewer, state.suspension),
        "changes": [{"type": stored_as(change).name, **write(change)} for change in state.changes],
        "results_stage": state.result and ("final" if state.is_final else "allocated"),
        **only(write(state.terms), ("framework", "pots", "overall_budget", "budget_inflator")),
        "timetable": write(state.created.timetable),
    }
    if viewer.is_staff:
        seen["needs"] = [write(need) for need in state.needs]
        seen["stoppage"] = state.stoppage and write(state.stoppage)
    if viewer == AUCTIONEER:
        seen["obstacles"] = {action: obstacle(state, action, now) for action in ACTIONS}
        seen["actions"] = [action for action, cause in seen["obstacles"].items() if cause is None]
    return seen


def _reads_bids(viewer: Viewer, state: CfdRound) -> bool:
    return (viewer.company is not None and not viewer.overheard) or (viewer == MONITOR and not state.sealed)


def _application(viewer: Viewer, state: CfdRound, case: Case, valuer: Valuer) -> Document:
    application, framework = case.application, state.terms.framework
    written, decided = write(application), case.determination
    seen = {
        **only(written, _APPLICATION),
        "pot": (pot := state.notice.pot_of(application.technology)) and pot.id,
        "particulars": write(case.particulars),
        "standing": case.standing,
        "due_at": _time(case.due_at),
        "checks": checks_for(application, case.particulars),
        "determination": decided and only(write(decided), ("reason", "passed", "failed")),
        "grounds": case.grounds,
        "administrative_strike_price": write(default_bid(framework, application))["price"],
        "budget_impact_gbp": pounds_by_year(valuer.value_application(application)),
        "may_bid": may_bid(state, case),
        "revision": case.revision,
    }
    if _reads_bids(viewer, state):
        seen |= {"bids": written["bids"], "bids_revision": case.bids_revision}
    return seen


def _cases(viewer: Viewer, state: CfdRound) -> Iterable[Case]:
    if viewer.company:
        return (state.cases[key] for key in state.applicants.get(viewer.company) or ())
    if not viewer.is_staff:
        raise not_for(viewer, "Only an applicant, the auctioneer and the auction monitor can read this.")
    return state.in_order()


def applications(viewer: Viewer, state: CfdRound) -> Document:
    valuer = Valuer(state.terms.framework)
    return {"applications": [_application(viewer, state, case, valuer) for case in _cases(viewer, state)]}


def companies(viewer: Viewer, state: CfdRound) -> Document:
    if not viewer.is_staff:
        raise not_for(viewer, "Only the auctioneer and the auction monitor can list the applicants.")
    return {
        "companies": [
            {"name": name, "applications": len(ids)} for name, ids in sorted(state.applicants.items())
        ]
    }


def _released(viewer: Viewer, state: CfdRound) -> CfdResult:
    if state.result is None or not (state.is_final or viewer.is_staff):
        cause = "The round was cancelled" if state.stage == "cancelled" else "The round has not ended"
        raise Refusal("no_results", f"{cause}, so there are no results.", "Rule 22", kind="conflict")
    return state.result


def results(viewer: Viewer, state: CfdRound) -> Document:
    written = write(result := _released(viewer, state))
    seen: Document = {"stage": "final" if state.is_final else "allocated"}
    if state.is_final:
        seen["lottery_seed"] = state.created.lottery_seed
    if viewer == AUCTIONEER and not any(need.auction_needed for need in state.needs):
        # No window closed for this result, so stopping one and raising the budget must not open its bids.
        written["bids"] = [bid for bid in written["bids"] if bid["default"]]
    if viewer.is_staff:
        return seen | written
    seen |= only(written, ("type", "rule_set", "mw", "budget_impact_gbp"))
    seen |= {kind: [only(award, _AWARD) for award in written[kind]] for kind in ("awards", "late_awards")}
    # A clearing price is left out: where it is above its winners' caps, it would give away a bid.
    seen["pots"] = [only(pot, ("id", "budget_gbp", "mw")) for pot in written["pots"]]
    if viewer.company:
        own = set(state.applicants.get(viewer.company) or ())
        seen["bids"] = [write(bid) for bid in result.bids if bid.id in own]
    return seen


def _notification(case: Case, award: Award) -> Document:
    return {
        **only(write(award), _AWARD),
        "name": case.application.name,
        "particulars": write(case.particulars),
    }


def notifications(viewer: Viewer, state: CfdRound) -> Document:
    """Rule 22. They are issued when the results are final, and the staff can read them in draft."""
    cases, result = list(_cases(viewer, state)), _released(viewer, state)
    awards = {award.id: award for award in (*result.awards, *result.late_awards)}
    won = [
        _notification(case, awards[case.application.id]) for case in cases if case.application.id in awards
    ]
    return {"issued": state.is_final, "notifications": won}


PARTS: dict[str, Callable[[Viewer, CfdRound], Document]] = {
    "applications": applications,
    "companies": companies,
    "results": results,
    "notifications": notifications,
}
