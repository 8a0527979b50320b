"""The websocket: a snapshot, what was missed, then events as they happen. It takes bids as REST does."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, WebSocket, WebSocketDisconnect

from app.accounts.allowance import Allowance
from app.api.auctions import history
from app.api.callers import charge_write, check_role, identify, service_of
from app.api.problems import problem, problem_response
from app.api.seats import Seat
from app.api.served_types import types_of
from app.api.socket_messages import BidEnvelope, MessageId, ReceiptMessage, RefusalMessage, TimeMessage
from app.api.stamps import identify_patiently
from app.api.submissions import Submission, checked_key
from app.files.json_text import parse_json, too_large
from app.intake.reading import TICKET
from app.limits import MESSAGE_BYTES, WRITES_A_SECOND, WRITES_IN_A_BURST
from app.live.arrivals import Arrival
from app.live.messages import EventMessage, SnapshotMessage
from app.live.presence import Connection
from app.live.subscribers import Subscriber
from app.shapes import dump_json
from app.store.database import FAULTS
from app.threads import in_thread_if_large
from clearing.documents import Document
from clearing.refusal import Refusal, one_of, quoted

router = APIRouter()
_CLOSING_S, _REPLAYED_AT_A_TIME = 5, 100
# The public can only ask the time. Their messages a second and in a burst, and the size that counts as one.
_PUBLIC_ALLOWANCE, _PUBLIC_MESSAGE_BYTES = (10, 300), 1024


def _after(socket: WebSocket, position: int) -> int:
    if set(socket.query_params) - {"after", "for"}:
        raise Refusal("unknown_key", "The address takes only after and for. A token goes in Authorization.")
    after = socket.query_params.get("after")
    if after is not None and not (after.isascii() and after.isdecimal() and len(after) < 16):
        raise Refusal("invalid_value", f"after: {quoted(after)} is not a position.")
    return position if after is None else int(after)


@router.websocket("/auctions/{auction_id}/stream")
async def stream(socket: WebSocket, auction_id: str) -> None:
    service = service_of(socket)
    try:
        caller = await identify(socket)
        if caller is None:
            service.room.admit_spectator(len(service.presence.sockets))
        seat = Seat(service, await service.registry.current(auction_id), caller)
        await seat.note_attendance()
        await seat.note_read("stream")
        after = _after(socket, seat.runner.ledger.position(seat.viewer))
    except (Refusal, *FAULTS) as error:
        await socket.send_denial_response(problem_response(error))
        return
    conversation = _Conversation(socket, seat, after)
    seat.runner.subscribers.add(conversation.subscriber)
    service.presence.sockets[conversation.subscriber] = Connection(auction_id, caller)
    try:
        with suppress(WebSocketDisconnect, OSError):
            await conversation.hold()
    finally:
        conversation.subscriber.hang_up_if_stuck()
        seat.runner.subscribers.remove(conversation.subscriber)
        del service.presence.sockets[conversation.subscriber]


class _Conversation:
    def __init__(self, socket: WebSocket, seat: Seat, after: int) -> None:
        self.subscriber = Subscriber(seat.viewer, socket.state.transport)
        self._socket, self._seat, self._after = socket, seat, after
        # Taken as the subscription begins, so that no event is missed or told twice.
        self._auction, self._position = seat.runner.auction, seat.runner.ledger.position(seat.viewer)
        self._messages, self._message_bytes = (
            (Allowance(2 * WRITES_A_SECOND, 2 * WRITES_IN_A_BURST), MESSAGE_BYTES)
            if seat.caller
            else (Allowance(*_PUBLIC_ALLOWANCE), _PUBLIC_MESSAGE_BYTES)
        )
        self._answering: set[asyncio.Task[None]] = set()

    async def hold(self) -> None:
        await self._socket.accept()
        dropped = self.subscriber.dropped
        tasks = [asyncio.create_task(self._listen()), asyncio.create_task(self._begin())]
        try:
            ways_to_end: list[asyncio.Future[Any]] = [tasks[0], dropped]
            await asyncio.wait(ways_to_end, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self._socket.state.stop_holding()
            for task in tasks:
                task.cancel()
            ends = await asyncio.gather(*tasks, return_exceptions=True)
            # A bid that was stamped counts even if its sender has gone.
            await asyncio.gather(*self._answering)
        if isinstance(ends[0], Exception):
            self._fail(ends[0])
        if dropped.done():
            with suppress(TimeoutError, RuntimeError):
                await asyncio.wait_for(self._socket.close(*dropped.result()), _CLOSING_S)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, WebSocketDisconnect | RuntimeError):
            self.subscriber.drop(1011, problem(error)["detail"][:100])

    async def _begin(self) -> None:
        try:
            await self._catch_up()
        except Exception as error:
            self._fail(error)
        else:
            self.subscriber.go_live()

    async def _catch_up(self) -> None:
        seat, auction, now = self._seat, self._auction, self._seat.service.clock.now()
        del self._auction  # An open socket must not keep an old state in memory.
        viewer, visibility = seat.viewer, seat.service.visibility
        size_bytes = 10 * auction.state.size if viewer.company else 0
        own = await in_thread_if_large(size_bytes, lambda: visibility.own_part(viewer, auction))
        snapshot = SnapshotMessage(
            type="snapshot",
            position=self._position,
            role=viewer.role,
            company=viewer.company,
            outsider=viewer.outsider,
            auction=visibility.overview(viewer, auction, now),
        )
        await self._send({**snapshot, **own})
        for after in range(self._after, self._position, _REPLAYED_AT_A_TIME):
            for missed in await history(seat, after, min(_REPLAYED_AT_A_TIME, self._position - after)):
                await self._send(
                    EventMessage(
                        type="event", position=missed["position"], event=missed["event"], replayed=True
                    )
                )

    async def _send(self, message: Mapping[str, object]) -> None:
        await self._socket.send_text(dump_json(message).decode())

    async def _listen(self) -> None:
        seat = self._seat
        while (frame := await self._socket.receive())["type"] == "websocket.receive":
            body = frame.get("bytes") or (frame.get("text") or "").encode()
            if not self._messages.spend(None, seat.service.clock.now(), 1 + len(body) // self._message_bytes):
                self.subscriber.drop(1008, "Far past the limit of messages a second.")
                return
            # Stamped here and answered elsewhere, so that a bid does not wait for the receipt of the last.
            task = asyncio.create_task(self._answer(seat.runner.arrive(frame.get(TICKET)), body))
            self._answering.add(task)
            task.add_done_callback(self._answering.discard)

    async def _answer(self, arrival: Arrival, body: bytes) -> None:
        message_id: MessageId = None
        answer: ReceiptMessage | RefusalMessage | TimeMessage
        try:
            with arrival:
                if len(body) > MESSAGE_BYTES:
                    raise too_large(MESSAGE_BYTES, "a socket message")
                message = parse_json(body)
                if not isinstance(message, dict):
                    raise Refusal("invalid_value", 'A message is an object, as in {"type": "bids", ...}.')
                given = message.get("id")
                if not (isinstance(given, str | None) or (isinstance(given, int) and abs(given) < 2**53)):
                    raise Refusal("invalid_value", "id: this must be text, or a whole number below 2**53.")
                message_id = given
                answer = await self._obey(arrival, body, message, message_id)
        except Exception as error:
            answer = RefusalMessage(type="refusal", id=message_id, problem=problem(error))
        self.subscriber.tell(answer)

    async def _obey(
        self, arrival: Arrival, body: bytes, message: Document, message_id: MessageId
    ) -> ReceiptMessage | TimeMessage:
        seat, commands = self._seat, types_of(self._socket).socket_commands
        if message.get("type") == "time":
            return TimeMessage(type="time", id=message_id, server_time=arrival.received_at)
        if not isinstance(kind := message.get("type"), str) or kind not in commands:
            raise Refusal("unknown_command", f"{quoted(kind)} is not {one_of([*commands, 'time'])}.")
        made_in, command = commands[kind]
        caller = check_role(await identify_patiently(self._socket, arrival), "bidder")
        charge_write(seat.service, caller)
        request = {key: value for key, value in message.items() if key not in BidEnvelope.__annotations__}
        seat = replace(seat, caller=caller)
        submission = Submission(
            seat, seat.writer(), arrival, body, checked_key(message.get("idempotency_key"))
        )
        receipt = await submission.bids(made_in, lambda company: command.read(company, request))
        return ReceiptMessage(type="receipt", id=message_id, receipt=receipt)
