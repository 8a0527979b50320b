"""What each audience is given of prequalification. A wider audience's record extends the narrower one's."""

from typing import Literal

from app.visibility.common_shapes import Heading, NoAnnouncements, StaffSuspension, Suspension
from bidding.prequalification.application import Application
from bidding.prequalification.assessment import Assessment
from bidding.prequalification.entry import EntryChoice
from bidding.prequalification.opt_out import OptOut
from bidding.prequalification.reasons import Barred
from bidding.prequalification.terms import Auction, CoverBasis, Terms
from clearing.capacity.offer import Cmu
from clearing.capacity.term_steps import TermSteps
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clock.moments import Moment
from clock.prequalification.events import Attachment, SavedDraft
from clock.prequalification.state import CmuStanding, Stage
from clock.prequalification.timetable import Timetable


@record
class TermsWithoutDeRating:
    term_steps: TermSteps
    three_year_threshold_pence: Pence | None
    fifteen_year_threshold_pence: Pence | None
    new_build_cover_per_mw_pence: Pence
    unproven_dsr_cover_per_mw_pence: Pence
    unproven_dsr_cover_on: CoverBasis
    transitional_bond_per_mw_pence: Pence
    minimum_capacity_kw: Kilowatts
    days_to_lodge_cover: int
    days_to_confirm_cover: int
    certificate_days_before_auction: int
    days_to_confirm_certificate: int
    days_to_ask_reconsideration: int
    days_to_reconsider: int


@record
class TitledMilestone:
    key: str
    title: str
    at: Moment


@record
class PrequalificationOverview(Heading):
    """The same for every applicant and for the public."""

    type: Literal["prequalification"]
    auction: Auction
    delivery_year: str
    existing_must_confirm: bool
    timetable: Timetable
    terms: TermsWithoutDeRating
    stage: Stage
    results_stage: Literal["final"] | None
    due_at: Moment | None
    round: None
    announcements: NoAnnouncements
    suspension: Suspension | None
    milestones: tuple[TitledMilestone, ...]


@record
class PrequalificationStaffOverview(PrequalificationOverview):
    suspension: StaffSuspension | None


@record
class PrequalificationAuctioneerOverview(PrequalificationStaffOverview):
    # Why each action cannot be taken now, or None if it can.
    obstacles: dict[str, str | None]
    actions: tuple[str, ...]


@record
class CmuCategory:
    name: str
    kind: str
    existing: bool
    prospective: bool
    cover: str | None


@record
class ListedRequirement:
    id: str
    rule: str
    words: str
    categories: tuple[str, ...]
    unless: tuple[str, ...]
    only_with: str | None


@record
class Requirements:
    terms: Terms
    categories: tuple[CmuCategory, ...]
    details: tuple[ListedRequirement, ...]
    declarations: tuple[ListedRequirement, ...]
    evidence: tuple[ListedRequirement, ...]
    most_document_bytes: int


@record
class CmuCase:
    cmu_id: str
    company: str
    standing: CmuStanding
    revision: int
    entry_revision: int
    certified: bool
    grounds: str | None
    reconsidered: bool
    application: Application | None
    opt_out: OptOut | None
    decision: Assessment | None
    entry: EntryChoice | None
    cover_due_at: Moment | None
    dispute_due_at: Moment | None
    entry_due_at: Moment | None
    documents: tuple[Attachment, ...]
    missing_evidence: tuple[str, ...]
    # What the rules make of it, which is not the operator's decision.
    assessment: Assessment | None
    cover_held_pence: Pence
    # Both go by the matter that is lodged.
    waiting: dict[str, Moment]
    lodge_by: dict[str, Moment]
    enters_unasked: bool
    unit: Cmu | None


@record
class StaffCmuCase(CmuCase):
    unreleased_decision: Assessment | None


@record
class CmuCases:
    """What the auctioneer is given of a company that is on the telephone."""

    applications: tuple[CmuCase, ...]


@record
class OwnCmuCases(CmuCases):
    drafts: tuple[SavedDraft, ...]


@record
class StaffCmuCases:
    applications: tuple[StaffCmuCase, ...]


@record
class LookUps:
    delivery_year: str
    barred: tuple[Barred, ...]
    # Of those CMUs, with their bars.
    assessments: tuple[Assessment, ...]


@record
class Entrants:
    stage: Literal["provisional", "final"]
    capacity_kw: Kilowatts
    units: tuple[Cmu, ...]


@record
class NotifiedCmu:
    cmu_id: str
    company: str
    standing: CmuStanding


@record
class NoticeOfBidders:
    bidders: tuple[str, ...]
    # Both are None until confirmation of entry opens.
    units: tuple[NotifiedCmu, ...] | None
    capacity_kw: Kilowatts | None
