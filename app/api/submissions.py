"""The one path by which a stamped write is read, queued and answered."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.accounts.credentials import Caller
from app.api.answers import Json
from app.api.seats import Seat
from app.files.json_text import parse_json
from app.live.arrivals import Arrival
from app.live.draft import Order
from app.proofs.receipts import Receipt
from app.store.entries import LogEntry, Origin, canonical, sha256
from app.threads import in_thread_if_large
from app.visibility.audience import Viewer
from app.visibility.views import see_receipt
from clearing.documents import read, write
from clearing.refusal import Refusal
from clock.auction import Telephoned, of_type
from clock.life_cycle import AuctionState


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
