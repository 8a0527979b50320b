"""The parts of a view that the auction types have in common."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from clearing.documents import record, view_of
from clearing.lottery import seed_sha256
from clock.control_publication import PublicControl
from clock.life_cycle import AuctionState
from clock.moments import Moment

# For a type that has no rounds. Every overview has the same keys for them.
NoAnnouncements = Annotated[tuple[str, ...], Field(max_length=0)]


@record
class Heading:
    id: str
    type: str
    name: str
    note: str | None
    mock: bool
    status: str
    # None in a preview, for which no seed is drawn.
    lottery_seed_sha256: str | None
    server_time: Moment
    # None unless it is under two-person control.
    control: PublicControl | None


@record
class Headline:
    """What the list of auctions says of one. It is public."""

    # When its first round opens, or its applications close.
    at: Moment
    # Once released: the clearing price, or the range of a CfD round's strike prices.
    lowest_price: str | None = None
    highest_price: str | None = None


@record
class Suspension:
    outage: bool
    stopped_at: Moment


@record
class StaffSuspension(Suspension):
    # A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it.
    reason: str


def heading(state: AuctionState, now: datetime) -> Heading:
    seed_hash = seed_sha256(state.created.lottery_seed)
    return view_of(
        Heading,
        state.created,
        type=state.type,
        status=state.status,
        lottery_seed_sha256=seed_hash,
        server_time=now,
        control=None,
    )


@record
class Applicant:
    name: str
    applications: int


@record
class Applicants:
    """The companies of a type to which any company may apply."""

    companies: tuple[Applicant, ...]
