"""Applications and sealed bids in a CfD round."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Request
from pydantic import Field

from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import charge_write, check_role
from app.api.declarations import CALL, RETRY, takes
from app.api.seats import AnySeat, BidderOrAuctioneerSeat, StaffSeat
from app.api.stamps import BidderOrAuctioneerWrite
from app.api.submissions import Submission
from app.cfd import requests
from app.cfd.keeper import keeper_of
from app.cfd.requests import BidList, BidSets, Grounds, TargetDates
from app.cfd.view_shapes import Notifications
from app.files.json_text import parse_json
from app.limits import MESSAGE_BYTES
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from bidding.cfd.rule_11_sealed_bids import bid_faults
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.cfd.tiebreak.effort import MOST_STEPS
from clearing.documents import record
from clearing.exact import Pence
from clearing.refusal import Fault, quoted
from clock.auction import of_type
from clock.cfd.applications import WithdrawApplication
from clock.cfd.bids import BidSet, PlaceSealedBids
from clock.cfd.state import CfdRound

router = APIRouter(prefix="/auctions/{auction_id}", tags=["CfD rounds"])


SealedBidReceipt = Annotated[Receipt, shape_named("SealedBidsAcceptedReceipt")]


@record
class Valuations:
    # None for a bid that is at fault.
    impacts_pence: Annotated[tuple[dict[str, Pence] | None, ...], Field(alias="budget_impacts_gbp")]
    errors: tuple[Fault, ...]


@record
class SearchProgress:
    searching: bool
    # The limit is on each tiebreak, and the steps are those of all so far.
    limit_steps: int
    steps: int
    # How often this server's process has died and been started again.
    failures: int


@router.get("/search")
async def read_search_progress(seat: StaffSeat) -> Json[SearchProgress]:
    """How far this server has come with an allocation that goes on at a higher limit."""
    state = of_type(seat.runner.auction.state, CfdRound)
    running = keeper_of(seat.service).running.get(state.created.id) if state.is_searching else None
    steps, failures = (running.steps, running.failures) if running else (0, 0)
    return Json(SearchProgress(state.is_searching, MOST_STEPS * state.limit_multiple, steps, failures))


async def submit_applications(write: Submission) -> Json[Receipt]:
    return Json(await write.document(CfdRound, requests.read_applications, "Applications:"))


async def withdraw_application(write: Submission, application_id: str) -> Json[Receipt]:
    about = f"Withdraw {quoted(application_id)}"
    return Json(
        await write.bids(CfdRound, lambda company: WithdrawApplication(company, application_id), about)
    )


async def _dispute(write: Submission, application_id: str, by: Literal["review", "appeal"]) -> Json[Receipt]:
    about = f"{by.title()} of {quoted(application_id)}:"
    return Json(await write.document(CfdRound, partial(requests.read_dispute, application_id, by), about))


@router.post("/applications/{application_id}/review")
@takes(Grounds, RETRY, CALL)
async def ask_for_review(write: BidderOrAuctioneerWrite, application_id: str) -> Json[Receipt]:
    """Asks for a review, within five working days of a refusal to qualify (Rule 8.1(a))."""
    return await _dispute(write, application_id, "review")


@router.post("/applications/{application_id}/appeal")
@takes(Grounds, RETRY, CALL)
async def give_notice_of_appeal(write: BidderOrAuctioneerWrite, application_id: str) -> Json[Receipt]:
    """Records an appeal to the Authority, within five working days of the review (Rule 8.1(c))."""
    return await _dispute(write, application_id, "appeal")


@router.put("/applications/{application_id}/target-dates")
@takes(TargetDates, RETRY, CALL)
async def vary_target_dates(write: BidderOrAuctioneerWrite, application_id: str) -> Json[Receipt]:
    """Gives later dates, when the auctioneer has invited them (Rule 20.1)."""
    about = f"Dates for {quoted(application_id)}:"
    return Json(await write.document(CfdRound, partial(requests.read_target_dates, application_id), about))


@router.put("/applications/{application_id}/bids")
@takes(BidList, RETRY, CALL)
async def replace_sealed_bids(write: BidderOrAuctioneerWrite, application_id: str) -> Json[SealedBidReceipt]:
    """Replaces all of an application's sealed bids. Answers with a receipt."""
    about = f"Sealed bids for {quoted(application_id)}:"
    return Json(await write.document(CfdRound, partial(requests.read_bids_for, application_id), about))


@router.delete("/applications/{application_id}/bids")
@takes(None, RETRY, CALL)
async def withdraw_sealed_bids(write: BidderOrAuctioneerWrite, application_id: str) -> Json[SealedBidReceipt]:
    """Withdraws an application's sealed bids. The default bid then applies (Rules 13.3 and 11.8)."""
    about = f"Withdraw the sealed bids for {quoted(application_id)}"
    sets = (BidSet(application_id, ()),)
    return Json(await write.bids(CfdRound, lambda company: PlaceSealedBids(company, sets), about))


@router.post("/sealed-bids")
@takes(BidSets, RETRY, CALL)
async def place_sealed_bids(write: BidderOrAuctioneerWrite) -> Json[SealedBidReceipt]:
    """Replaces the sealed bids of many applications. All succeed, with one receipt, or none does."""
    return Json(await write.document(CfdRound, requests.read_sealed_bids))


@router.post("/applications/{application_id}/valuations")
@takes(BidList, CALL)
async def value_bids(seat: BidderOrAuctioneerSeat, request: Request, application_id: str) -> Json[Valuations]:
    """Each bid's budget impact at its own price, and any fault that would refuse it. Nothing is stored."""
    charge_write(seat.service, check_role(seat.caller))
    company, state = await seat.bidding_company(), of_type(seat.runner.auction.state, CfdRound)
    application, framework = state.case_of(company, application_id).application, state.terms.framework
    bids = requests.read_citing_rules(BidList, parse_json(await read_body(request, MESSAGE_BYTES))).bids
    faults, valuer = bid_faults(framework, application, bids), Valuer(framework)
    at_fault = {fault.where for fault in faults}
    impacts = [
        None if {"bids", f"bids[{index}]"} & at_fault else valuer.value_bid(application, bid)
        for index, bid in enumerate(bids)
    ]
    return Json(Valuations(tuple(impacts), tuple(faults)))


@router.get("/notifications")
async def read_notifications(seat: AnySeat) -> Json[Notifications]:
    """The CfD notifications (Rule 22): a company's own, or all of them for the staff."""
    return await seat.show("notifications")
