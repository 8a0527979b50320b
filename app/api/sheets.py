"""An auction's spreadsheets. Each download is written from what `app.visibility` gives the caller."""

from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response

from app.api.answers import Json
from app.api.auctions import history
from app.api.callers import check_role
from app.api.declarations import CALL, takes
from app.api.seats import AnySeat, Seat
from app.api.served_types import ServedTypes, TheTypes
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.shapes import shape_named
from app.sheets.feed import feed_table
from app.sheets.writer import Format
from app.visibility.audience import AUCTIONEER, Viewer
from app.visibility.views import lacks
from clearing.documents import Document, write
from clearing.refusal import Refusal

router = APIRouter(prefix="/auctions/{auction_id}/sheets", tags=["Spreadsheets"])
_EVENTS_A_PAGE = 200


@router.post("/bids/preview", openapi_extra=TAKES_A_FILE)
@takes(None, CALL)
async def preview_bids(
    types: TheTypes, seat: AnySeat, request: Request
) -> Json[Annotated[object, shape_named("BidSheetPreview")]]:
    """What a sheet of bids would change. Send the answer's `request` to POST .../bids or .../sealed-bids."""
    caller = await seat.caller_on_the_line()
    if (changes := types.web_of(seat.runner.auction).preview_bids) is None:
        raise lacks(seat.runner.auction, "sheet of bids")
    return await preview(request, check_role(seat.caller), lambda data: changes(seat, caller, data))


@router.get("/feed.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_feed(types: TheTypes, seat: AnySeat, file_format: Format) -> Response:
    """The events that the caller may see. For the monitor, that is all of them."""
    ledger, splitters = seat.runner.ledger, types.web_of(seat.runner.auction).feed_rows
    events: list[Document] = []
    for after in range(0, ledger.position(seat.viewer), _EVENTS_A_PAGE):
        events += map(dict, await history(seat, after, _EVENTS_A_PAGE))
    return await download(
        f"{ledger.auction_id}-feed", file_format, lambda: feed_table(events, splitters, file_format)
    )


def tables_router(types: ServedTypes) -> APIRouter:
    """It comes after every other route to a sheet, as its address would match theirs."""
    tables = APIRouter(prefix=router.prefix, tags=router.tags)
    table_name = Literal[tuple(dict.fromkeys(name for each in types for name in each.web.downloads))]  # type: ignore[valid-type]

    @tables.get("/{name}.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
    @takes(None, CALL)
    async def download_table(seat: AnySeat, name: table_name, file_format: Format) -> Response:  # type: ignore[valid-type]
        """As much of a table as the caller may see. `bids` is also the template for an upload."""
        return await _table(types, seat, name, file_format)

    return tables


async def _table(types: ServedTypes, seat: Seat, name: str, file_format: Format) -> Response:
    auction = seat.runner.auction
    if (table := types.web_of(auction).downloads.get(name)) is None:
        detail = f"A {auction.state.type} auction has no sheet of {name}."
        raise Refusal("wrong_auction_type", detail, kind="not_found")
    on_call = table.is_the_callers and seat.viewer == AUCTIONEER
    viewer = Viewer("bidder", await seat.bidding_company()) if on_call else seat.viewer

    def make() -> bytes:
        seen = seat.overview(viewer) if table.part == "overview" else seat.part(table.part, viewer)
        return table.write(write(seen), file_format)

    return await download(f"{seat.runner.ledger.auction_id}-{name}", file_format, make)
