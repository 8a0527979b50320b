"""Who may know of each event of prequalification."""

from app.visibility.event_views import EventView, to_company, to_company_and_auctioneer, to_everyone, to_staff
from clock.prequalification import events

EVENT_VIEWS: dict[type, EventView] = {
    events.Created: EventView(to_everyone, "id name mock auction milestones"),
    events.WindowOpened: EventView(to_everyone, "window closes_at"),
    events.WindowClosed: EventView(to_everyone, "window closed_at"),
    events.DraftsSaved: EventView(to_company, "company"),
    events.ApplicationsSubmitted: EventView(to_company_and_auctioneer, "company applications reason"),
    events.ApplicationWithdrawn: EventView(to_company_and_auctioneer, "company cmu_id"),
    events.OptedOut: EventView(to_company_and_auctioneer, "company notice"),
    events.DocumentAttached: EventView(to_company_and_auctioneer, "company cmu_ids document"),
    events.DocumentRemoved: EventView(to_company_and_auctioneer, "company cmu_id sha256"),
    events.StruckOut: EventView(to_company_and_auctioneer, "company cmu_id reason"),
    # Until results day, no applicant learns of a decision, or even that one has been made.
    events.Determined: EventView(to_staff, "reason override decisions"),
    events.ResultsReleased: EventView(to_everyone, "", "reason"),
    events.DecisionsNotified: EventView(
        to_company_and_auctioneer, "company decisions cover_due_at dispute_due_at"
    ),
    events.Lodged: EventView(to_company_and_auctioneer, "company cmu_id matter grounds answer_due_at"),
    events.CoverRecorded: EventView(to_company_and_auctioneer, "company cmu_id reason amount sufficient"),
    events.CoverLapsed: EventView(to_company_and_auctioneer, "company cmu_ids dispute_due_at"),
    events.CertificateDecided: EventView(to_company_and_auctioneer, "company cmu_id reason accepted"),
    events.Upheld: EventView(to_company_and_auctioneer, "company cmu_id reason"),
    events.Redetermined: EventView(
        to_company_and_auctioneer, "company reason decision cover_due_at entry_due_at"
    ),
    events.EntriesConfirmed: EventView(to_company_and_auctioneer, "company entries"),
    events.Extended: EventView(to_everyone, "working_days milestones", "reason"),
    events.ApplicantExtended: EventView(
        to_company_and_auctioneer, "company cmu_id reason working_days deadlines"
    ),
    events.Resumed: EventView(to_everyone, "milestones", "reason deadlines"),
}
