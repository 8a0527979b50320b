"""What the server sends on a socket. A bidder's snapshot also has the keys of its auction type's own part."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from app.accounts.roles import Role
from app.visibility.event_shapes import SeenEvent
from app.visibility.views import Overview
from clock.moments import Moment


class SnapshotMessage(TypedDict):
    type: Literal["snapshot"]
    position: int
    role: Role
    company: str | None
    # A bidder from another auction.
    outsider: bool
    auction: Overview


class EventBody(TypedDict):
    event: SeenEvent
    # With a public event that changes the auction.
    auction: NotRequired[Overview]


class EventMessage(EventBody):
    type: Literal["event"]
    position: int
    replayed: NotRequired[bool]


class HeartbeatMessage(TypedDict):
    type: Literal["heartbeat"]
    server_time: Moment
