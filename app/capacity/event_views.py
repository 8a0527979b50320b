"""Who may know of each event of a capacity auction."""

from app.visibility.event_views import EventView, to_company, to_company_and_auctioneer, to_everyone
from clock.capacity import events

EVENT_VIEWS: dict[type, EventView] = {
    events.Created: EventView(to_everyone, "id name mock"),
    events.RoundAnnounced: EventView(to_everyone, "round cap floor demand_mw excess_mw"),
    events.RoundDelayed: EventView(to_everyone, "round windows"),
    events.RoundOpened: EventView(to_everyone, "round opens_at closes_at"),
    events.BidsAccepted: EventView(to_company, "company round bids"),
    events.RoundClosed: EventView(to_everyone, "round closed_at", "remaining_mw demand_mw"),
    events.Ended: EventView(to_everyone),
    events.Resumed: EventView(to_everyone, "windows", "reason"),
    events.Extended: EventView(to_everyone, "round seconds windows", "reason"),
    events.Rescheduled: EventView(to_everyone, "timetable windows", "reason"),
    events.Restarted: EventView(to_everyone, "timetable windows", "reason"),
    events.Disqualified: EventView(to_company_and_auctioneer, "company reason"),
    events.ProvisionalReleased: EventView(to_everyone, "", "reason"),
}
