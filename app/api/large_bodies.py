"""Where a JSON body is read: on the event loop, in a thread or in another process, by its size."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from app.accounts.credentials import Caller
from app.files.child_process import THREAD_BYTES, read_in_child
from app.files.json_text import decoded
from app.limits import MESSAGE_BYTES, UPLOAD_BYTES
from clearing.refusal import Refusal

T = TypeVar("T")

# With the server and its copy of the body, this comes to less than 500 MB.
_BIDDER_MEMORY_BYTES = 280 * 2**20
# A close waits thirty seconds for it, and one bidder must not be able to use them up.
_BIDDER_TIME_S = 20
_MOST_ARRIVING_BYTES = 2 * UPLOAD_BYTES

# Threads of their own, because the shared ones close rounds. Each of the second pair waits for one child.
_THREADS = ThreadPoolExecutor(2, "body-reader")
_CHILDREN = ThreadPoolExecutor(2, "body-child")
_reading: Counter[tuple[str, bool]] = Counter()
_arriving_bytes: Counter[str] = Counter()


def hold_room_for(sender: str, size_bytes: int) -> Callable[[], None]:
    """For an upload that has begun. Returns what gives the room back."""
    if _arriving_bytes[sender] + size_bytes > _MOST_ARRIVING_BYTES:
        detail = f"The limit is {_MOST_ARRIVING_BYTES // 2**20} MB of uploads arriving at a time."
        raise Refusal("rate_limited", f"{detail} Wait for an answer, then send this again.", kind="too_fast")
    _arriving_bytes[sender] += size_bytes
    return partial(_arriving_bytes.subtract, {sender: size_bytes})


@contextmanager
def turn_to_read(sender: str, size_bytes: int) -> Iterator[None]:
    """One sender can neither fill the queue of large bodies nor have both of the children."""
    in_child = size_bytes > THREAD_BYTES
    most, limit = (1, "one request of over 1 MB") if in_child else (8, "eight requests of over 64 KB")
    if _reading[key := (sender, in_child)] >= most:
        detail = f"The limit is {limit} being read at a time. Wait for an answer, then send this again."
        raise Refusal("rate_limited", detail, kind="too_fast")
    _reading[key] += 1
    try:
        yield
    finally:
        _reading[key] -= 1
        if not _reading[key]:
            del _reading[key]


async def _read_large(read: Callable[[str], T], body: bytes, **limits: int) -> T:
    loop = asyncio.get_running_loop()
    if len(body) <= THREAD_BYTES:
        return await loop.run_in_executor(_THREADS, lambda: read(decoded(body)))
    in_child = partial(read_in_child, read, body, as_text=True, **limits)
    return await loop.run_in_executor(_CHILDREN, in_child)


async def read_from_bidder(read: Callable[[str], T], body: bytes) -> T:
    return await _read_large(read, body, memory_bytes=_BIDDER_MEMORY_BYTES, time_s=_BIDDER_TIME_S)


async def read_from_staff(caller: Caller, read: Callable[[str], T], body: bytes) -> T:
    """`read` must be picklable, and is quickest from a module that does not import the server."""
    if len(body) <= MESSAGE_BYTES:
        return read(decoded(body))
    with turn_to_read(f"account {caller.actor.id}", len(body)):
        return await _read_large(read, body)
