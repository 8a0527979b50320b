"""A CfD round's applications and sealed bids, by spreadsheet."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.answers import Json
from app.api.callers import Auctioneer, check_role
from app.api.seats import BidderSeat, Seat
from app.api.sheets_parts import FILE, parts_of, takes_a_file_or_parts
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.cfd.frameworks import FRAMEWORKS
from app.cfd.sheets.applications import ApplicationList, applications_template, read_applications
from app.cfd.sheets.bids import SealedBidUpload, read_sealed_bids
from app.cfd.sheets.own_applications import ApplicationUpload, read_own_applications
from app.files.json_text import parse_json, too_large
from app.sheets.apart import read_apart
from app.sheets.writer import Format
from app.visibility.audience import Viewer
from bidding.cfd.auction_file import CfdFile
from clearing.cfd.budget_notice import BudgetNotice, Pot
from clearing.documents import read, write
from clearing.refusal import Refusal
from clock.auction import of_type
from clock.cfd.state import CfdRound

router = APIRouter(tags=["Spreadsheets"])
# A framework is read in the server's own process.
_MOST_FRAMEWORK_BYTES = 2**20


@router.get("/sheets/applications.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_applications_template(file_format: Format) -> Response:
    """An empty sheet of CfD applications, for a round that is being created."""
    return await download("applications", file_format, lambda: applications_template((), file_format))


@router.post(
    "/sheets/applications/preview",
    openapi_extra=takes_a_file_or_parts(file=FILE, framework={"type": "string"}),
)
async def preview_entrants(
    caller: Auctioneer,
    request: Request,
    framework: str = "ar5",
    technology: Annotated[list[str] | None, Query(description="Each that a pot takes. All, if none.")] = None,
    auction: Annotated[str | None, Query(description="Part of an allocation round's name.")] = None,
    sheet: Annotated[str | None, Query(description="The name of a worksheet.")] = None,
) -> Json[ApplicationList]:
    """The `applications` for a round's file, and the rows left out, from a register or a simple sheet.

    To give a whole framework, send a form whose parts are `file` and `framework`, which is JSON.
    """

    def entrants(body: bytes) -> ApplicationList:
        parts = parts_of(body, request.headers.get("content-type"), "framework")
        given = {part.name: part.content for part in parts}
        if len(given) < len(parts):
            raise Refusal("invalid_value", "Send one file, and at most one framework.")
        if len(given.get("framework", b"")) > _MOST_FRAMEWORK_BYTES:
            raise too_large(_MOST_FRAMEWORK_BYTES, "a framework")
        named = parse_json(given["framework"]) if "framework" in given else framework
        tables = read(CfdFile, FRAMEWORKS.resolved({"type": "cfd", "framework": named})).framework
        notice = BudgetNotice(tables, (Pot("any", tuple(technology or tables.technologies), {}),))
        return read_apart(read_applications, given["file"], notice, allocation_round=auction, worksheet=sheet)

    return await preview(request, caller, entrants)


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
