"""What every stored event has in common, and the commands and events that all auction types share."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, TypeVar, dataclass_transform

from clearing.documents import Text, record

T = TypeVar("T")

# A stored name never changes. To change an event's fields, raise its version and go on reading the old.
SHAPES: dict[tuple[str, int], type] = {}
NAMES: dict[type, tuple[str, int]] = {}


@dataclass_transform(frozen_default=True)
def event(name: str, version: int = 1) -> Callable[[type[T]], type[T]]:
    def register(cls: type[T]) -> type[T]:
        if (name, version) in SHAPES:
            raise AssertionError(f"two events are named {name}")
        shape = record(cls)
        SHAPES[name, version], NAMES[shape] = shape, (name, version)
        return shape

    return register


class Deadline(NamedTuple):
    at: datetime
    # A close must wait for the bids that were stamped before it, on every server.
    closes_window: bool


@record
class Tick:
    """Time has passed. Safe to repeat."""


@record
class Outage:
    """No server was running the auction from `down_at` until now."""

    down_at: datetime


@record
class Cancel:
    """Ends the auction for good, with no result."""

    reason: Text


@event("cancelled")
class Cancelled:
    reason: str


@event("bids_refused")
class BidsRefused:
    """It changes nothing, and is kept for disputes."""

    company: str
    code: str
    detail: str
    rule: str | None
    submitted: str
