"""Announcements and results, signed and tied to the log, so that nobody can be shown others unnoticed."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from app.store.entries import LogEntry
from clearing.documents import Document, write
from clock.auction import Auction
from clock.control_publication import PublicControl, public_control
from clock.moments import Moment


class SignedResults(TypedDict):
    kind: Literal["signed_results"]
    version: int
    auction: str
    type: str
    status: str
    # The hash and time of the last entry that the public may know of.
    head: str
    at: Moment
    announcements: NotRequired[list[Document]]
    reruns_after_opening: NotRequired[list[Moment]]
    control: NotRequired[PublicControl]
    stage: str | None
    results: Document | None
    public_key: str
    signature: str


def results_statement(entry: LogEntry, auction: Auction) -> Document | None:
    """As this entry leaves the auction. None for a type that has no results to publish."""
    if (publication := auction.life_cycle.publication) is None:
        return None
    state, at = auction.state, entry.received_at.isoformat()
    heading = {"kind": "signed_results", "version": 1, "auction": entry.auction, "type": state.type}
    control = {"control": write(public_control(auction.under_control))} if auction.under_control else {}
    return heading | {"status": state.status, "head": entry.hash, "at": at} | publication(state) | control
