"""What each audience may see. REST, sockets, pages and downloads get all that they show from here.

Each view names the fields that it gives, so a new field stays private until someone adds it.
"""

from datetime import datetime

from app.store.entries import Entry
from app.visibility import capacity_state, entries
from app.visibility.audience import AUCTIONEER, MONITOR, PUBLIC, Role, Viewer
from app.visibility.entries import reach, receipt
from clearing.documents import Document
from clearing.refusal import Refusal
from clock.auction import Auction

__all__ = [
    "AUCTIONEER",
    "MONITOR",
    "PUBLIC",
    "Role",
    "Viewer",
    "reach",
    "receipt",
    "see_event",
    "see_snapshot",
    "see_state",
]


def see_state(viewer: Viewer, auction: Auction, part: str, now: datetime) -> Document:
    """One part of an auction as this viewer may know it, or a refusal."""
    life = auction.life
    if part not in capacity_state.PARTS:
        raise Refusal("wrong_auction_type", f"A {life.type} auction has no {part}.", kind="not_found")
    view = capacity_state.PARTS[part](viewer, life)
    return {**view, "server_time": now.isoformat()} if part == "overview" else view


def see_snapshot(viewer: Viewer, auction: Auction, now: datetime) -> Document:
    own = see_state(viewer, auction, "units", now) if viewer.company else {}
    return {"auction": see_state(viewer, auction, "overview", now), **own}


def see_event(viewer: Viewer, auction: Auction, entry: Entry) -> Document:
    if not reach(entry.event).includes(viewer):
        raise AssertionError("an entry is fetched only for its own audience")
    return entries.view(viewer, auction, entry)
