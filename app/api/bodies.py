"""Routes read their own bodies, so that numbers stay exact and an unreadable bid is still recorded."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from fastapi import Request

from app.files.json_text import parse_json, too_large
from app.limits import MESSAGE_BYTES, UPLOAD_BYTES
from clearing.documents import read

T = TypeVar("T")


async def read_body(
    request: Request,
    limit_bytes: int = UPLOAD_BYTES,
    when_large: Callable[[], Awaitable[object]] | None = None,
) -> bytes:
    """`when_large` can turn a stranger away before much of their upload is held in memory."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit_bytes:
        raise too_large(limit_bytes, "this request")
    chunks, size_bytes = [], 0
    async for chunk in request.stream():
        chunks.append(chunk)
        size_bytes += len(chunk)
        if size_bytes > limit_bytes:
            raise too_large(limit_bytes, "this request")
        if when_large and size_bytes > MESSAGE_BYTES:
            await when_large()
            when_large = None
    return b"".join(chunks)


def record_in(body: bytes, shape: type[T]) -> T:
    if len(body) > MESSAGE_BYTES:
        raise too_large(MESSAGE_BYTES, "this request")
    return read(shape, parse_json(body))


async def read_record(request: Request, shape: type[T]) -> T:
    return record_in(await read_body(request, MESSAGE_BYTES), shape)
