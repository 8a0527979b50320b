"""Keeping long work off the event loop, so that one auction cannot delay the stamping of another's bids."""

import asyncio
import gc
import sys
from collections.abc import Callable
from typing import TypeVar

from app.limits import MESSAGE_BYTES

T = TypeVar("T")


async def in_thread_if_large(size_bytes: int, work: Callable[[], T]) -> T:
    """Small work is done sooner than it could be handed over."""
    return await asyncio.to_thread(work) if size_bytes > MESSAGE_BYTES else work()


def tune_interpreter() -> None:
    """For a process that is only a server."""
    # The event loop gives up the interpreter at each system call, and must get it back soon from a thread.
    sys.setswitchinterval(0.0005)
    # A collection stops every thread. Code is never garbage, and a bid makes no cycles, so look seldom.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
