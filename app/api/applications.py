"""The routes of every auction type that takes applications. Each has its own form of application."""

from typing import Annotated

from fastapi import APIRouter

from app.api.answers import Json
from app.api.declarations import CALL, RETRY, takes
from app.api.seats import AnySeat
from app.api.served_types import ApplicationRoutes, ServedTypes, TheTypes
from app.api.stamps import BidderOrAuctioneerWrite
from app.api.submissions import Submission
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from app.visibility.views import lacks

router = APIRouter(prefix="/auctions/{auction_id}/applications", tags=["CfD rounds", "Prequalification"])


Applications = Annotated[object, shape_named("Applications")]
ApplicationsToSubmit = Annotated[object, shape_named("ApplicationsToSubmit")]


async def _routes(types: ServedTypes, write: Submission) -> ApplicationRoutes:
    auction = write.seat.runner.auction
    if routes := types.web_of(auction).applications:
        return routes
    await write.seat.bidding_company(write.arrival.received_at)
    raise lacks(auction, "applications")


@router.get("")
@takes(None, CALL)
async def read_applications(seat: AnySeat) -> Json[Applications]:
    """A company's own applications. The staff get all of them, with no sealed bid and no draft."""
    return await seat.show("applications", await seat.caller_on_the_line() if seat.call_id else None)


@router.post("")
@takes(ApplicationsToSubmit, RETRY, CALL)
async def submit_applications(types: TheTypes, write: BidderOrAuctioneerWrite) -> Json[Receipt]:
    """Makes or revises applications, all or none. In a CfD round, the receipt gives each new one its ID."""
    return await (await _routes(types, write)).submit(write)


@router.delete("/{application_id}")
@takes(None, RETRY, CALL)
async def withdraw_application(
    types: TheTypes, write: BidderOrAuctioneerWrite, application_id: str
) -> Json[Receipt]:
    """Withdraws an application. In prequalification its ID is the CMU's. In a CfD round this is for good."""
    return await (await _routes(types, write)).withdraw(write, application_id)
