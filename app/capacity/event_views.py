"""Who may know of each event of a capacity auction."""

from collections import defaultdict

from app.visibility.event_views import EventView, to_company, to_company_and_auctioneer, to_everyone, to_staff
from clock.capacity import events
from clock.capacity.state import CapacityAuction


def _bids_by_owner(auction: CapacityAuction, event: events.BidsAccepted) -> dict[str, events.BidsAccepted]:
    """Owners are fixed before the first bid."""
    if not auction.entrants.groups:
        return {}
    cmus, owned = auction.book.cmus, defaultdict(list)
    for bid in event.bids:
        if (owner := cmus[bid.cmu_id].company) != event.company:
            owned[owner].append(bid)
    return {
        company: events.BidsAccepted(company, event.round, tuple(bids)) for company, bids in owned.items()
    }


EVENT_VIEWS: dict[type, EventView] = {
    events.Created: EventView(to_everyone, "id name mock"),
    events.RoundAnnounced: EventView(to_everyone, "round cap floor demand_mw excess_mw excess_below_mw"),
    events.RoundDelayed: EventView(to_everyone, "round windows"),
    events.RoundOpened: EventView(to_everyone, "round opens_at closes_at"),
    events.BidsAccepted: EventView(to_company, "company round bids", members_parts=_bids_by_owner),
    events.RoundClosed: EventView(to_everyone, "round closed_at", "remaining_mw demand_mw"),
    events.Ended: EventView(to_everyone),
    events.Resumed: EventView(to_everyone, "windows", "reason"),
    events.Extended: EventView(to_everyone, "round seconds windows", "reason"),
    events.Rescheduled: EventView(to_everyone, "timetable windows", "reason"),
    events.Restarted: EventView(to_everyone, "round timetable windows", "reason"),
    events.Disqualified: EventView(to_company_and_auctioneer, "company reason"),
    events.CmuDisqualified: EventView(to_company_and_auctioneer, "company cmu_id reason"),
    events.EntryAmended: EventView(to_staff, "reason units remove groups parameters"),
    events.ParametersUpdated: EventView(to_everyone, "parameters windows"),
    events.EnteredCapacityUpdated: EventView(to_everyone, "entered_mw"),
    events.EntryChanged: EventView(to_company, "company bidder added corrected removed disqualified"),
    events.EntryReviewed: EventView(to_company_and_auctioneer, "company cmu_ids query"),
    events.ProvisionalReleased: EventView(to_everyone, "", "reason"),
}
