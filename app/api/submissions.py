"""The one path by which a stamped write is read, queued and answered."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from orjson import Fragment

from app.accounts.credentials import Caller
from app.api.answers import Json
from app.api.awaiting import AwaitingApproval, approval_id_in
from app.api.callers import check_still_in_force
from app.api.digests import digest, digest_in_slices
from app.api.large_bodies import read_from_bidder, turn_to_read
from app.api.seats import Seat
from app.files.json_request import read_for_company, read_shaped
from app.files.json_text import parse_json
from app.limits import MESSAGE_BYTES
from app.live.arrivals import Arrival
from app.live.draft import Order
from app.proofs.receipts import Receipt
from app.service import Service
from app.store.entries import LogEntry
from app.threads import in_thread_if_large
from app.visibility.audience import Viewer
from app.visibility.views import see_receipt
from clearing.documents import read, write
from clearing.refusal import Refusal
from clock.auction import Telephoned, of_type
from clock.control import ApprovalRequested, RequestApproval
from clock.life_cycle import AuctionState


def checked_key(key: object) -> str | None:
    if key is None or (isinstance(key, str) and re.fullmatch(r"[ -~]{1,255}", key)):
        return key
    raise Refusal("invalid_value", "An Idempotency-Key is 1 to 255 printable ASCII characters.")


@dataclass(slots=True)
class Submission:
    """A write that has been stamped, and holds its place in the auction's queue."""

    seat: Seat
    caller: Caller
    arrival: Arrival
    body: bytes
    idempotency_key: str | None

    async def command(self, command: object, *, same_as: object = None) -> LogEntry:
        """`same_as` stands for the request if the command holds something that a retry would not repeat."""
        key, request_sha256 = self.idempotency_key, None
        if key:
            request_sha256 = await in_thread_if_large(len(self.body), partial(digest, same_as or command))
        runner, controlled = self.seat.runner, self.seat.runner.auction.under_control
        if controlled and (action := controlled.action_to_approve(command)):
            request = await in_thread_if_large(len(self.body), partial(write, command))
            approval_id = approval_id_in(runner.ledger.auction_id)
            command = RequestApproval(approval_id, self.caller.actor.id, action, request)
        entry = await runner.submit(self.arrival, Order(command, self.caller.origin(key, request_sha256)))
        if isinstance(entry.event, ApprovalRequested):
            raise AwaitingApproval(entry.event.approval_id, entry.event.expires_at)
        return entry

    async def bids(
        self, made_in: type[AuctionState], read_command: Callable[[str], object], about: str = ""
    ) -> Receipt:
        """For a command that is quick to make from the company: a socket's, or one that has no body."""
        company = await self._company(made_in)
        try:
            command = read_command(company)
        except Refusal as refusal:
            command = refusal
        request_sha256 = (
            digest(command) if self.idempotency_key and not isinstance(command, Refusal) else None
        )
        return await self._submit(company, command, request_sha256, about)

    def document(
        self, made_in: type[AuctionState], read_command: Callable[[str, Any], object], about: str = ""
    ) -> Awaitable[Receipt]:
        """For a command made from the company and the JSON body.

        A large body is read in another process. So `read_command` must be picklable, and is quickest from a
        module that does not import the server.
        """
        body = self.body
        if len(body) <= MESSAGE_BYTES:
            return self.bids(made_in, lambda company: read_command(company, parse_json(body)), about)
        return self._large_document(made_in, read_command, about)

    async def _large_document(
        self, made_in: type[AuctionState], read_command: Callable[[str, Any], object], about: str
    ) -> Receipt:
        body, company = self.body, await self._company(made_in)
        with turn_to_read(f"company {company}", len(body)):
            self.arrival.set_aside(company)
            try:
                read_text = partial(read_for_company, read_command, company)
                command = await read_from_bidder(read_text, body)
            except Refusal as refusal:
                command = refusal
            request_sha256 = None
            if self.idempotency_key and not isinstance(command, Refusal):
                request_sha256 = await asyncio.to_thread(digest_in_slices, command)
        return await self._submit(company, command, request_sha256, about)

    async def request(
        self,
        made_in: type[AuctionState],
        about: str,
        shape: Any,
        command: Callable[[str, Any], object],
        reader: Callable[[Any, object], object] = read,
    ) -> Json[Receipt]:
        """As `document`, for a command made from the company and a body of this `shape`, if it has one."""
        if shape is None:
            return Json(await self.bids(made_in, lambda company: command(company, None), about))
        return Json(await self.document(made_in, partial(read_shaped, shape, reader, command), about))

    async def _company(self, made_in: type[AuctionState]) -> str:
        company = self.caller.holder.company or await self.seat.bidding_company(self.arrival.received_at)
        of_type(self.seat.runner.auction.state, made_in)
        return company

    async def _submit(self, company: str, command: object, request_sha256: str | None, about: str) -> Receipt:
        """Every bid comes through here: by REST, socket or telephone. Returns the receipt."""
        seat, caller = self.seat, self.caller
        origin = caller.origin(self.idempotency_key, request_sha256)
        if caller.holder.company is None and seat.call_id:
            command = Telephoned(seat.call_id, caller.actor.id, command)
            origin = origin._replace(channel="telephone", call_id=seat.call_id)
        submitted = f"{about} {self.body[:MESSAGE_BYTES].decode(errors='replace')}".strip()
        if len(self.body) > MESSAGE_BYTES:
            # The log keeps only the beginning, but the writer tells by the length that this may take long.
            submitted = submitted.ljust(MESSAGE_BYTES + 1)
        give_receipt = partial(_give_receipt, seat.service, company)
        self.arrival.fill(Order(command, origin, company, submitted), give_receipt)
        if not isinstance(answer := await self.arrival.outcome, Fragment):  # It is a refusal, or a retry.
            signed: asyncio.Future[Fragment] = asyncio.get_running_loop().create_future()
            give_receipt(await seat.runner.entry_of(answer), signed)
            answer = await signed
        await seat.note_attendance()
        return answer


def _give_receipt(service: Service, company: str, entry: LogEntry, signed: asyncio.Future[Fragment]) -> None:
    service.rush_signing.sign(service.key.signer, see_receipt(Viewer("bidder", company), entry), signed)


async def submit_unstamped(seat: Seat, command: object, key: str | None, same_as: object = None) -> LogEntry:
    """For an auctioneer's command that does not come by one of the auction's own routes."""
    with seat.runner.arrive() as arrival:
        await check_still_in_force(seat.service, seat.writer())
        return await Submission(seat, seat.writer(), arrival, b"", key).command(command, same_as=same_as)
