"""What each audience may see. REST, sockets, pages and downloads get all that they show from here.

Each view names the fields that it gives, so a new field stays private until someone adds it.
"""

from datetime import datetime

from app.proofs.receipts import receipt_of
from app.store.entries import Entry
from app.visibility import capacity_state, cfd_state, entries
from app.visibility.audience import AUCTIONEER, MONITOR, PUBLIC, Role, Viewer, not_for
from app.visibility.entries import reach
from clearing.documents import Document
from clearing.refusal import Refusal
from clock.auction import Auction
from clock.cfd.state import CfdRound

__all__ = [
    "AUCTIONEER",
    "MONITOR",
    "PUBLIC",
    "Role",
    "Viewer",
    "check_may_audit",
    "reach",
    "see_event",
    "see_receipt",
    "see_snapshot",
    "see_state",
]


def see_state(viewer: Viewer, auction: Auction, part: str, now: datetime) -> Document:
    """One part of an auction as this viewer may know it, or a refusal."""
    life = auction.life
    if part == "overview":
        seen = (
            cfd_state.overview(viewer, life, now)
            if isinstance(life, CfdRound)
            else capacity_state.overview(viewer, life)
        )
        return {**seen, "server_time": now.isoformat()}
    if isinstance(life, CfdRound):
        if part in cfd_state.PARTS:
            return cfd_state.PARTS[part](viewer, life)
    elif part in capacity_state.PARTS:
        return capacity_state.PARTS[part](viewer, life)
    raise Refusal("wrong_auction_type", f"A {life.type} auction has no {part}.", kind="not_found")


def see_snapshot(viewer: Viewer, auction: Auction, now: datetime) -> Document:
    part = "applications" if isinstance(auction.life, CfdRound) else "units"
    own = see_state(viewer, auction, part, now) if viewer.company else {}
    return {"auction": see_state(viewer, auction, "overview", now), **own}


def see_event(viewer: Viewer, auction: Auction, entry: Entry) -> Document:
    if not reach(entry.event).includes(viewer):
        raise AssertionError("an entry is fetched only for its own audience")
    return entries.view(viewer, auction, entry)


def see_receipt(viewer: Viewer, entry: Entry) -> Document:
    if viewer.company != entry.data["company"]:
        raise AssertionError("a receipt is fetched only for its own company")
    return receipt_of(entry)


def check_may_audit(viewer: Viewer, auction: Auction) -> None:
    """For the bundle, and all that is made from it."""
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the whole log.")
    if auction.life.sealed:
        detail = "The log holds sealed bids, so it cannot be read until the bidding has closed."
        raise Refusal("bids_sealed", detail, "Rule 11", kind="conflict")
