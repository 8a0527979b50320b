"""An auction's spreadsheets. Each download is written from what `app.visibility` gives the caller."""

from collections.abc import Callable
from typing import Literal

from fastapi import APIRouter, Request, Response

from app.api import sheets_cfd, sheets_people
from app.api.auctions import history
from app.api.callers import Auctioneer, check_role
from app.api.openapi import CALL, takes
from app.api.seats import AnySeat, Seat
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.sheets.bids import bids_template, read_bid_changes
from app.sheets.cfd_bids import read_sealed_bids, sealed_bids_template
from app.sheets.cfd_downloads import budgets_table, contracts_table, outcomes_table
from app.sheets.cfd_own_applications import own_applications_template
from app.sheets.cmus import cmus_template, read_cmus
from app.sheets.downloads import announcements_table, awards_table, feed_table, results_table
from app.sheets.writer import Format
from app.visibility import AUCTIONEER, Viewer, see_state
from clearing.documents import Document
from clearing.refusal import Refusal
from clock.cfd.state import CfdRound

router = APIRouter(tags=["Spreadsheets"])
router.include_router(sheets_people.router)
router.include_router(sheets_cfd.router)

TableName = Literal["bids", "units", "announcements", "results", "awards", "applications", "outcomes"]
# By auction type and name: the part of the state that a table shows, and its writer.
_TABLES: dict[tuple[str, TableName], tuple[str, Callable[[Document, Format], bytes]]] = {
    ("capacity", "bids"): ("units", bids_template),
    ("capacity", "units"): ("units", lambda seen, file_format: cmus_template(seen["units"], file_format)),
    ("capacity", "announcements"): ("overview", announcements_table),
    ("capacity", "results"): ("results", results_table),
    ("capacity", "awards"): ("results", awards_table),
    ("cfd", "applications"): ("applications", own_applications_template),
    ("cfd", "bids"): ("applications", sealed_bids_template),
    ("cfd", "results"): ("results", budgets_table),
    ("cfd", "awards"): ("results", contracts_table),
    ("cfd", "outcomes"): ("results", outcomes_table),
}
_EVENTS_A_PAGE = 200


@router.get("/sheets/units.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_units_template(file_format: Format) -> Response:
    """An empty sheet of CMUs."""
    return await download("units", file_format, lambda: cmus_template((), file_format))


@router.post("/sheets/units/preview", openapi_extra=TAKES_A_FILE)
async def preview_units(
    caller: Auctioneer, request: Request, auction: str | None = None, sheet: str | None = None
) -> Response:
    """The `units` for an auction file, and the rows left out, from a register or a simple sheet.

    Nothing is stored. `auction` is part of an auction's name, and `sheet` is the name of a worksheet.
    """
    return await preview(request, caller, lambda data: read_cmus(data, auction, worksheet=sheet))


@router.post("/auctions/{auction_id}/sheets/bids/preview", openapi_extra=takes(None, CALL) | TAKES_A_FILE)
async def preview_bids(seat: AnySeat, request: Request) -> Response:
    """What a sheet of bids would change. Send the answer's `request` to POST .../bids or .../sealed-bids."""
    caller = await seat.caller_on_the_line()

    def changes(data: bytes) -> object:
        auction, now = seat.runner.auction, seat.service.clock.now()
        if isinstance(auction.state, CfdRound):
            seen = see_state(caller, auction, "applications", now)
            return read_sealed_bids(data, auction.state.terms.framework, seen)
        viewer = Viewer("bidder", caller.company)
        return read_bid_changes(
            data, *(see_state(viewer, auction, part, now) for part in ("units", "overview"))
        )

    return await preview(request, check_role(seat.caller), changes)


@router.get(
    "/auctions/{auction_id}/sheets/feed.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE
)
async def download_feed(seat: AnySeat, file_format: Format) -> Response:
    """The events that the caller may see. For the monitor, that is all of them."""
    ledger = seat.runner.ledger
    events: list[Document] = []
    for after in range(0, ledger.position(seat.viewer), _EVENTS_A_PAGE):
        events += await history(seat, after, _EVENTS_A_PAGE)
    return await download(f"{ledger.auction_id}-feed", file_format, lambda: feed_table(events, file_format))


@router.get(
    "/auctions/{auction_id}/sheets/{name}.{file_format}",
    response_class=Response,
    openapi_extra=takes(None, CALL) | GIVES_A_FILE,
)
async def download_table(seat: AnySeat, name: TableName, file_format: Format) -> Response:
    """As much of a table as the caller may see. `bids` is also the template for an upload."""
    auction, now = seat.runner.auction, seat.service.clock.now()
    if (auction.state.type, name) not in _TABLES:
        detail = f"A {auction.state.type} auction has no sheet of {name}."
        raise Refusal("wrong_auction_type", detail, kind="not_found")
    part, write_file = _TABLES[auction.state.type, name]
    viewer = await _viewer(seat, part)
    return await download(
        f"{seat.runner.ledger.auction_id}-{name}",
        file_format,
        lambda: write_file(see_state(viewer, auction, part, now), file_format),
    )


async def _viewer(seat: Seat, part: str) -> Viewer:
    on_call = part == "units" and seat.viewer == AUCTIONEER
    return Viewer("bidder", await seat.bidding_company()) if on_call else seat.viewer
