"""Sealed bids can be made, replaced and withdrawn until the close (Rules 11 to 13)."""

from collections.abc import Sequence
from datetime import datetime

from bidding.capacity.book import Revision
from bidding.cfd.rule_11_sealed_bids import bid_faults, standing_bids
from clearing.cfd.application import Bid
from clearing.documents import Name, record
from clearing.refusal import Fault, Refusal, refuse_all, stop_if_many
from clock.cfd import events
from clock.cfd.state import Case, CfdRound
from clock.cfd.windows import check_open


@record
class BidSet:
    """Replaces all of an application's bids. An empty list withdraws them, and the default bid applies."""

    application_id: Name
    bids: tuple[Bid, ...]
    if_revision: Revision | None = None


@record
class PlaceSealedBids:
    company: str
    sets: tuple[BidSet, ...]


def may_bid(state: CfdRound, case: Case) -> bool:
    return case.application.id in state.invited and case.standing in ("qualified", "under_appeal")


def place_bids(state: CfdRound, command: PlaceSealedBids, received_at: datetime) -> events.BidsAccepted:
    check_open(state, "bidding", received_at)
    return events.BidsAccepted(command.company, judge_sets(state, command.company, command.sets))


def judge_sets(state: CfdRound, company: str, sets: Sequence[BidSet]) -> tuple[events.SealedBids, ...]:
    """The bids that would stand. If any is at fault, all are refused."""
    accepted: dict[str, events.SealedBids] = {}
    faults: list[Fault] = []
    for index, each in enumerate(sets):
        key, case = each.application_id, state.case_of(company, each.application_id)
        if not may_bid(state, case):
            detail = f"{key} is not in the auction: it has no notice of auction, or has left the round."
            raise Refusal("not_invited", detail, "Rule 10.3(b)", kind="conflict")
        if key in accepted:
            raise Refusal("duplicate_id", f"{key} is in this request twice. Give it once.")
        if each.if_revision not in (None, case.bids_revision):
            detail = f"The bids for {key} have changed since you read them. Check them, then submit again."
            raise Refusal("stale_edit", detail, kind="conflict")
        faults += bid_faults(state.terms.framework, case.application, each.bids, f"applications[{index}].")
        stop_if_many(faults)
        accepted[key] = events.SealedBids(
            key, standing_bids(case.application, each.bids), case.bids_revision + 1
        )
    if faults:
        raise refuse_all(faults)
    return tuple(accepted.values())
