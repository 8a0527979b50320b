"""Reading and saving a bidder's drafts. No seat but that bidder's own can do either."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request
from pydantic import Field
from typing_extensions import TypedDict

from app.api.answers import Json
from app.api.bodies import read_body, record_in
from app.api.callers import charge_write
from app.api.declarations import takes
from app.api.seats import BidderSeat, Seat
from app.capacity.drafts import DraftChange, DraftSheet, SavedDraft
from app.limits import MESSAGE_BYTES
from app.shapes import spelt_as
from clearing.documents import Document, record
from clearing.refusal import Refusal, quoted
from clock.auction import of_type
from clock.capacity.state import CapacityAuction

router = APIRouter(tags=["Bids"])


@record
class DraftChanges:
    drafts: Annotated[tuple[DraftChange, ...], Field(min_length=1)]


class DraftBids(TypedDict):
    # It counts this bidder's own saves, and nobody else's.
    version: int
    # Null if `known_version` is still the version.
    drafts: list[Annotated[Document, spelt_as(SavedDraft)]] | None


def _sheet_of(seat: Seat) -> tuple[DraftSheet, set[str]]:
    """With the CMUs that the caller bids for. A company that only watches its group bid has none."""
    auction, company = of_type(seat.runner.auction.state, CapacityAuction), seat.viewer.company or ""
    own = () if company in auction.entrants.group_of else auction.entrants.watched_by.get(company, ())
    return DraftSheet(seat.service.database, auction.created.id, company), set(own)


async def _body(request: Request) -> bytes:
    """It is read before the seat is looked up, since until then the request would hold up a close."""
    return await read_body(request, MESSAGE_BYTES)


@router.get("/auctions/{auction_id}/draft-bids")
async def read_draft_bids(
    seat: BidderSeat, known_version: Annotated[int | None, Query(ge=0, lt=2**53)] = None
) -> Json[DraftBids]:
    """The drafts that the caller and its colleagues have saved. They are not bids."""
    sheet, own = _sheet_of(seat)
    version, drafts = await sheet.read(known_version)
    return Json(
        DraftBids(version=version, drafts=drafts and [each for each in drafts if each["cmu_id"] in own])
    )


@router.post("/auctions/{auction_id}/draft-bids")
@takes(DraftChanges)
async def save_draft_bids(body: Annotated[bytes, Depends(_body)], seat: BidderSeat) -> Json[DraftBids]:
    """Replaces or discards the drafts of the CMUs named, at any time. A draft never counts as a bid."""
    caller, (sheet, own) = seat.writer(), _sheet_of(seat)
    charge_write(seat.service, caller, len(body))
    changes = record_in(body, DraftChanges).drafts
    # A rival's CMU and an unknown one get the same answer.
    if unknown := next((each.cmu_id for each in changes if each.cmu_id not in own), None):
        raise Refusal("unknown_cmu", f"You do not bid for a CMU {quoted(unknown)}.", kind="not_found")
    author = caller.holder.person_id or caller.actor.id, caller.actor.name
    version, drafts = await sheet.save(changes, own, author, seat.service.clock.now())
    return Json(DraftBids(version=version, drafts=drafts))
