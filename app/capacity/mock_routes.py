"""Mock auctions: a copy of a real one, to practise on (Guidelines 3.1)."""

from dataclasses import replace
from datetime import timedelta

from fastapi import APIRouter, Request
from sqlalchemy import select

from app.accounts.people import IS_ACTIVE
from app.api.answers import Json
from app.api.auctions import create_from
from app.api.bodies import read_body, record_in
from app.api.callers import Auctioneer, TheService
from app.api.declarations import RETRY, takes
from app.capacity.mock_script import scripted
from app.store.tables import people
from app.visibility.views import Overview
from clearing.documents import Identifier, Name, record
from clock.auction import of_type
from clock.capacity.auction_file import CapacityFile
from clock.capacity.state import CapacityAuction
from clock.capacity.timetable import RoundCount, Timetable

router = APIRouter(tags=["Auctions"])


@record
class Mock:
    id: Identifier
    name: Name | None = None
    timetable: Timetable | None = None
    robots: tuple[Name, ...] | None = None
    clear_in_round: RoundCount | None = None


@router.post("/auctions/{auction_id}/mocks", status_code=201)
@takes(Mock, RETRY)
async def create_mock(
    service: TheService, caller: Auctioneer, request: Request, auction_id: str
) -> Json[Overview]:
    """Copies the parameters, CMUs and groups, and no bid. Its results never name a rival's CMU.

    By default it starts in a minute with two-minute rounds, and robots bid for each bidder that has nobody
    who can sign in. `clear_in_round` adds the supply and demand that it takes to clear in that round.
    """
    body = await read_body(request)
    mock = record_in(body, Mock)
    real = of_type((await service.registry.runner(auction_id)).auction.state, CapacityAuction)
    can_sign_in = IS_ACTIVE & ~people.c.view_only
    staffed = {
        row.company for row in await service.database.rows(select(people.c.company).where(can_sign_in))
    }
    quick = Timetable(service.clock.now() + timedelta(minutes=1), 180, 120, 20, rounds_per_day=1000)
    file = CapacityFile(
        type="capacity",
        parameters=real.parameters,
        units=tuple(replace(cmu, lottery=None) for cmu in real.book.cmus.values()),
        id=mock.id,
        name=mock.name or f"Mock of {real.created.name}"[:200],
        timetable=mock.timetable or quick,
        mock=True,
        robots=tuple(sorted(set(real.entrants.bidders) - staffed)) if mock.robots is None else mock.robots,
        groups=real.entrants.groups,
        mock_of=real.created.mock_of if real.created.mock else auction_id,
    )
    if mock.clear_in_round:
        file = scripted(file, mock.clear_in_round)
    return await create_from(service, caller, request, body, file)
