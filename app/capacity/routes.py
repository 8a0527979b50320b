"""Reading a capacity auction's CMUs and supply curve, and the shipped parameters."""

from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.api.answers import Json
from app.api.declarations import CALL, takes
from app.api.seats import AnySeat, MonitorSeat
from app.capacity.view_shapes import SupplySteps, UnitsWithBids
from app.shapes import spelt_as
from app.visibility.audience import AUCTIONEER
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Document

router = APIRouter(tags=["Auctions"])


class ParameterSet(TypedDict):
    id: str
    name: str
    note: str
    parameters: Annotated[Document, spelt_as(CapacityParameters)]


class ParameterSets(TypedDict):
    parameter_sets: list[ParameterSet]


@router.get("/parameter-sets")
async def list_parameter_sets() -> Json[ParameterSets]:
    """The published parameters that ship with Clockfall."""
    listed = [
        ParameterSet(id=key, name=found["name"], note=found["note"], parameters=found["parameters"])
        for key, found in parameter_sets().items()
    ]
    return Json({"parameter_sets": listed})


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
