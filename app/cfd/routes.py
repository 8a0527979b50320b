"""Applications and sealed bids in a CfD round."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from fastapi import APIRouter, Request
from pydantic import Field

from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import charge_write, check_role
from app.api.declarations import CALL, RETRY, takes
from app.api.seats import AnySeat, BidderOrAuctioneerSeat
from app.api.stamps import BidderOrAuctioneerWrite
from app.api.submissions import Submission
from app.cfd.view_shapes import Notifications
from app.files.json_text import parse_json
from app.limits import MESSAGE_BYTES
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from bidding.capacity.book import Revision
from bidding.cfd.auction_file import MOST_APPLICATIONS, with_precision_rules
from bidding.cfd.rule_11_sealed_bids import bid_faults
from clearing.cfd.application import Bid, Phase
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.documents import Text, read, record
from clearing.exact import Pence
from clearing.refusal import Fault, Refusal, quoted
from clock.auction import of_type
from clock.cfd.applications import ApplicationForm, SubmitApplications, VaryDates, WithdrawApplication
from clock.cfd.bids import BidSet, PlaceSealedBids
from clock.cfd.qualification import Dispute
from clock.cfd.state import CfdRound

T = TypeVar("T")
router = APIRouter(prefix="/auctions/{auction_id}", tags=["CfD rounds"])
_SOME = Field(min_length=1, max_length=MOST_APPLICATIONS)


SealedBidReceipt = Annotated[Receipt, shape_named("SealedBidsAcceptedReceipt")]


@record
class ApplicationForms:
    applications: Annotated[tuple[ApplicationForm, ...], _SOME]


@record
class BidList:
    bids: tuple[Bid, ...]
    if_revision: Revision | None = None


@record
class BidSets:
    applications: Annotated[tuple[BidSet, ...], _SOME]


@record
class Grounds:
    grounds: Text


@record
class TargetDates:
    phases: tuple[Phase, ...]


@record
class Valuations:
    # None for a bid that is at fault.
    impacts_pence: Annotated[tuple[dict[str, Pence] | None, ...], Field(alias="budget_impacts_gbp")]
    errors: tuple[Fault, ...]


def _read(shape: type[T], document: object) -> T:
    try:
        return read(shape, document)
    except Refusal as refusal:
        raise with_precision_rules(refusal) from None


def read_sealed_bids(company: str, document: object) -> PlaceSealedBids:
    return PlaceSealedBids(company, _read(BidSets, document).applications)


async def _submit(
    write: Submission, about: str, shape: Any, command: Callable[[str, Any], object]
) -> Json[Receipt]:
    return await write.request(CfdRound, about, shape, command, _read)


async def submit_applications(write: Submission) -> Json[Receipt]:
    return await _submit(
        write,
        "Applications:",
        ApplicationForms,
        lambda company, given: SubmitApplications(company, given.applications),
    )


async def withdraw_application(write: Submission, application_id: str) -> Json[Receipt]:
    about = f"Withdraw {quoted(application_id)}"
    return await _submit(write, about, None, lambda company, _: WithdrawApplication(company, application_id))


async def _dispute(write: Submission, application_id: str, by: Literal["review", "appeal"]) -> Json[Receipt]:
    about = f"{by.title()} of {quoted(application_id)}:"
    return await _submit(
        write, about, Grounds, lambda company, given: Dispute(company, application_id, by, given.grounds)
    )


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
    return await _submit(
        write, about, TargetDates, lambda company, given: VaryDates(company, application_id, given.phases)
    )


@router.put("/applications/{application_id}/bids")
@takes(BidList, RETRY, CALL)
async def replace_sealed_bids(write: BidderOrAuctioneerWrite, application_id: str) -> Json[SealedBidReceipt]:
    """Replaces all of an application's sealed bids. Answers with a receipt."""

    def command(company: str, given: BidList) -> PlaceSealedBids:
        return PlaceSealedBids(company, (BidSet(application_id, given.bids, given.if_revision),))

    return await _submit(write, f"Sealed bids for {quoted(application_id)}:", BidList, command)


@router.delete("/applications/{application_id}/bids")
@takes(None, RETRY, CALL)
async def withdraw_sealed_bids(write: BidderOrAuctioneerWrite, application_id: str) -> Json[SealedBidReceipt]:
    """Withdraws an application's sealed bids. The default bid then applies (Rules 13.3 and 11.8)."""
    about = f"Withdraw the sealed bids for {quoted(application_id)}"
    return await _submit(
        write, about, None, lambda company, _: PlaceSealedBids(company, (BidSet(application_id, ()),))
    )


@router.post("/sealed-bids")
@takes(BidSets, RETRY, CALL)
async def place_sealed_bids(write: BidderOrAuctioneerWrite) -> Json[SealedBidReceipt]:
    """Replaces the sealed bids of many applications. All succeed, with one receipt, or none does."""
    return await _submit(
        write, "", BidSets, lambda company, given: PlaceSealedBids(company, given.applications)
    )


@router.post("/applications/{application_id}/valuations")
@takes(BidList, CALL)
async def value_bids(seat: BidderOrAuctioneerSeat, request: Request, application_id: str) -> Json[Valuations]:
    """Each bid's budget impact at its own price, and any fault that would refuse it. Nothing is stored."""
    charge_write(seat.service, check_role(seat.caller))
    company, state = await seat.bidding_company(), of_type(seat.runner.auction.state, CfdRound)
    application, framework = state.case_of(company, application_id).application, state.terms.framework
    bids = _read(BidList, parse_json(await read_body(request, MESSAGE_BYTES))).bids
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
