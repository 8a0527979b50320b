"""A capacity auction's CMUs and bids, by spreadsheet."""

from fastapi import APIRouter, Request, Response

from app.api.answers import Json
from app.api.callers import Auctioneer
from app.api.seats import Seat
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.capacity.sheets.bids import BidUpload, read_bid_changes
from app.capacity.sheets.cmus import CmuList, cmus_template, read_cmus
from app.sheets.apart import read_apart
from app.sheets.writer import Format
from app.visibility.audience import Viewer
from clearing.documents import write

router = APIRouter(tags=["Spreadsheets"])


@router.get("/sheets/units.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_units_template(file_format: Format) -> Response:
    """An empty sheet of CMUs."""
    return await download("units", file_format, lambda: cmus_template((), file_format))


@router.post("/sheets/units/preview", openapi_extra=TAKES_A_FILE)
async def preview_units(
    caller: Auctioneer, request: Request, auction: str | None = None, sheet: str | None = None
) -> Json[CmuList]:
    """The `units` for an auction file, and the rows left out, from a register or a simple sheet.

    Nothing is stored. `auction` is part of an auction's name, and `sheet` is the name of a worksheet.
    """
    return await preview(request, caller, lambda data: read_apart(read_cmus, data, auction, worksheet=sheet))


def preview_bids(seat: Seat, caller: Viewer, data: bytes) -> BidUpload:
    bidder = Viewer("bidder", caller.company)
    return read_apart(read_bid_changes, data, write(seat.part("units", bidder)), write(seat.overview(bidder)))
