"""Who may know of each event, and how much of it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.store.entries import Entry
from app.visibility.audience import AUCTIONEER, MONITOR, Audience, Viewer, only
from clearing.documents import Document
from clock import desk
from clock.auction import Auction
from clock.capacity import events as capacity
from clock.events import BidsRefused, Cancelled


def _everyone(_: object) -> Audience:
    return Audience(public=True)


def _company(event: Any) -> Audience:
    return Audience(private=(Viewer("bidder", event.company),))


def _company_and_auctioneer(event: Any) -> Audience:
    if event.company is None:
        return Audience(all_bidders=True, private=(AUCTIONEER,))
    return Audience(private=(Viewer("bidder", event.company), AUCTIONEER))


class _Rule(NamedTuple):
    audience: Callable[[Any], Audience]
    # The fields that the whole audience is given, and those that the auctioneer and the monitor get too.
    fields: str = ""
    staff_fields: str = ""


_RULES: dict[type, _Rule] = {
    capacity.Created: _Rule(_everyone, "id name mock"),
    capacity.RoundAnnounced: _Rule(_everyone, "round cap floor demand_mw excess_mw"),
    capacity.RoundDelayed: _Rule(_everyone, "round windows"),
    capacity.RoundOpened: _Rule(_everyone, "round opens_at closes_at"),
    capacity.BidsAccepted: _Rule(_company, "company round bids"),
    capacity.RoundClosed: _Rule(_everyone, "round closed_at", "remaining_mw demand_mw"),
    capacity.Ended: _Rule(_everyone),
    # A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it.
    capacity.Suspended: _Rule(_everyone, "outage stopped_at", "reason"),
    capacity.Resumed: _Rule(_everyone, "windows", "reason"),
    capacity.Extended: _Rule(_everyone, "round seconds windows", "reason"),
    capacity.Rescheduled: _Rule(_everyone, "timetable windows", "reason"),
    capacity.Restarted: _Rule(_everyone, "timetable windows", "reason"),
    capacity.Disqualified: _Rule(_company_and_auctioneer, "company reason"),
    capacity.ProvisionalReleased: _Rule(_everyone, "", "reason"),
    capacity.Finalised: _Rule(_everyone, "", "reason"),
    Cancelled: _Rule(_everyone, "", "reason"),
    BidsRefused: _Rule(_company, "company code detail rule submitted"),
    desk.MessageSent: _Rule(_company_and_auctioneer, "company from_auctioneer text"),
    desk.CallOpened: _Rule(_company_and_auctioneer, "company call_id sheet line ends_at"),
    desk.CallRefused: _Rule(_company_and_auctioneer, "company"),
    desk.CallEnded: _Rule(_company_and_auctioneer, "company call_id"),
    desk.SheetReplaced: _Rule(_company_and_auctioneer, "company sheet"),
}


def reach(event: object) -> Audience:
    return _RULES[type(event)].audience(event)


def _provenance(entry: Entry) -> Document:
    origin = entry.origin
    return {"by": origin.actor.name, "channel": origin.channel, "call_id": origin.call_id}


def view(viewer: Viewer, auction: Auction, entry: Entry) -> Document:
    rule = _RULES[type(entry.event)]
    seen: Document = {"type": entry.type, "received_at": entry.received_at.isoformat()}
    if viewer.is_staff or not rule.audience(entry.event).public:
        seen |= _provenance(entry)
    seen |= only(entry.data, rule.fields.split())
    if isinstance(entry.event, capacity.BidsAccepted):
        seen["receipt_id"] = entry.hash
    if viewer.is_staff:
        seen |= only(entry.data, rule.staff_fields.split())
    if viewer == MONITOR:
        seen |= {"sequence": entry.sequence, "actor": entry.origin.actor._asdict(), "hash": entry.hash}
    return seen


def receipt(entry: Entry) -> Document:
    """For whoever placed the bids. The ID is the entry's salted hash, which tells nothing of its place."""
    return {
        "receipt_id": entry.hash,
        "auction": entry.auction,
        "received_at": entry.received_at.isoformat(),
        **_provenance(entry),
        **only(entry.data, _RULES[type(entry.event)].fields.split()),
    }
