"""A write takes its place in the auction's queue first, and only then is its sender looked up."""

from collections.abc import AsyncIterator, Callable, Sequence
from typing import Annotated, NamedTuple

from fastapi import Depends, Request

from app.accounts.credentials import Caller
from app.accounts.roles import Role
from app.api.bodies import read_body
from app.api.callers import charge_write, check_role, identify, service_of
from app.api.seats import Seat
from app.api.submissions import Submission, checked_key
from app.live.arrivals import Arrival
from app.live.runner import Runner


class Stamped(NamedTuple):
    runner: Runner
    arrival: Arrival
    body: bytes


async def stamp(request: Request, auction_id: str, roles: Sequence[Role]) -> Stamped:
    """Once the whole body is here, or a bidder could send the price after the close; and before the token is
    looked up, so that a busy database costs nobody their bid."""

    async def permitted() -> Caller:
        return check_role(await identify(request), *roles)

    runner = await service_of(request).registry.runner(auction_id)
    body = await read_body(request, when_large=permitted)
    return Stamped(runner, runner.arrive(), body)


async def admit(request: Request, stamped: Stamped, roles: Sequence[Role]) -> Submission:
    service, caller = service_of(request), check_role(await identify(request), *roles)
    charge_write(service, caller, len(stamped.body))
    seat = Seat(service, stamped.runner, caller, request.headers.get("telephone-call"))
    key = checked_key(request.headers.get("idempotency-key"))
    return Submission(seat, caller, stamped.arrival, stamped.body, key)


def _writing(*roles: Role) -> Callable[[Request, str], AsyncIterator[Submission]]:
    async def submission_of(request: Request, auction_id: str) -> AsyncIterator[Submission]:
        stamped = await stamp(request, auction_id, roles)
        with stamped.arrival:
            yield await admit(request, stamped, roles)

    return submission_of


# The place in the queue is given up as the route returns, not after a slow client has read the answer.
BidderWrite = Annotated[Submission, Depends(_writing("bidder"), scope="function")]
AuctioneerWrite = Annotated[Submission, Depends(_writing("auctioneer"), scope="function")]
BidderOrAuctioneerWrite = Annotated[Submission, Depends(_writing("bidder", "auctioneer"), scope="function")]
