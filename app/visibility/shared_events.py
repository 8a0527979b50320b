"""Who may know of the events that every auction type has."""

from app.visibility.event_views import EventView, to_company, to_company_and_auctioneer, to_everyone, to_staff
from clock import control, desk
from clock.events import BidsRefused, Cancelled, Committed, Finalised, OutageNoted, RulesAdopted, Suspended
from clock.joint_lottery import LotteryAwaited, LotteryCommitted, LotteryRevealed

SHARED_EVENT_VIEWS: dict[type, EventView] = {
    # A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it.
    Suspended: EventView(to_everyone, "outage stopped_at", "reason"),
    Finalised: EventView(to_everyone, "", "reason"),
    Cancelled: EventView(to_everyone, "", "reason"),
    BidsRefused: EventView(to_company, "company code rule", sealed_fields="detail submitted"),
    RulesAdopted: EventView(to_staff, "rules.revision"),
    OutageNoted: EventView(to_staff, "down_at back_at cause"),
    Committed: EventView(to_everyone, "occasion head lottery_seed_sha256 receipts_root public_key signature"),
    control.ControlEstablished: EventView(to_everyone, "monitor_key", "auctioneers monitors"),
    control.ApprovalRequested: EventView(to_staff, "approval_id action request expires_at"),
    control.ApprovalGiven: EventView(to_staff, "approval_id action"),
    control.ApprovalDeclined: EventView(to_staff, "approval_id action"),
    control.AttestationFiled: EventView(to_everyone, "", "document"),
    control.AttestationWaived: EventView(to_everyone, "reason"),
    LotteryCommitted: EventView(to_everyone, "document"),
    LotteryAwaited: EventView(to_everyone),
    LotteryRevealed: EventView(to_everyone, "", "document"),
    desk.IrregularityNoted: EventView(to_staff, "company text"),
    desk.MessageSent: EventView(to_company_and_auctioneer, "company from_auctioneer text"),
    desk.CallOpened: EventView(to_company_and_auctioneer, "company call_id sheet line ends_at"),
    desk.CallRefused: EventView(to_company_and_auctioneer, "company"),
    desk.CallEnded: EventView(to_company_and_auctioneer, "company call_id"),
    desk.SheetReplaced: EventView(to_company_and_auctioneer, "company sheet"),
}
