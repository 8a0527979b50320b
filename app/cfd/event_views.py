"""Who may know of each event of a CfD round."""

from app.visibility.event_views import EventView, to_company, to_company_and_auctioneer, to_everyone
from clock.cfd import events

EVENT_VIEWS: dict[type, EventView] = {
    events.Created: EventView(to_everyone, "id name mock closes_at"),
    events.ApplicationsSubmitted: EventView(to_company_and_auctioneer, "company applications"),
    events.ApplicationWithdrawn: EventView(to_company_and_auctioneer, "company application_id"),
    events.WindowClosed: EventView(to_everyone, "window closed_at due_at"),
    events.Determined: EventView(
        to_company_and_auctioneer, "company application_id standing passed failed reason due_at"
    ),
    events.Disputed: EventView(to_company_and_auctioneer, "company application_id standing grounds due_at"),
    events.Valued: EventView(to_everyone, "rerun wait_ends_at", "reason needs"),
    events.BudgetRevised: EventView(to_everyone, "pots overall_budget budget_inflator", "reason needs"),
    events.NoticeIssued: EventView(to_everyone, "closes_at", "reason needs"),
    events.BidsAccepted: EventView(to_company, "company", sealed_fields="applications"),
    events.Allocated: EventView(to_everyone),
    events.AllocationStopped: EventView(to_everyone, "", "code"),
    events.SearchContinued: EventView(to_everyone, "limit_multiple", "reason"),
    # Rule 27.2 makes these reasons public.
    events.Extended: EventView(to_everyone, "reason working_days due_at"),
    events.Resumed: EventView(to_everyone, "reason due_at"),
    events.DatesInvited: EventView(to_everyone, "reason closes_at"),
    events.ApplicantExtended: EventView(
        to_company_and_auctioneer, "company application_id reason working_days due_at"
    ),
    events.DatesVaried: EventView(to_company_and_auctioneer, "company application_id phases"),
}
