"""Reading a capacity auction's CMUs and supply curve, and the sets of parameters."""

import asyncio
from dataclasses import field
from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.api.answers import Json
from app.api.declarations import CALL, takes
from app.api.seats import AnySeat, MonitorSeat
from app.capacity.parameter_sets import PARAMETER_SETS, ParameterSet
from app.capacity.view_shapes import SupplySteps, UnitsWithBids
from app.shapes import spelt_as
from app.visibility.audience import AUCTIONEER
from clearing.documents import Document, record

router = APIRouter(tags=["Auctions"])


@record
class ListedParameterSet(ParameterSet):
    id: str = field(kw_only=True)
    # Given only for one from the operator's folder.
    added: bool = False


class ParameterSets(TypedDict):
    parameter_sets: list[Annotated[Document, spelt_as(ListedParameterSet)]]
    faults: list[str]


@router.get("/parameter-sets")
async def list_parameter_sets() -> Json[ParameterSets]:
    """The published parameters that ship with Clockfall, and those that the operator has added."""
    sets, faults = await asyncio.to_thread(PARAMETER_SETS.listing)
    return Json({"parameter_sets": sets, "faults": faults})


@router.get("/auctions/{auction_id}/units")
@takes(None, CALL)
async def read_units(seat: AnySeat) -> Json[UnitsWithBids]:
    """A bidder's own CMUs with their bids. The monitor gets all of them."""
    on_call = seat.viewer == AUCTIONEER
    return await seat.show("units", await seat.caller_on_the_line() if on_call else None)


@router.get("/auctions/{auction_id}/supply-curve")
async def read_supply_curve(seat: MonitorSeat) -> Json[SupplySteps]:
    """The capacity that would remain at each price, by the bids that stand now."""
    return await seat.show("supply curve")
