"""Routes read their own bodies, so that numbers stay exact and an unreadable bid is still recorded."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from fastapi import Request
from starlette.requests import ClientDisconnect, HTTPConnection

from app.files.json_text import parse_json, too_large
from app.intake.reading import TICKET, Ticket
from app.limits import MESSAGE_BYTES, UPLOAD_BYTES
from clearing.documents import read

T = TypeVar("T")
# In a request's state, for one that must be kept until it is approved.
BODY = "body"


async def read_body(request: Request, limit_bytes: int = UPLOAD_BYTES) -> bytes:
    """For a request that takes no place in an auction's queue, and so must not hold up its clock."""
    body = request.scope["state"][BODY] = await read_whole(request, limit_bytes, None)
    if ticket := ticket_of(request):
        ticket.release()
    return body


def ticket_of(request: HTTPConnection) -> Ticket | None:
    """It is there once the last byte is. There is none if another server than Clockfall's runs the app."""
    ticket: Ticket | None = request.scope["state"].get(TICKET)
    return ticket


async def read_whole(
    request: Request, limit_bytes: int, when_large: Callable[[], Coroutine[Any, Any, object]] | None
) -> bytes:
    """`when_large` can turn a stranger away before much of their upload is held in memory.

    It runs beside the reading, so that however long it takes, it does not make a bid late.
    """
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit_bytes:
        raise too_large(limit_bytes, "this request")
    first = await request.receive()
    if first["type"] != "http.request":
        raise ClientDisconnect
    if not first.get("more_body") and len(first["body"]) <= limit_bytes:
        return bytes(first["body"])
    stream, body = request.stream(), bytearray(first["body"])
    if len(body) > limit_bytes:
        raise too_large(limit_bytes, "this request")

    async def read_past(size_bytes: int) -> bool:
        async for chunk in stream:
            body.extend(chunk)
            if len(body) > limit_bytes:
                raise too_large(limit_bytes, "this request")
            if len(body) > size_bytes:
                return True
        return False

    if when_large is None:
        await read_past(limit_bytes)
    elif len(body) > MESSAGE_BYTES or await read_past(MESSAGE_BYTES):
        try:
            async with asyncio.TaskGroup() as group:
                check = group.create_task(when_large())
                await read_past(limit_bytes)
                check.cancel()
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None
    return bytes(body)


def record_in(body: bytes, shape: type[T]) -> T:
    if len(body) > MESSAGE_BYTES:
        raise too_large(MESSAGE_BYTES, "this request")
    return read(shape, parse_json(body))


async def read_record(request: Request, shape: type[T]) -> T:
    return record_in(await read_body(request, MESSAGE_BYTES), shape)
