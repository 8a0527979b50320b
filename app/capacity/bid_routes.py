"""Exit bids and duration bid amendments."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter
from pydantic import Field, StrictInt

from app.api.answers import Json
from app.api.declarations import CALL, RETRY, takes
from app.api.stamps import BidderOrAuctioneerWrite
from app.api.submissions import Submission
from app.files.json_text import parse_json
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from bidding.capacity.book import Amendments, BidChange, Revision
from clearing.documents import read, record
from clearing.exact import Pence
from clearing.refusal import quoted
from clock.capacity.auction_file import MOST_CMUS
from clock.capacity.bids import PlaceBids
from clock.capacity.state import CapacityAuction

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Bids"])


BidReceipt = Annotated[Receipt, shape_named("BidsAcceptedReceipt")]


@record
class ExitBid:
    price_pence: Pence
    if_revision: Revision | None = None


@record
class AmendmentList:
    amendments: Amendments
    if_revision: Revision | None = None


@record
class Bids:
    bids: Annotated[tuple[BidChange, ...], Field(min_length=1, max_length=MOST_CMUS)]
    if_round: Annotated[StrictInt, Field(ge=1, le=10_000)] | None = None


def read_bids(company: str, document: object) -> PlaceBids:
    request = read(Bids, document)
    return PlaceBids(company, request.bids, request.if_round)


async def _change(write: Submission, about: str, read_change: Callable[[], BidChange]) -> Json[BidReceipt]:
    return Json(
        await write.bids(CapacityAuction, lambda company: PlaceBids(company, (read_change(),)), about)
    )


@router.put("/units/{cmu_id}/exit-bid")
@takes(ExitBid, RETRY, CALL)
async def place_exit_bid(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Places or amends a CMU's exit bid. One for a later round is a proxy bid. Answers with a receipt."""

    def read_change() -> BidChange:
        bid = read(ExitBid, parse_json(write.body))
        return BidChange(cmu_id, bid.price_pence, if_revision=bid.if_revision)

    return await _change(write, f"Exit bid for {quoted(cmu_id)}:", read_change)


@router.delete("/units/{cmu_id}/exit-bid")
@takes(None, RETRY, CALL)
async def delete_exit_bid(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Deletes a CMU's exit bid. Answers with a receipt."""
    return await _change(write, f"Delete the exit bid for {quoted(cmu_id)}", lambda: BidChange(cmu_id, None))


@router.put("/units/{cmu_id}/amendments")
@takes(AmendmentList, RETRY, CALL)
async def replace_amendments(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Replaces the duration bid amendments that are not yet in effect. Answers with a receipt."""

    def read_change() -> BidChange:
        given = read(AmendmentList, parse_json(write.body))
        return BidChange(cmu_id, amendments=given.amendments, if_revision=given.if_revision)

    return await _change(write, f"Amendments for {quoted(cmu_id)}:", read_change)


@router.post("/bids")
@takes(Bids, RETRY, CALL)
async def place_bids(write: BidderOrAuctioneerWrite) -> Json[BidReceipt]:
    """Changes the bids of many CMUs. All succeed, with one receipt, or none does."""
    return Json(await write.bids(CapacityAuction, lambda company: read_bids(company, parse_json(write.body))))
