"""What can happen in prequalification. These are stored, so their names and fields are fixed."""

from typing import Annotated, Literal

from pydantic import StrictInt, StringConstraints

from bidding.prequalification.application import Application
from bidding.prequalification.assessment import Assessment
from bidding.prequalification.entry import EntryChoice
from bidding.prequalification.opt_out import OptOut
from bidding.prequalification.override import Override
from bidding.prequalification.reasons import Barred
from bidding.prequalification.requirements import EvidenceKind
from bidding.prequalification.terms import Auction, Terms
from clearing.capacity.agreement_terms import DeliveryYear
from clearing.documents import IF_GIVEN, Name, record
from clearing.exact import Pence
from clock.events import Cancelled, Finalised, OutageNoted, Suspended
from clock.moments import Moment
from clock.prequalification.timetable import Milestones, Timetable
from clock.prequalification.upcasts import decision_kept, decisions_kept
from clock.rules import Rules
from clock.stored_events import event
from clock.upcasts import as_it_was, under_the_first_rules, with_keys, within

Window = Literal["applications", "confirmation", "certificates"]
Matter = Literal["credit_cover", "price_maker", "reconsideration"]


# Until version 4 there was no minimum capacity, and a bid bond went by the capacity before de-rating.
_EARLIER_TERMS = with_keys(
    minimum_capacity_mw="0.000", unproven_dsr_cover_on="connection", transitional_bond_per_mw="442.00"
)


@event(
    "prequalification.created",
    4,
    [under_the_first_rules, within("terms", with_keys(term_steps=[])), within("terms", _EARLIER_TERMS)],
)
class Created:
    id: str
    name: str
    note: str | None
    mock: bool
    auction: Auction
    existing_must_confirm: bool
    terms: Terms
    timetable: Timetable
    milestones: Milestones
    lottery_seed: str
    rules: Rules
    delivery_year: Annotated[DeliveryYear | None, IF_GIVEN] = None


@event("prequalification.window_opened")
class WindowOpened:
    window: Window
    closes_at: Moment


@event("prequalification.window_closed")
class WindowClosed:
    window: Window
    closed_at: Moment


@record
class SavedDraft:
    id: str
    # None when it has been discarded.
    text: str | None
    revision: int


@event("prequalification.drafts_saved", receipted=True)
class DraftsSaved:
    company: str
    drafts: tuple[SavedDraft, ...]


@record
class Applied:
    application: Application
    revision: int
    # The draft that it came from, and that goes with this.
    draft_id: str | None


@event("prequalification.applications_submitted", 2, [as_it_was], receipted=True)
class ApplicationsSubmitted:
    company: str
    applications: tuple[Applied, ...]
    reason: str | None


@event("prequalification.application_withdrawn", receipted=True)
class ApplicationWithdrawn:
    company: str
    cmu_id: str


@event("prequalification.opted_out", receipted=True)
class OptedOut:
    company: str
    notice: OptOut


@record
class Attachment:
    """All that the log holds of a document."""

    name: Name
    kind: EvidenceKind
    size_bytes: StrictInt
    sha256: Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]


@event("prequalification.document_attached", receipted=True)
class DocumentAttached:
    company: str
    cmu_ids: tuple[str, ...]
    document: Attachment


@event("prequalification.document_removed", receipted=True)
class DocumentRemoved:
    company: str
    cmu_id: str
    sha256: str


@event("prequalification.struck_out")
class StruckOut:
    reason: str
    company: str
    cmu_id: str


@event("prequalification.determined", 3, [decisions_kept, as_it_was])
class Determined:
    reason: str
    override: Override
    decisions: tuple[Assessment, ...]
    # What the register then held against these CMUs.
    barred: Annotated[tuple[Barred, ...], IF_GIVEN] = ()


@event("prequalification.results_released")
class ResultsReleased:
    reason: str


@event("prequalification.decisions_notified", 2, [decisions_kept])
class DecisionsNotified:
    company: str
    decisions: tuple[Assessment, ...]
    # For those that are conditional.
    cover_due_at: Moment
    dispute_due_at: Moment


@event("prequalification.lodged", receipted=True)
class Lodged:
    company: str
    cmu_id: str
    matter: Matter
    grounds: str | None
    answer_due_at: Moment


@event("prequalification.cover_recorded")
class CoverRecorded:
    reason: str
    company: str
    cmu_id: str
    # All that is held, not the latest part.
    amount_pence: Pence
    sufficient: bool


@event("prequalification.cover_lapsed")
class CoverLapsed:
    company: str
    cmu_ids: tuple[str, ...]
    dispute_due_at: Moment


@event("prequalification.certificate_decided")
class CertificateDecided:
    reason: str
    company: str
    cmu_id: str
    accepted: bool


@event("prequalification.decision_upheld")
class Upheld:
    reason: str
    company: str
    cmu_id: str


@event("prequalification.redetermined", 3, [decision_kept, as_it_was])
class Redetermined:
    reason: str
    company: str
    override: Override
    decision: Assessment
    cover_due_at: Moment | None
    # The confirmation of entry that still stands, and the time for a new one if the window is too short.
    entry: EntryChoice | None
    entry_due_at: Moment | None
    barred: Annotated[tuple[Barred, ...], IF_GIVEN] = ()


@record
class Confirmed:
    entry: EntryChoice
    revision: int


@event("prequalification.entries_confirmed", receipted=True)
class EntriesConfirmed:
    company: str
    entries: tuple[Confirmed, ...]


@event("prequalification.extended")
class Extended:
    reason: str
    working_days: int
    milestones: Milestones


@record
class Moved:
    was_at: Moment
    due_at: Moment


@event("prequalification.applicant_extended")
class ApplicantExtended:
    reason: str
    company: str
    cmu_id: str
    working_days: int
    deadlines: tuple[Moved, ...]


@event("prequalification.resumed")
class Resumed:
    reason: str
    milestones: Milestones
    # The applicants' own.
    deadlines: tuple[Moved, ...]


OwnEvent = (
    WindowOpened
    | WindowClosed
    | DraftsSaved
    | ApplicationsSubmitted
    | ApplicationWithdrawn
    | OptedOut
    | DocumentAttached
    | DocumentRemoved
    | StruckOut
    | Determined
    | ResultsReleased
    | DecisionsNotified
    | Lodged
    | CoverRecorded
    | CoverLapsed
    | CertificateDecided
    | Upheld
    | Redetermined
    | EntriesConfirmed
    | Extended
    | ApplicantExtended
    | Resumed
)
Event = OwnEvent | Suspended | OutageNoted | Finalised | Cancelled
