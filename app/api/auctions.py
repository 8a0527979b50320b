"""Creating auctions, and reading them."""

import asyncio
import hashlib
from dataclasses import replace
from functools import partial, reduce
from operator import or_
from typing import Annotated

from fastapi import APIRouter, Query, Request
from sqlalchemy import select
from typing_extensions import TypedDict

from app.accounts.credentials import Caller
from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import Auctioneer, TheService, check_still_in_force
from app.api.control import control_for
from app.api.declarations import RETRY, takes
from app.api.groups import check_group_names, check_regroups_nobody_guarded
from app.api.large_bodies import read_from_staff
from app.api.seats import AnySeat, Seat, StaffSeat
from app.api.served_types import TheTypes, types_of
from app.api.submissions import checked_key
from app.files.auction_files import read_file_text
from app.live.presence import Connected
from app.service import Service
from app.shapes import shape_named
from app.store.tables import auctions
from app.visibility.audience import AUCTIONEER
from app.visibility.common_shapes import Headline
from app.visibility.event_shapes import SeenEvent
from app.visibility.views import Overview
from clearing.documents import Document, record, write
from clearing.refusal import Refusal
from clock.auction import apply, decide
from clock.life_cycle import Filed

router = APIRouter(tags=["Auctions"])


AuctionFile = Annotated[object, shape_named("AuctionFile")]
AuctionPreview = Annotated[Document, shape_named("AuctionPreview")]
Results = Annotated[object, shape_named("Results")]
Companies = Annotated[object, shape_named("Companies")]


@record
class ListedAuction:
    id: str
    type: str
    name: str
    mock: bool
    status: str
    # None for a moment, while a server that has just started reads the log.
    headline: Headline | None


class AuctionList(TypedDict):
    auctions: list[ListedAuction]


class Connections(TypedDict):
    connections: list[Connected]


class EventAtPosition(TypedDict):
    position: int
    event: SeenEvent


class EventPage(TypedDict):
    events: list[EventAtPosition]
    position: int


async def _auction_file(caller: Caller, request: Request, body: bytes) -> Filed:
    return await read_from_staff(caller, partial(read_file_text, types_of(request).file_formats), body)


async def create_from(
    service: Service, caller: Caller, request: Request, body: bytes, file: Filed
) -> Json[Overview]:
    if owner := types_of(request).reserved_ids.get(file.id or ""):
        detail = f"The id {file.id!r} is the {owner}'s. Give another."
        raise Refusal("auction_exists", detail, kind="conflict")
    await check_group_names(service, groups := getattr(file, "groups", ()))
    if not getattr(file, "mock", False):
        await check_regroups_nobody_guarded(service, {}, groups)
    key = checked_key(request.headers.get("idempotency-key"))
    origin = caller.origin(key, hashlib.sha256(body).hexdigest() if key else None)
    file, control = await types_of(request).completed(service, file), await control_for(service, file)
    await check_still_in_force(service, caller)
    runner = await service.registry.create(file, origin, control)
    await service.group_copies.copy(runner, caller.actor)
    response = Json(Seat(service, runner, caller).overview(), 201)
    response.headers["Location"] = f"/api/v1/auctions/{file.id}"
    return response


@router.post("/auctions", status_code=201)
@takes(AuctionFile, RETRY)
async def create_auction(service: TheService, caller: Auctioneer, request: Request) -> Json[Overview]:
    """Creates an auction or a prequalification from its file. From then on it runs by its timetable."""
    body = await read_body(request)
    return await create_from(service, caller, request, body, await _auction_file(caller, request, body))


@router.post("/auction-previews")
@takes(AuctionFile)
async def preview_auction(service: TheService, caller: Auctioneer, request: Request) -> Json[AuctionPreview]:
    """Checks an auction file and shows the auction that it would create. Nothing is stored."""
    file, now = await _auction_file(caller, request, await read_body(request)), service.clock.now()
    await check_group_names(service, getattr(file, "groups", ()))
    file, control = await types_of(request).completed(service, file), await control_for(service, file)

    def preview() -> AuctionPreview:
        life_cycles, visibility = service.life_cycles, service.visibility
        created, *rest = life_cycles.create(replace(file, id=file.id or "preview"), "", now)  # type: ignore[type-var]
        auction = reduce(apply, rest, life_cycles.apply(None, created))
        auction = reduce(apply, decide(auction, control, now) if control else (), auction)
        overview = replace(visibility.overview(AUCTIONEER, auction, now), lottery_seed_sha256=None)
        parts = (
            visibility.part(AUCTIONEER, auction, name) for name in visibility.by_type[file.type].previewed
        )
        return reduce(or_, map(write, parts), write(overview))

    return Json(await asyncio.to_thread(preview))


@router.get("/auctions")
async def list_auctions(service: TheService, types: TheTypes) -> Json[AuctionList]:
    """Every auction, the newest first."""
    query = select(*auctions.c["id", "type", "name", "mock", "status", "sequence"])
    query = query.where(auctions.c.id.not_in(types.reserved_ids)).order_by(auctions.c.created_at.desc())
    rows = await service.database.rows(query)
    headlines = await service.headlines.of((row.id, row.sequence) for row in rows)
    listed = (
        ListedAuction(row.id, row.type, row.name, row.mock, row.status, headlines.get(row.id)) for row in rows
    )
    return Json(AuctionList(auctions=list(listed)))


@router.get("/auctions/{auction_id}")
async def read_auction(seat: AnySeat) -> Json[Overview]:
    """The status, the round, the announcements and the timetable."""
    return Json(seat.overview())


@router.get("/auctions/{auction_id}/results")
async def read_results(seat: AnySeat) -> Json[Results]:
    """As much of the result as has been released to the caller."""
    return await seat.show("results")


@router.get("/auctions/{auction_id}/companies")
async def read_companies(seat: StaffSeat) -> Json[Companies]:
    """The companies that take part."""
    return await seat.show("companies")


@router.get("/auctions/{auction_id}/connections")
async def read_connections(seat: StaffSeat) -> Json[Connections]:
    """Who has the auction's stream open."""
    return Json({"connections": await seat.service.presence.connected(seat.runner.ledger.auction_id)})


async def history(seat: Seat, after: int, count: int) -> list[EventAtPosition]:
    runner, viewer = seat.runner, seat.viewer
    sequences, kept = runner.ledger.sequences(viewer, after, count), runner.ledger.public_entries
    stored = [sequence for sequence in sequences if sequence not in kept]
    fetched = iter(await runner.entries_at(stored) if stored else ())
    entries = [kept.get(sequence) or next(fetched) for sequence in sequences]
    return [
        {"position": position, "event": seat.event(entry)}
        for position, entry in enumerate(entries, after + 1)
    ]


@router.get("/auctions/{auction_id}/events")
async def read_events(
    seat: AnySeat,
    after: Annotated[int, Query(ge=0, lt=2**53)] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 1000,
) -> Json[EventPage]:
    """The events that the caller may see, oldest first. For the monitor, that is all of them."""
    events = await history(seat, after, limit)
    return Json({"events": events, "position": seat.runner.ledger.position(seat.viewer)})
