"""The second sub-auction of a transitional auction (Rule 10.4.1)."""

from dataclasses import replace

from fastapi import APIRouter, Request

from app.api.answers import Json
from app.api.auctions import create_from
from app.api.bodies import read_body, record_in
from app.api.callers import Auctioneer, TheService
from app.api.declarations import RETRY, takes
from app.capacity.other_logs import first_sub_auction, winners_of
from app.visibility.views import Overview
from clearing.capacity.demand_curve import CurvePoint
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Identifier, Name, read, record, write
from clearing.refusal import Refusal
from clock.capacity.auction_file import CapacityFile
from clock.capacity.timetable import Timetable

router = APIRouter(tags=["Auctions"])


@record
class TimeBandedAuction:
    id: Identifier
    demand_curve: tuple[CurvePoint, ...]
    timetable: Timetable
    name: Name | None = None


@router.post("/auctions/{auction_id}/time-banded-auctions", status_code=201)
@takes(TimeBandedAuction, RETRY)
async def create_time_banded_auction(
    service: TheService, caller: Auctioneer, request: Request, auction_id: str
) -> Json[Overview]:
    """For the CMUs that won nothing in this load-following sub-auction, which must be over.

    It has its own demand curve and timetable. Its other parameters, groups and controls are this one's.
    """
    body = await read_body(request)
    given, first = record_in(body, TimeBandedAuction), await first_sub_auction(service, auction_id)
    won = winners_of(first)
    left = (
        cmu for key, cmu in first.book.cmus.items() if key not in won and not first.entrants.is_withdrawn(key)
    )
    if not (units := tuple(replace(cmu, lottery=None) for cmu in left)):
        raise Refusal(
            "no_entrants", f"Every CMU in {auction_id} has won, or been disqualified.", kind="conflict"
        )
    changed = write(first.parameters) | {"demand_curve": write(given)["demand_curve"]}
    changed["agreements"]["product"] = "time_banded"
    companies = {cmu.company for cmu in units}
    groups = (
        replace(each, companies=tuple(filter(companies.__contains__, each.companies)))
        for each in first.entrants.groups
    )
    control = (await service.registry.current(auction_id)).auction.control
    file = CapacityFile(
        type="capacity",
        parameters=read(CapacityParameters, changed),
        units=units,
        id=given.id,
        name=given.name or f"{first.created.name[:180]}, time-banded",
        timetable=given.timetable,
        mock=first.created.mock,
        mock_of=first.created.mock_of,
        groups=tuple(each for each in groups if each.companies),
        dual_control=control is not None,
        monitor_key=control.terms.monitor_key if control else None,
        follows=auction_id,
    )
    return await create_from(service, caller, request, body, file)
