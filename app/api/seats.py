"""A caller at one auction: what they may read there, and the one path by which they write."""

import re
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Request

from app.accounts.credentials import Caller
from app.accounts.roles import Role
from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import charge_write, check_role, check_second_factor, identify, service_of
from app.files.json_text import parse_json
from app.live.arrivals import Arrival
from app.live.draft import Order
from app.live.runner import Runner
from app.proofs.receipts import Receipt
from app.service import Service
from app.store.entries import LogEntry, Origin, canonical, sha256
from app.threads import in_thread_if_large
from app.visibility.audience import PUBLIC, Viewer
from app.visibility.event_shapes import SeenEvent
from app.visibility.views import Overview, see_receipt
from clearing.documents import read, write
from clearing.refusal import Refusal
from clock.auction import Telephoned, of_type
from clock.life_cycle import AuctionState

_ROUGH_BYTES_AN_ENTRANT = 200


@dataclass(frozen=True, slots=True)
class Seat:
    service: Service
    runner: Runner
    caller: Caller | None
    call_id: str | None = None

    def __post_init__(self) -> None:
        if self.caller:
            check_second_factor(self.service, self.caller, mock=self.runner.auction.state.created.mock)

    @property
    def viewer(self) -> Viewer:
        if self.caller is None:
            return PUBLIC
        role, company = self.caller.holder[:2]
        return Viewer(role, company, company is not None and not self.runner.auction.state.admits(company))

    async def bidding_company(self, at: datetime | None = None) -> str:
        """A bidder's own, or the one that is on the telephone to the auctioneer."""
        caller = check_role(self.caller, "bidder", "auctioneer")
        if caller.holder.company:
            return caller.holder.company
        if self.call_id is None:
            detail = "The auctioneer acts for a bidder only during a telephone call. Send Telephone-Call."
            raise Refusal("forbidden", detail, "Auction Guidelines 3.3", kind="forbidden")
        await self.service.registry.current(self.runner.ledger.auction_id)
        return self.runner.auction.desk.call(
            self.call_id, caller.actor.id, at or self.service.clock.now()
        ).company

    async def caller_on_the_line(self) -> Viewer:
        return Viewer("bidder", await self.bidding_company(), overheard=self.viewer.company is None)

    def overview(self, viewer: Viewer | None = None) -> Overview:
        return self.service.visibility.overview(
            viewer or self.viewer, self.runner.auction, self.service.clock.now()
        )

    def part(self, name: str, viewer: Viewer | None = None) -> Any:
        return self.service.visibility.part(viewer or self.viewer, self.runner.auction, name)

    def event(self, entry: LogEntry) -> SeenEvent:
        return self.service.visibility.event(self.viewer, self.runner.auction, entry)

    async def show(self, part: str, viewer: Viewer | None = None) -> Json[Any]:
        auction, visibility = self.runner.auction, self.service.visibility
        seen_by, size_bytes = viewer or self.viewer, auction.state.size * _ROUGH_BYTES_AN_ENTRANT
        return await in_thread_if_large(size_bytes, lambda: Json(visibility.part(seen_by, auction, part)))


def checked_key(key: object) -> str | None:
    if key is None or (isinstance(key, str) and re.fullmatch(r"[ -~]{1,255}", key)):
        return key
    raise Refusal("invalid_value", "An Idempotency-Key is 1 to 255 printable ASCII characters.")


def digest(command: object) -> str:
    return sha256(type(command).__name__ + canonical(write(command)))


@dataclass(frozen=True, slots=True)
class Submission:
    """A write that has been stamped, and holds its place in the auction's queue."""

    seat: Seat
    caller: Caller
    arrival: Arrival
    body: bytes
    idempotency_key: str | None

    async def command(self, command: object, *, same_as: object = None) -> LogEntry:
        """`same_as` stands for the request if the command holds something that a retry would not repeat."""
        request_sha256 = digest(same_as or command) if self.idempotency_key else None
        origin = Origin(self.caller.actor, self.caller.channel, None, self.idempotency_key, request_sha256)
        return await self.seat.runner.submit(self.arrival, Order(command, origin))

    async def bids(
        self, made_in: type[AuctionState], read_command: Callable[[str], object], about: str = ""
    ) -> Receipt:
        """Every bid comes through here: by REST, socket or telephone. Returns the receipt."""
        seat, caller, key = self.seat, self.caller, self.idempotency_key
        company = await seat.bidding_company(self.arrival.received_at)
        of_type(seat.runner.auction.state, made_in)

        def understand() -> tuple[object, str | None]:
            try:
                command = read_command(company)
            except Refusal as refusal:
                command = refusal
            return command, digest(command) if key and not isinstance(command, Refusal) else None

        command, request_sha256 = await in_thread_if_large(len(self.body), understand)
        origin = Origin(caller.actor, caller.channel, None, key, request_sha256)
        if caller.holder.company is None and seat.call_id:
            command = Telephoned(seat.call_id, caller.actor.id, command)
            origin = origin._replace(channel="telephone", call_id=seat.call_id)
        submitted = f"{about} {self.body.decode(errors='replace')}".strip()
        entry = await seat.runner.submit(self.arrival, Order(command, origin, company, submitted))
        return seat.service.key.signer.sign(see_receipt(Viewer("bidder", company), entry))

    async def request(
        self,
        made_in: type[AuctionState],
        about: str,
        shape: Any,
        command: Callable[[str, Any], object],
        reader: Callable[[Any, object], object] = read,
    ) -> Json[Receipt]:
        """As `bids`, for a command made from the company and a body of this `shape`, if it has one."""

        def read_command(company: str) -> object:
            return command(company, shape and reader(shape, parse_json(self.body)))

        return Json(await self.bids(made_in, read_command, about))


def _reading(*roles: Role) -> Callable[[Request, str], Awaitable[Seat]]:
    async def seat_of(request: Request, auction_id: str) -> Seat:
        service, caller = service_of(request), await identify(request)
        if roles:
            check_role(caller, *roles)
        runner = await service.registry.current(auction_id)
        return Seat(service, runner, caller, request.headers.get("telephone-call"))

    return seat_of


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


AnySeat = Annotated[Seat, Depends(_reading())]
BidderSeat = Annotated[Seat, Depends(_reading("bidder"))]
BidderOrAuctioneerSeat = Annotated[Seat, Depends(_reading("bidder", "auctioneer"))]
StaffSeat = Annotated[Seat, Depends(_reading("auctioneer", "monitor"))]
MonitorSeat = Annotated[Seat, Depends(_reading("monitor"))]
# The place in the queue is given up as the route returns, not after a slow client has read the answer.
BidderWrite = Annotated[Submission, Depends(_writing("bidder"), scope="function")]
AuctioneerWrite = Annotated[Submission, Depends(_writing("auctioneer"), scope="function")]
BidderOrAuctioneerWrite = Annotated[Submission, Depends(_writing("bidder", "auctioneer"), scope="function")]
