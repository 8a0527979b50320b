"""Exit bids and duration bid amendments."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter

from app.api.answers import Json
from app.api.declarations import CALL, RETRY, takes
from app.api.stamps import BidderOrAuctioneerWrite
from app.capacity.requests import AmendmentList, Bids, ExitBid, read_amendments, read_bids, read_exit_bid
from app.proofs.receipts import Receipt
from app.shapes import shape_named
from bidding.capacity.book import BidChange
from clearing.refusal import quoted
from clock.capacity.bids import PlaceBids
from clock.capacity.state import CapacityAuction

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Bids"])


BidReceipt = Annotated[Receipt, shape_named("BidsAcceptedReceipt")]


@router.put("/units/{cmu_id}/exit-bid")
@takes(ExitBid, RETRY, CALL)
async def place_exit_bid(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Places or amends a CMU's exit bid. One for a later round is a proxy bid. Answers with a receipt."""
    about = f"Exit bid for {quoted(cmu_id)}:"
    return Json(await write.document(CapacityAuction, partial(read_exit_bid, cmu_id), about))


@router.delete("/units/{cmu_id}/exit-bid")
@takes(None, RETRY, CALL)
async def delete_exit_bid(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Deletes a CMU's exit bid. Answers with a receipt."""
    about, changes = f"Delete the exit bid for {quoted(cmu_id)}", (BidChange(cmu_id, None),)
    return Json(await write.bids(CapacityAuction, lambda company: PlaceBids(company, changes), about))


@router.put("/units/{cmu_id}/amendments")
@takes(AmendmentList, RETRY, CALL)
async def replace_amendments(write: BidderOrAuctioneerWrite, cmu_id: str) -> Json[BidReceipt]:
    """Replaces the duration bid amendments that are not yet in effect. Answers with a receipt."""
    about = f"Amendments for {quoted(cmu_id)}:"
    return Json(await write.document(CapacityAuction, partial(read_amendments, cmu_id), about))


@router.post("/bids")
@takes(Bids, RETRY, CALL)
async def place_bids(write: BidderOrAuctioneerWrite) -> Json[BidReceipt]:
    """Changes the bids of many CMUs. All succeed, with one receipt, or none does."""
    return Json(await write.document(CapacityAuction, read_bids))
