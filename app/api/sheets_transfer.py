"""A spreadsheet on its way in or out.

This work can take seconds, so it has threads of its own: the shared ones close rounds. Nor does it hold a
place in an auction's queue.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fastapi import Request, Response

from app.accounts.credentials import Caller
from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import charge_write, service_of
from app.api.headers import saved_as
from app.api.sheets_parts import FILE
from app.sheets.writer import MEDIA_TYPES, Format
from clearing.documents import Document
from clearing.refusal import Refusal

T = TypeVar("T")

_FILE = {"schema": FILE}
TAKES_A_FILE: Document = {"requestBody": {"required": True, "content": {"application/octet-stream": _FILE}}}
GIVES_A_FILE: Document = {"responses": {"200": {"content": dict.fromkeys(MEDIA_TYPES.values(), _FILE)}}}

_READERS = ThreadPoolExecutor(2, "sheet-reader")
_WRITERS = ThreadPoolExecutor(2, "sheet-writer")
_uploading: set[str] = set()


async def preview(request: Request, caller: Caller, read: Callable[[bytes], T]) -> Json[T]:
    """The body is the file. An account has one read at a time, so that it cannot keep others waiting.

    `read` runs in a thread, and must open the file through `app.sheets.apart.read_apart`.
    """
    data = await read_body(request)
    charge_write(service_of(request), caller, len(data))
    if caller.actor.id in _uploading:
        raise Refusal("rate_limited", "Your last file is still being read. Wait for it.", kind="too_fast")
    _uploading.add(caller.actor.id)
    try:
        return await asyncio.get_running_loop().run_in_executor(_READERS, lambda: Json(read(data)))
    finally:
        _uploading.remove(caller.actor.id)


async def download(name: str, file_format: Format, make: Callable[[], bytes]) -> Response:
    """`name` goes into a header, so it must be made of IDs and never of a user's text."""
    data = await asyncio.get_running_loop().run_in_executor(_WRITERS, make)
    return Response(data, headers=saved_as(f"{name}.{file_format}"), media_type=MEDIA_TYPES[file_format])
