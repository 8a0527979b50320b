"""A write takes its place in the auction's queue first, and only then is its sender looked up."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Request
from starlette.requests import HTTPConnection

from app.accounts.credentials import Caller
from app.accounts.roles import Role
from app.api.bodies import read_whole, ticket_of
from app.api.callers import charge_write, check_role, identify, service_of
from app.api.large_bodies import hold_room_for
from app.api.seats import Seat
from app.api.submissions import Submission, checked_key
from app.limits import MESSAGE_BYTES, UPLOAD_BYTES
from app.live.arrivals import LONGEST_HOLD, Arrival
from app.live.runner import Runner
from app.store.database import FAULTS

_RETRY_S = 0.25


class Stamped(NamedTuple):
    runner: Runner
    arrival: Arrival
    body: bytes


async def stamp(
    request: Request,
    auction_id: str,
    roles: Sequence[Role],
    limit_bytes: int = UPLOAD_BYTES,
    prepare: Callable[[], Awaitable[object]] | None = None,
) -> Stamped:
    """Once the whole body is here, or a bidder could send the price after the close; and before the token is
    looked up, so that a busy database costs nobody their bid.

    `prepare` may be slow, and is for a log with no window to close. The write keeps its time of arrival.
    """

    async def permitted() -> None:
        with suppress(*FAULTS):  # It is asked again, with more patience, once it has its place.
            caller = check_role(await identify(request), *roles)
            size_bytes = int(request.headers.get("content-length", limit_bytes))
            held.append(hold_room_for(caller.holder.company or caller.actor.id, size_bytes))

    held: list[Callable[[], None]] = []
    try:
        body = await read_whole(request, limit_bytes, permitted)
    finally:
        for give_back in held:
            give_back()
    if prepare:
        if ticket := ticket_of(request):
            ticket.release()
        await prepare()
    return await take_place(request, auction_id, body)


async def take_place(request: HTTPConnection, auction_id: str, body: bytes) -> Stamped:
    registry, ticket = service_of(request).registry, ticket_of(request)
    if ticket and auction_id not in registry.runners:
        ticket.release()  # It has no window open, and no other auction's close should wait for it to load.
    runner = await registry.runner(auction_id)
    return Stamped(runner, runner.arrive(ticket), body)


async def identify_patiently(connection: HTTPConnection, arrival: Arrival) -> Caller | None:
    """A stamped write is held through a short outage of the database."""
    while True:
        try:
            return await identify(connection)
        except FAULTS:
            if service_of(connection).clock.now() - arrival.received_at >= LONGEST_HOLD:
                raise
            await asyncio.sleep(_RETRY_S)


async def admit(request: HTTPConnection, stamped: Stamped, roles: Sequence[Role]) -> Submission:
    service, caller = (
        service_of(request),
        check_role(await identify_patiently(request, stamped.arrival), *roles),
    )
    charge_write(service, caller, len(stamped.body))
    seat = Seat(service, stamped.runner, caller, request.headers.get("telephone-call"))
    key = checked_key(request.headers.get("idempotency-key"))
    return Submission(seat, seat.writer(), stamped.arrival, stamped.body, key)


def _writing(*roles: Role, limit_bytes: int = UPLOAD_BYTES) -> Any:
    async def submission_of(request: Request, auction_id: str) -> AsyncIterator[Submission]:
        stamped = await stamp(request, auction_id, roles, limit_bytes)
        with stamped.arrival:
            yield await admit(request, stamped, roles)

    # The place in the queue is given up as the route returns, not after a slow client has read the answer.
    return Depends(submission_of, scope="function")


BidderWrite = Annotated[Submission, _writing("bidder")]
BidderOrAuctioneerWrite = Annotated[Submission, _writing("bidder", "auctioneer")]
LargeAuctioneerWrite = Annotated[Submission, _writing("auctioneer")]
# These bodies are always small, so one that is declared larger is refused before it is sent.
AuctioneerWrite = Annotated[Submission, _writing("auctioneer", limit_bytes=MESSAGE_BYTES)]
DeskWrite = Annotated[Submission, _writing("bidder", "auctioneer", limit_bytes=MESSAGE_BYTES)]
