"""A CfD round's applications and sealed bids, by spreadsheet."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.answers import Json
from app.api.callers import Auctioneer, check_role
from app.api.seats import BidderSeat, Seat
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.cfd.sheets.applications import ApplicationList, applications_template, read_applications
from app.cfd.sheets.bids import SealedBidUpload, read_sealed_bids
from app.cfd.sheets.own_applications import ApplicationUpload, read_own_applications
from app.sheets.apart import read_apart
from app.sheets.writer import Format
from app.visibility.audience import Viewer
from bidding.cfd.auction_file import CfdFile
from clearing.cfd.budget_notice import BudgetNotice, Pot
from clearing.documents import read, write
from clock.auction import of_type
from clock.cfd.state import CfdRound

router = APIRouter(tags=["Spreadsheets"])


@router.get("/sheets/applications.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_applications_template(file_format: Format) -> Response:
    """An empty sheet of CfD applications, for a round that is being created."""
    return await download("applications", file_format, lambda: applications_template((), file_format))


@router.post("/sheets/applications/preview", openapi_extra=TAKES_A_FILE)
async def preview_entrants(
    caller: Auctioneer,
    request: Request,
    framework: str = "ar5",
    technology: Annotated[list[str] | None, Query(description="Each that a pot takes. All, if none.")] = None,
    auction: Annotated[str | None, Query(description="Part of an allocation round's name.")] = None,
    sheet: Annotated[str | None, Query(description="The name of a worksheet.")] = None,
) -> Json[ApplicationList]:
    """The `applications` for a round's file, and the rows left out, from a register or a simple sheet."""
    tables = read(CfdFile, {"type": "cfd", "framework": framework}).framework
    notice = BudgetNotice(tables, (Pot("any", tuple(technology or tables.technologies), {}),))
    return await preview(
        request,
        caller,
        lambda data: read_apart(read_applications, data, notice, allocation_round=auction, worksheet=sheet),
    )


@router.post("/auctions/{auction_id}/sheets/applications/preview", openapi_extra=TAKES_A_FILE)
async def preview_applications(seat: BidderSeat, request: Request) -> Json[ApplicationUpload]:
    """What a sheet would apply for or revise. Send the answer's `request` to POST .../applications."""
    company = await seat.bidding_company()

    def changes(data: bytes) -> ApplicationUpload:
        notice = of_type(seat.runner.auction.state, CfdRound).notice
        applied = write(seat.part("applications"))["applications"]
        return read_apart(read_own_applications, data, notice, company, applied)

    return await preview(request, check_role(seat.caller), changes)


def preview_bids(seat: Seat, caller: Viewer, data: bytes) -> SealedBidUpload:
    framework = of_type(seat.runner.auction.state, CfdRound).terms.framework
    return read_apart(read_sealed_bids, data, framework, write(seat.part("applications", caller)))
