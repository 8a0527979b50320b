"""Limiting the memory of a process that reads someone's file."""

import sys
from contextlib import suppress


def limit_memory(most_bytes: int, *, address_space: bool = False) -> None:
    """With `address_space`, memory counts as soon as it is mapped."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        limit = resource.RLIMIT_AS if address_space else resource.RLIMIT_DATA
        with suppress(ValueError):  # A lower limit is in force already, or the system has no such limit.
            resource.setrlimit(limit, (most_bytes, resource.getrlimit(limit)[1]))
