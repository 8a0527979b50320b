"""What each audience may see. REST, sockets, pages and downloads get all that they show from here.

Each view names the fields that it gives, so a new field stays private until someone adds it.
"""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from app.proofs.receipts import receipt_of
from app.store.entries import LogEntry
from app.visibility import capacity_state, cfd_state, entries, prequalification_state
from app.visibility.audience import AUCTIONEER, MONITOR, PUBLIC, Role, Viewer, heading, not_for
from app.visibility.entries import abridged, reach
from clearing.documents import Document
from clearing.refusal import Refusal
from clock.auction import Auction
from settlement.register.views import Reader

__all__ = [
    "AUCTIONEER",
    "MONITOR",
    "PUBLIC",
    "Role",
    "Viewer",
    "abridged",
    "check_may_audit",
    "reach",
    "register_reader",
    "see_event",
    "see_receipt",
    "see_snapshot",
    "see_state",
]


class _Views(NamedTuple):
    overview: Callable[[Viewer, Any, datetime], Document]
    parts: Mapping[str, Callable[[Viewer, Any], Document]]
    # The part that a company is given as its socket opens.
    own: str | None


_VIEWS = {
    "capacity": _Views(
        lambda viewer, state, _: capacity_state.overview(viewer, state), capacity_state.PARTS, "units"
    ),
    "cfd": _Views(cfd_state.overview, cfd_state.PARTS, "applications"),
    "prequalification": _Views(prequalification_state.overview, prequalification_state.PARTS, "applications"),
    "register": _Views(lambda _, state, now: heading(state), {}, None),
}


def see_state(viewer: Viewer, auction: Auction, part: str, now: datetime) -> Document:
    """One part of an auction as this viewer may know it, or a refusal."""
    state, views = auction.state, _VIEWS[auction.state.type]
    if part == "overview":
        return {**views.overview(viewer, state, now), "server_time": now.isoformat()}
    if part not in views.parts:
        detail = f"{state.created.id} is of the type {state.type!r}, which has no {part}."
        raise Refusal("wrong_auction_type", detail, kind="not_found")
    return views.parts[part](viewer, state)


def see_snapshot(viewer: Viewer, auction: Auction, now: datetime) -> Document:
    part = _VIEWS[auction.state.type].own
    own = see_state(viewer, auction, part, now) if part and viewer.company else {}
    return {"auction": see_state(viewer, auction, "overview", now), **own}


def register_reader(viewer: Viewer) -> Reader:
    """The register's own views apply Rule 7.7 to this reader."""
    return Reader(viewer.company, operator=viewer.is_staff)


def see_event(viewer: Viewer, auction: Auction, entry: LogEntry) -> Document:
    if not reach(entry.event).includes(viewer):
        raise AssertionError("an entry is fetched only for its own audience")
    return entries.view(viewer, auction, entry)


def see_receipt(viewer: Viewer, entry: LogEntry) -> Document:
    if viewer.company != entry.data["company"]:
        raise AssertionError("a receipt is fetched only for its own company")
    return receipt_of(entry)


def check_may_audit(viewer: Viewer, auction: Auction) -> None:
    """For the bundle, and all that is made from it."""
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the whole log.")
    if auction.state.sealed:
        detail = "The log holds sealed bids, so it cannot be read until the bidding has closed."
        raise Refusal("bids_sealed", detail, "Rule 11", kind="conflict")
