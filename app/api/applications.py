"""The routes that a CfD round and prequalification share. Each has its own form of application."""

from fastapi import APIRouter, Response

from app.api import cfd, prequalification
from app.api.openapi import CALL, RETRY, takes
from app.api.seats import AnySeat, BidderOrAuctioneerWrite, Submission
from clock.prequalification.state import Prequalification

router = APIRouter(prefix="/auctions/{auction_id}/applications", tags=["CfD rounds", "Prequalification"])


def _prequalifies(write: Submission) -> bool:
    return isinstance(write.seat.runner.auction.state, Prequalification)


@router.get("", openapi_extra=takes(None, CALL))
async def read_applications(seat: AnySeat) -> Response:
    """A company's own applications. The staff get all of them, with no sealed bid and no draft."""
    return await seat.show("applications", await seat.caller_on_the_line() if seat.call_id else None)


@router.post("", openapi_extra=takes(cfd.ApplicationForms | prequalification.CmuApplications, RETRY, CALL))
async def submit_applications(write: BidderOrAuctioneerWrite) -> Response:
    """Makes or revises applications, all or none. In a CfD round, the receipt gives each new one its ID."""
    submit = prequalification.submit_applications if _prequalifies(write) else cfd.submit_applications
    return await submit(write)


@router.delete("/{application_id}", openapi_extra=takes(None, RETRY, CALL))
async def withdraw_application(write: BidderOrAuctioneerWrite, application_id: str) -> Response:
    """Withdraws an application. In prequalification its ID is the CMU's. In a CfD round this is for good."""
    withdraw = prequalification.withdraw_application if _prequalifies(write) else cfd.withdraw_application
    return await withdraw(write, application_id)
