"""Checking and correcting a capacity auction's entry before round 1."""

import asyncio
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Request

from app.api.account_approvals import guards
from app.api.actions import action_named
from app.api.answers import Json
from app.api.callers import check_role
from app.api.declarations import CALL, RETRY, may_await_approval, takes
from app.api.groups import check_group_names, check_regroups_nobody_guarded
from app.api.large_bodies import read_from_staff
from app.api.seats import StaffSeat
from app.api.sheets_transfer import TAKES_A_FILE, preview
from app.api.stamps import BidderOrAuctioneerWrite, LargeAuctioneerWrite
from app.capacity.requests import EntryReview, read_amendment, read_entry_review
from app.capacity.sheets.entry import EntryUpload, read_entry_changes
from app.capacity.view_shapes import Entry
from app.files.json_request import read_request
from app.limits import MESSAGE_BYTES
from app.live.group_copies import groups_in_force
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from app.sheets.apart import read_apart
from app.visibility.views import Overview
from clock.auction import of_type
from clock.capacity.entry import FIXED, AmendEntry, groups_after
from clock.capacity.state import CapacityAuction
from clock.events import not_possible

AMEND_ENTRY = "amend-entry"
router = APIRouter(prefix="/auctions/{auction_id}")


@router.get("/entry", tags=["Auctions"])
async def read_entry(seat: StaffSeat) -> Json[Entry]:
    """Every CMU and group, and whether each CMU's bidder has confirmed it. It holds no bid."""
    return await seat.show("entry")


@router.post(f"/actions/{AMEND_ENTRY}", tags=["Actions"], description=f"`capacity`: {AmendEntry.__doc__}")
@takes(AmendEntry, RETRY)
@may_await_approval
async def amend_entry(write: LargeAuctioneerWrite) -> Json[Overview]:
    seat, before = write.seat, write.seat.runner.auction
    action_named(seat, AMEND_ENTRY)
    # Bids would wait while a large one was read.
    if len(write.body) > MESSAGE_BYTES and of_type(before.state, CapacityAuction).has_opened:
        raise not_possible(AMEND_ENTRY, FIXED)
    amendment: AmendEntry = await read_from_staff(
        write.caller, partial(read_request, read_amendment), write.body
    )
    standing = set(groups_in_force(before).values())
    await check_group_names(
        seat.service, (each for each in amendment.groups or () if each.name not in standing)
    )
    if not before.state.created.mock and await guards(seat.service):
        groups = await asyncio.to_thread(groups_after, of_type(before.state, CapacityAuction), amendment)
        await check_regroups_nobody_guarded(seat.service, groups_in_force(before), groups)
    await write.command(amendment)
    await seat.service.group_copies.copy(seat.runner, write.caller.actor)
    return Json(seat.overview())


@router.post("/entry-reviews", tags=["Bids"])
@takes(EntryReview, RETRY, CALL)
async def review_entry(
    write: BidderOrAuctioneerWrite,
) -> Json[Annotated[Receipt, shape_named("EntryReviewedReceipt")]]:
    """Confirms the details of a bidder's CMUs, or with `query` questions them. Answers with a receipt."""
    return Json(await write.document(CapacityAuction, read_entry_review, "Review of the entry:"))


@router.post("/sheets/entry/preview", tags=["Spreadsheets"], openapi_extra=TAKES_A_FILE)
async def preview_entry(seat: StaffSeat, request: Request) -> Json[EntryUpload]:
    """What a sheet would correct. Send the answer's `request`, with a `reason`, to actions/amend-entry."""
    caller = check_role(seat.caller, "auctioneer")
    auction = of_type(seat.runner.auction.state, CapacityAuction)
    cmus = {cmu_id: auction.offer(cmu_id).cmu for cmu_id in auction.book.cmus}
    return await preview(request, caller, lambda data: read_apart(read_entry_changes, data, cmus))
