"""What an applicant does in prequalification, and the auction that comes of it."""

import asyncio
from functools import partial

from fastapi import APIRouter, Request

from app.api.answers import Json
from app.api.auctions import create_from
from app.api.bodies import read_body, read_record
from app.api.callers import Auctioneer, TheService, charge_write, check_role
from app.api.declarations import CALL, RETRY, takes
from app.api.seats import AnySeat, BidderOrAuctioneerSeat, StaffSeat
from app.api.served_types import types_of
from app.api.stamps import BidderOrAuctioneerWrite, BidderWrite
from app.api.submissions import Submission
from app.files.json_text import parse_json
from app.limits import MESSAGE_BYTES
from app.prequalification import requests
from app.prequalification.look_ups import barred_in, look_up
from app.prequalification.requests import Drafts, Entries, Lodging
from app.prequalification.view_shapes import LookUps, NoticeOfBidders, Requirements
from app.proofs.receipts import Receipt
from app.visibility.views import Overview
from bidding.prequalification.application import Application, checked
from bidding.prequalification.assessment import Assessment
from bidding.prequalification.opt_out import OptOut
from clearing.documents import Document
from clearing.refusal import Refusal, quoted
from clock.auction import of_type
from clock.prequalification.applications import (
    NotifyOptOut,
    WithdrawApplication,
)
from clock.prequalification.entries import auction_file
from clock.prequalification.state import Prequalification

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Prequalification"])


async def submit_applications(write: Submission) -> Json[Receipt]:
    return Json(await write.document(Prequalification, requests.read_applications, "Applications:"))


async def withdraw_application(write: Submission, cmu_id: str) -> Json[Receipt]:
    return await write.request(
        Prequalification,
        f"Withdraw {quoted(cmu_id)}",
        None,
        lambda company, _: WithdrawApplication(company, cmu_id),
    )


@router.get("/requirements")
async def read_requirements(seat: AnySeat) -> Json[Requirements]:
    """The de-rating factors, and what each category must state, declare and attach."""
    return await seat.show("requirements")


@router.get("/notice")
async def read_notice_of_bidders(seat: AnySeat) -> Json[NoticeOfBidders]:
    """For prequalified bidders: who they are and, once confirmation of entry opens, the CMUs and total MW."""
    return await seat.show("notice")


@router.post("/assessments")
@takes(Application)
async def assess_application(seat: BidderOrAuctioneerSeat, request: Request) -> Json[Assessment]:
    """What the rules would make of an application, with the documents attached so far. Nothing is stored."""
    charge_write(seat.service, check_role(seat.caller))
    state = of_type(seat.runner.auction.state, Prequalification)
    terms, given = state.created.terms, await read_record(request, Application)
    case = state.find(seat.viewer.company or "", given.cmu_id)
    evidence = case.evidence if case else ()
    application, found = checked(terms.de_rating, given), await look_up(seat.service, state, fresh=False)
    return Json(
        state.assess(application, evidence, found.bars(application, seat.viewer.company) if found else ())
    )


@router.get("/look-ups")
async def read_look_ups(seat: StaffSeat) -> Json[LookUps]:
    """What the register holds against the CMUs that have applied. Each decision looks it up afresh."""
    state = of_type(seat.runner.auction.state, Prequalification)
    barred = await barred_in(seat.service, state, in_full=True)
    assessments = (state.assessed(state.named(each.cmu_id), each.reasons) for each in barred)
    return Json(LookUps(state.delivery_year, barred, tuple(filter(None, assessments))))


@router.post("/drafts")
@takes(Drafts, RETRY)
async def save_drafts(write: BidderWrite) -> Json[Receipt]:
    """Keeps unfinished applications as they were typed. A `text` of null discards one."""
    return Json(await write.document(Prequalification, requests.read_drafts, "Drafts:"))


@router.post("/opt-outs")
@takes(OptOut, RETRY, CALL)
async def notify_opt_out(write: BidderOrAuctioneerWrite) -> Json[Receipt]:
    """Records that an existing CMU will not apply (Rule 3.10)."""
    return await write.request(Prequalification, "Opt-out:", OptOut, NotifyOptOut)


@router.post("/applications/{application_id}/lodgings")
@takes(Lodging, RETRY, CALL)
async def lodge(write: BidderOrAuctioneerWrite, application_id: str) -> Json[Receipt]:
    """Lodges credit cover (Rule 4.6), a price-maker certificate (4.7) or a dispute (12.3)."""
    about = f"Lodged for {quoted(application_id)}:"
    return Json(await write.document(Prequalification, partial(requests.read_lodging, application_id), about))


@router.post("/entries")
@takes(Entries, RETRY, CALL)
async def confirm_entries(write: BidderOrAuctioneerWrite) -> Json[Receipt]:
    """Confirms entry to the auction, with each CMU's term and DSR capacity. All succeed, or none does."""
    return Json(await write.document(Prequalification, requests.read_entries, "Entries:"))


@router.post("/auctions", status_code=201)
@takes(Document, RETRY)
async def create_auction_of_entrants(
    service: TheService, caller: Auctioneer, request: Request, auction_id: str
) -> Json[Overview]:
    """Creates the capacity auction from the confirmed CMUs. The body is an auction file without `units`."""
    state = of_type((await service.registry.current(auction_id)).auction.state, Prequalification)
    body = await read_body(request, MESSAGE_BYTES)
    if not isinstance(given := parse_json(body), dict):
        raise Refusal(
            "invalid_value", 'Give one JSON object, as in {"id": "t4", "parameters": "t4-2027-28"}.'
        )
    capacity = types_of(request).file_formats["capacity"]
    file = await asyncio.to_thread(lambda: auction_file(state, capacity.resolved(given)))
    return await create_from(service, caller, request, body, file)
