"""Creating auctions, and reading them."""

import asyncio
import hashlib
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import select

from app.accounts.credentials import Caller
from app.api.bodies import read_body
from app.api.callers import Auctioneer, TheService
from app.api.openapi import CALL, RETRY, takes
from app.api.seats import AnySeat, MonitorSeat, Seat, StaffSeat, checked_key, json_response
from app.auction_types import LIFE_CYCLES
from app.files.auction_files import AuctionFile, read_live_file
from app.files.json_text import parse_json
from app.service import Service
from app.store.entries import Origin
from app.store.tables import auctions
from app.threads import in_thread_if_large
from app.visibility import AUCTIONEER, see_event, see_state
from clearing.capacity.parameter_sets import parameter_sets
from clearing.cfd.frameworks import published_frameworks
from clearing.documents import Document
from clearing.refusal import Refusal
from clock.auction import apply
from clock.prequalification.file import PrequalificationFile
from settlement.register.life_cycle import REGISTER_ID

router = APIRouter(tags=["Auctions"])


_File = AuctionFile | PrequalificationFile


async def _auction_file(body: bytes) -> _File:
    return await in_thread_if_large(len(body), lambda: read_live_file(parse_json(body)))


async def create_from(
    service: Service, caller: Caller, request: Request, body: bytes, file: _File
) -> Response:
    if file.id == REGISTER_ID:
        raise Refusal(
            "auction_exists", f"The id {REGISTER_ID!r} is the register's. Give another.", kind="conflict"
        )
    key = checked_key(request.headers.get("idempotency-key"))
    origin = Origin(
        caller.actor, caller.channel, None, key, hashlib.sha256(body).hexdigest() if key else None
    )
    runner = await service.registry.create(file, origin)
    response = await Seat(service, runner, caller).show("overview")
    response.status_code, response.headers["Location"] = 201, f"/api/v1/auctions/{file.id}"
    return response


@router.post("/auctions", status_code=201, openapi_extra=takes(_File, RETRY))
async def create_auction(service: TheService, caller: Auctioneer, request: Request) -> Response:
    """Creates an auction or a prequalification from its file. From then on it runs by its timetable."""
    body = await read_body(request)
    return await create_from(service, caller, request, body, await _auction_file(body))


@router.post("/auction-previews", openapi_extra=takes(_File))
async def preview_auction(service: TheService, _: Auctioneer, request: Request) -> Response:
    """Checks an auction file and shows the auction that it would create. Nothing is stored."""
    file, now = await _auction_file(await read_body(request)), service.clock.now()

    def preview() -> Document:
        created, *rest = LIFE_CYCLES.create(replace(file, id=file.id or "preview"), "", now)
        auction = LIFE_CYCLES.apply(None, created)
        for event in rest:
            auction = apply(auction, event)
        seen = see_state(AUCTIONEER, auction, "overview", now) | see_state(
            AUCTIONEER, auction, "companies", now
        )
        return seen | {"lottery_seed_sha256": None}

    return json_response(await asyncio.to_thread(preview))


@router.get("/parameter-sets")
async def list_parameter_sets() -> Response:
    """The published parameters that ship with Clockfall."""
    return json_response(
        {"parameter_sets": [{"id": key, **found} for key, found in parameter_sets().items()]}
    )


@router.get("/frameworks")
async def list_frameworks() -> Response:
    """The CfD allocation frameworks that ship with Clockfall."""
    return json_response(
        {"frameworks": [{"id": key, **found} for key, found in published_frameworks().items()]}
    )


@router.get("/auctions")
async def list_auctions(service: TheService) -> Response:
    """Every auction, the newest first."""
    query = select(*auctions.c["id", "type", "name", "mock", "status"]).where(auctions.c.id != REGISTER_ID)
    query = query.order_by(auctions.c.created_at.desc())
    return json_response({"auctions": [row._asdict() for row in await service.database.rows(query)]})


@router.get("/auctions/{auction_id}")
async def read_auction(seat: AnySeat) -> Response:
    """The status, the round, the announcements and the timetable."""
    return await seat.show("overview")


@router.get("/auctions/{auction_id}/units", openapi_extra=takes(None, CALL))
async def read_units(seat: AnySeat) -> Response:
    """A bidder's own CMUs with their bids. The monitor gets all of them."""
    on_call = seat.viewer == AUCTIONEER
    return await seat.show("units", await seat.caller_on_the_line() if on_call else None)


@router.get("/auctions/{auction_id}/results")
async def read_results(seat: AnySeat) -> Response:
    """As much of the result as has been released to the caller."""
    return await seat.show("results")


@router.get("/auctions/{auction_id}/companies")
async def read_companies(seat: StaffSeat) -> Response:
    """The companies that take part."""
    return await seat.show("companies")


@router.get("/auctions/{auction_id}/supply-curve")
async def read_supply_curve(seat: MonitorSeat) -> Response:
    """The capacity that would remain at each price, by the bids that stand now."""
    return await seat.show("supply curve")


@router.get("/auctions/{auction_id}/connections")
async def read_connections(seat: StaffSeat) -> Response:
    """Who has the auction's stream open."""
    return json_response(
        {"connections": await seat.service.presence.connected(seat.runner.ledger.auction_id)}
    )


async def history(seat: Seat, after: int, count: int) -> list[Document]:
    runner, viewer = seat.runner, seat.viewer
    sequences, kept = runner.ledger.sequences(viewer, after, count), runner.ledger.public_entries
    stored = [sequence for sequence in sequences if sequence not in kept]
    fetched = iter(await runner.entries_at(stored) if stored else ())
    entries = [kept.get(sequence) or next(fetched) for sequence in sequences]
    return [
        {"position": position, "event": see_event(viewer, runner.auction, entry)}
        for position, entry in enumerate(entries, after + 1)
    ]


@router.get("/auctions/{auction_id}/events")
async def read_events(
    seat: AnySeat,
    after: Annotated[int, Query(ge=0, lt=2**53)] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 1000,
) -> Response:
    """The events that the caller may see, oldest first. For the monitor, that is all of them."""
    events = await history(seat, after, limit)
    return json_response({"events": events, "position": seat.runner.ledger.position(seat.viewer)})
