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
    events.AwardHeldUp: EventView(to_staff, "agreement.auction_id agreement.cmu_id"),
    events.HeldAwardClosed: EventView(to_staff, "auction_id cmu_id reason"),
    events.T1VolumeAnnounced: EventView(to_staff, "delivery_year awarded_mw contracted_mw returned_mw"),
    events.DemandControlRecorded: EventView(to_staff, "control"),
    events.DemandControlStruckOut: EventView(to_staff, "started_at ended_at reason"),
    events.DsrMeteringRecorded: EventView(to_staff, "reason"),
    events.DsrComponentStruckOut: EventView(to_staff, "cmu_id component_id reason"),
    events.CreditSupportEntered: EventView(to_staff, "support.id what rule reason"),
    events.AddressRecorded: EventView(to_staff, "address"),
    events.DocumentServed: EventView(to_staff, "document"),
    events.DisputeEntered: EventView(to_staff, "dispute"),
    events.PrequalificationNoted: EventView(to_staff, "prequalification_id dates ended"),
    events.AuctionDatesRecorded: EventView(to_staff, "dates reason"),
    events.ExclusionRecorded: EventView(to_staff, "exclusion reason"),
    events.ComponentsRecorded: EventView(to_staff, "cmu_id auction delivery_year component_ids"),
    events.EntrantTermsRecorded: EventView(to_staff, "delivery_year"),
    events.EntrantEntered: EventView(to_staff, "entrant"),
    events.PeriodRun: EventView(to_staff, "period revision reason"),
    events.StatementIssued: EventView(to_staff, "statement.provider statement.period revision due_gbp"),
}
