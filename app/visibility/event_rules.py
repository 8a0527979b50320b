"""Who may know of each event, and which of its fields."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.visibility.audience import AUCTIONEER, Audience, Viewer
from clock import desk
from clock.capacity import events as capacity
from clock.cfd import events as cfd
from clock.events import BidsRefused, Cancelled, Committed, Finalised, OutageNoted, RulesAdopted, Suspended
from clock.prequalification import events as prequalification
from settlement.register import events as register
from settlement.register import life_cycle as register_log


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


class Rule(NamedTuple):
    audience: Callable[[Any], Audience]
    # The fields that the whole audience is given, and those that the auctioneer and the monitor get too.
    fields: str = ""
    staff_fields: str = ""
    # These are for the company alone while the bids are sealed.
    sealed_fields: str = ""


RULES: dict[type, Rule] = {
    capacity.Created: Rule(_everyone, "id name mock"),
    capacity.RoundAnnounced: Rule(_everyone, "round cap floor demand_mw excess_mw"),
    capacity.RoundDelayed: Rule(_everyone, "round windows"),
    capacity.RoundOpened: Rule(_everyone, "round opens_at closes_at"),
    capacity.BidsAccepted: Rule(_company, "company round bids"),
    capacity.RoundClosed: Rule(_everyone, "round closed_at", "remaining_mw demand_mw"),
    capacity.Ended: Rule(_everyone),
    # A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it.
    Suspended: Rule(_everyone, "outage stopped_at", "reason"),
    capacity.Resumed: Rule(_everyone, "windows", "reason"),
    capacity.Extended: Rule(_everyone, "round seconds windows", "reason"),
    capacity.Rescheduled: Rule(_everyone, "timetable windows", "reason"),
    capacity.Restarted: Rule(_everyone, "timetable windows", "reason"),
    capacity.Disqualified: Rule(_company_and_auctioneer, "company reason"),
    capacity.ProvisionalReleased: Rule(_everyone, "", "reason"),
    Finalised: Rule(_everyone, "", "reason"),
    Cancelled: Rule(_everyone, "", "reason"),
    BidsRefused: Rule(_company, "company code rule", sealed_fields="detail submitted"),
    RulesAdopted: Rule(_staff, "rules.revision"),
    OutageNoted: Rule(_staff, "down_at back_at"),
    Committed: Rule(_everyone, "occasion head lottery_seed_sha256 receipts_root public_key signature"),
    cfd.Created: Rule(_everyone, "id name mock closes_at"),
    cfd.ApplicationsSubmitted: Rule(_company_and_auctioneer, "company applications"),
    cfd.ApplicationWithdrawn: Rule(_company_and_auctioneer, "company application_id"),
    cfd.WindowClosed: Rule(_everyone, "window closed_at due_at"),
    cfd.Determined: Rule(
        _company_and_auctioneer, "company application_id standing passed failed reason due_at"
    ),
    cfd.Disputed: Rule(_company_and_auctioneer, "company application_id standing grounds due_at"),
    cfd.Valued: Rule(_everyone, "rerun wait_ends_at", "reason needs"),
    cfd.BudgetRevised: Rule(_everyone, "pots overall_budget budget_inflator", "reason needs"),
    cfd.NoticeIssued: Rule(_everyone, "closes_at", "reason needs"),
    cfd.BidsAccepted: Rule(_company, "company", sealed_fields="applications"),
    cfd.Allocated: Rule(_everyone),
    cfd.AllocationStopped: Rule(_everyone, "", "code"),
    # Rule 27.2 makes these reasons public.
    cfd.Extended: Rule(_everyone, "reason working_days due_at"),
    cfd.Resumed: Rule(_everyone, "reason due_at"),
    cfd.DatesInvited: Rule(_everyone, "reason closes_at"),
    cfd.ApplicantExtended: Rule(_company_and_auctioneer, "company application_id reason working_days due_at"),
    cfd.DatesVaried: Rule(_company_and_auctioneer, "company application_id phases"),
    prequalification.Created: Rule(_everyone, "id name mock auction milestones"),
    prequalification.WindowOpened: Rule(_everyone, "window closes_at"),
    prequalification.WindowClosed: Rule(_everyone, "window closed_at"),
    prequalification.DraftsSaved: Rule(_company, "company"),
    prequalification.ApplicationsSubmitted: Rule(_company_and_auctioneer, "company applications reason"),
    prequalification.ApplicationWithdrawn: Rule(_company_and_auctioneer, "company cmu_id"),
    prequalification.OptedOut: Rule(_company_and_auctioneer, "company notice"),
    prequalification.DocumentAttached: Rule(_company_and_auctioneer, "company cmu_ids document"),
    prequalification.DocumentRemoved: Rule(_company_and_auctioneer, "company cmu_id sha256"),
    prequalification.StruckOut: Rule(_company_and_auctioneer, "company cmu_id reason"),
    # Until results day, no applicant learns of a decision, or even that one has been made.
    prequalification.Determined: Rule(_staff, "reason override decisions"),
    prequalification.ResultsReleased: Rule(_everyone, "", "reason"),
    prequalification.DecisionsNotified: Rule(
        _company_and_auctioneer, "company decisions cover_due_at dispute_due_at"
    ),
    prequalification.Lodged: Rule(_company_and_auctioneer, "company cmu_id matter grounds answer_due_at"),
    prequalification.CoverRecorded: Rule(_company_and_auctioneer, "company cmu_id reason amount sufficient"),
    prequalification.CoverLapsed: Rule(_company_and_auctioneer, "company cmu_ids dispute_due_at"),
    prequalification.CertificateDecided: Rule(_company_and_auctioneer, "company cmu_id reason accepted"),
    prequalification.Upheld: Rule(_company_and_auctioneer, "company cmu_id reason"),
    prequalification.Redetermined: Rule(
        _company_and_auctioneer, "company reason decision cover_due_at entry_due_at"
    ),
    prequalification.EntriesConfirmed: Rule(_company_and_auctioneer, "company entries"),
    prequalification.Extended: Rule(_everyone, "working_days milestones", "reason"),
    prequalification.ApplicantExtended: Rule(
        _company_and_auctioneer, "company cmu_id reason working_days deadlines"
    ),
    prequalification.Resumed: Rule(_everyone, "milestones", "reason deadlines"),
    # Rule 7.7 says what is public of the register's records, and its views follow that. Its log is not.
    register_log.Opened: Rule(_everyone, "id name"),
    register_log.Instructed: Rule(_staff, "command led_to"),
    register_log.Requested: Rule(_company_and_auctioneer, "company command given led_to"),
    register.AgreementsCreated: Rule(_staff, "auction_id"),
    register.T1Concluded: Rule(_staff, "delivery_year on"),
    register.AgreementAmended: Rule(_staff, "agreement what rule reason"),
    register.UnitAmended: Rule(_staff, "unit what rule reason"),
    register.ProviderRecorded: Rule(_staff, "provider acceptable_transferee"),
    register.TransferRequested: Rule(_staff, "request_id terms"),
    register.RequestClosed: Rule(_staff, "request_id matched"),
    register.TransferEntered: Rule(_staff, "transfer what rule reason"),
    register.IndicesRecorded: Rule(_staff, "cpi demand_gwh reason"),
    register.WarningRecorded: Rule(_staff, "published_at circumstances"),
    register.WarningStruckOut: Rule(_staff, "published_at reason"),
    register.StressPeriodRecorded: Rule(_staff, "period.date period.period reason"),
    register.StressPeriodStruckOut: Rule(_staff, "starts_at reason"),
    register.PeriodRun: Rule(_staff, "period revision reason"),
    register.StatementIssued: Rule(_staff, "statement.provider statement.period revision due_gbp"),
    desk.IrregularityNoted: Rule(_staff, "company text"),
    desk.MessageSent: Rule(_company_and_auctioneer, "company from_auctioneer text"),
    desk.CallOpened: Rule(_company_and_auctioneer, "company call_id sheet line ends_at"),
    desk.CallRefused: Rule(_company_and_auctioneer, "company"),
    desk.CallEnded: Rule(_company_and_auctioneer, "company call_id"),
    desk.SheetReplaced: Rule(_company_and_auctioneer, "company sheet"),
}
