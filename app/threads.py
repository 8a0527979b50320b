"""Keeping long work off the event loop, so that one auction cannot delay the stamping of another's bids."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from app.limits import MESSAGE_BYTES

T = TypeVar("T")


async def in_thread_if_large(size_bytes: int, work: Callable[[], T]) -> T:
    """Small work is done sooner than it could be handed over."""
    return await asyncio.to_thread(work) if size_bytes > MESSAGE_BYTES else work()
