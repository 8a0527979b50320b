"""What every stored event has in common, and the commands and events that all auction types share."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar, dataclass_transform

from clearing.documents import Text, record
from clearing.refusal import Refusal
from clock.moments import Moment, london_text

T = TypeVar("T")

# A stored name never changes. To change an event's fields, raise its version and go on reading the old.
SHAPES: dict[tuple[str, int], type] = {}
NAMES: dict[type, tuple[str, int]] = {}
# A bidder's own events, each with its `company`. The bidder gets a signed receipt for every one.
RECEIPTED: set[type] = set()

TOLERATED_OUTAGE = timedelta(seconds=10)


@dataclass_transform(frozen_default=True)
def event(name: str, version: int = 1, *, receipted: bool = False) -> Callable[[type[T]], type[T]]:
    def register(cls: type[T]) -> type[T]:
        if (name, version) in SHAPES:
            raise AssertionError(f"two events are named {name}")
        shape = record(cls)
        SHAPES[name, version], NAMES[shape] = shape, (name, version)
        if receipted:
            RECEIPTED.add(shape)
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


def outage_reason(down_at: datetime, now: datetime) -> str:
    return f"The service was down from {london_text(down_at)} to {london_text(now)}."


def not_possible(action: str, cause: str) -> Refusal:
    return Refusal("action_not_possible", f"Cannot {action.replace('-', ' ')}. {cause}", kind="conflict")


@record
class Suspend:
    """Stops the clock. An open window keeps the time that it has left."""

    reason: Text


@record
class Resume:
    """Starts the clock again. What comes later moves only as far as it must."""

    reason: Text


@record
class Finalise:
    """Publishes every award and the lottery seed. It cannot be undone."""

    reason: Text


@record
class Cancel:
    """Ends the auction for good, with no result."""

    reason: Text


@event("suspended")
class Suspended:
    reason: str
    outage: bool
    # The time left in an open window runs from here to its close.
    stopped_at: Moment


@event("results_finalised")
class Finalised:
    reason: str


@event("cancelled")
class Cancelled:
    reason: str


@event("bids_refused")
class BidsRefused:
    company: str
    code: str
    detail: str
    rule: str | None
    submitted: str


@event("outage")
class OutageNoted:
    down_at: Moment
    back_at: Moment


@event("log_committed")
class Committed:
    """The server's signed word on the log up to the entry before this one."""

    occasion: str
    head: str
    lottery_seed_sha256: str
    # Only once the results are final.
    receipts_root: str | None
    public_key: str
    signature: str


# These change nothing. They are kept for disputes and for the audit.
FOR_THE_RECORD = (BidsRefused, Committed)
