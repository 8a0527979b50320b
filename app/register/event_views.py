"""Who may know of each event of the register."""

from app.visibility.event_views import EventView, to_company_and_auctioneer, to_everyone, to_staff
from settlement.register import events, life_cycle

EVENT_VIEWS: dict[type, EventView] = {
    # Rule 7.7 says what is public of the register's records, and its views follow that. Its log is not.
    life_cycle.Opened: EventView(to_everyone, "id name"),
    life_cycle.Instructed: EventView(to_staff, "command led_to"),
    life_cycle.Requested: EventView(to_company_and_auctioneer, "company command given led_to"),
    events.AgreementsCreated: EventView(to_staff, "auction_id"),
    events.T1Concluded: EventView(to_staff, "delivery_year on"),
    events.AgreementAmended: EventView(to_staff, "agreement what rule reason"),
    events.UnitAmended: EventView(to_staff, "unit what rule reason"),
    events.ProviderRecorded: EventView(to_staff, "provider acceptable_transferee"),
    events.TransferRequested: EventView(to_staff, "request_id terms"),
    events.RequestClosed: EventView(to_staff, "request_id matched"),
    events.TransferEntered: EventView(to_staff, "transfer what rule reason"),
    events.IndicesRecorded: EventView(to_staff, "cpi demand_gwh reason"),
    events.WarningRecorded: EventView(to_staff, "published_at circumstances"),
    events.WarningStruckOut: EventView(to_staff, "published_at reason"),
    events.StressPeriodRecorded: EventView(to_staff, "period.date period.period reason"),
    events.StressPeriodStruckOut: EventView(to_staff, "starts_at reason"),
    events.PeriodRun: EventView(to_staff, "period revision reason"),
    events.StatementIssued: EventView(to_staff, "statement.provider statement.period revision due_gbp"),
}
