"""Who may know of each event, and how much of it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.store.entries import Entry
from app.visibility.audience import AUCTIONEER, MONITOR, Audience, Viewer, only
from clearing.documents import Document
from clock import desk
from clock.auction import Auction
from clock.capacity import events as capacity
from clock.cfd import events as cfd
from clock.events import RECEIPTED, BidsRefused, Cancelled, Committed, Finalised, OutageNoted, Suspended


def _everyone(_: object) -> Audience:
    return Audience(public=True)


def _staff(_: object) -> Audience:
    return Audience(private=(AUCTIONEER,))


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
    # These are for the company alone while the bids are sealed.
    sealed_fields: str = ""


_RULES: dict[type, _Rule] = {
    capacity.Created: _Rule(_everyone, "id name mock"),
    capacity.RoundAnnounced: _Rule(_everyone, "round cap floor demand_mw excess_mw"),
    capacity.RoundDelayed: _Rule(_everyone, "round windows"),
    capacity.RoundOpened: _Rule(_everyone, "round opens_at closes_at"),
    capacity.BidsAccepted: _Rule(_company, "company round bids"),
    capacity.RoundClosed: _Rule(_everyone, "round closed_at", "remaining_mw demand_mw"),
    capacity.Ended: _Rule(_everyone),
    # A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it.
    Suspended: _Rule(_everyone, "outage stopped_at", "reason"),
    capacity.Resumed: _Rule(_everyone, "windows", "reason"),
    capacity.Extended: _Rule(_everyone, "round seconds windows", "reason"),
    capacity.Rescheduled: _Rule(_everyone, "timetable windows", "reason"),
    capacity.Restarted: _Rule(_everyone, "timetable windows", "reason"),
    capacity.Disqualified: _Rule(_company_and_auctioneer, "company reason"),
    capacity.ProvisionalReleased: _Rule(_everyone, "", "reason"),
    Finalised: _Rule(_everyone, "", "reason"),
    Cancelled: _Rule(_everyone, "", "reason"),
    BidsRefused: _Rule(_company, "company code rule", sealed_fields="detail submitted"),
    OutageNoted: _Rule(_staff, "down_at back_at"),
    Committed: _Rule(_everyone, "occasion head lottery_seed_sha256 receipts_root public_key signature"),
    cfd.Created: _Rule(_everyone, "id name mock closes_at"),
    cfd.ApplicationsSubmitted: _Rule(_company_and_auctioneer, "company applications"),
    cfd.ApplicationWithdrawn: _Rule(_company_and_auctioneer, "company application_id"),
    cfd.WindowClosed: _Rule(_everyone, "window closed_at due_at"),
    cfd.Determined: _Rule(
        _company_and_auctioneer, "company application_id standing passed failed reason due_at"
    ),
    cfd.Disputed: _Rule(_company_and_auctioneer, "company application_id standing grounds due_at"),
    cfd.Valued: _Rule(_everyone, "rerun wait_ends_at", "reason needs"),
    cfd.BudgetRevised: _Rule(_everyone, "pots overall_budget budget_inflator", "reason needs"),
    cfd.NoticeIssued: _Rule(_everyone, "closes_at", "reason needs"),
    cfd.BidsAccepted: _Rule(_company, "company", sealed_fields="applications"),
    cfd.Allocated: _Rule(_everyone),
    cfd.AllocationStopped: _Rule(_everyone, "", "code"),
    # Rule 27.2 makes these reasons public.
    cfd.Extended: _Rule(_everyone, "reason working_days due_at"),
    cfd.Resumed: _Rule(_everyone, "reason due_at"),
    cfd.DatesInvited: _Rule(_everyone, "reason closes_at"),
    cfd.ApplicantExtended: _Rule(
        _company_and_auctioneer, "company application_id reason working_days due_at"
    ),
    cfd.DatesVaried: _Rule(_company_and_auctioneer, "company application_id phases"),
    desk.IrregularityNoted: _Rule(_staff, "company text"),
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
    if viewer.company or not auction.life.sealed:
        seen |= only(entry.data, rule.sealed_fields.split())
    elif rule.sealed_fields:
        seen["sealed"] = True
    if type(entry.event) in RECEIPTED:
        seen["receipt_id"] = entry.hash
    if viewer.is_staff:
        seen |= only(entry.data, rule.staff_fields.split())
    if viewer == MONITOR:
        seen |= {"sequence": entry.sequence, "actor": entry.origin.actor._asdict(), "hash": entry.hash}
    return seen
