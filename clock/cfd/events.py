"""What can happen in a CfD round. These are stored, so their names and fields are fixed."""

from typing import Annotated, Literal

from bidding.cfd.rule_22_particulars import Particulars
from bidding.cfd.schedule_5_checks import Check
from clearing.cfd.application import Application, Bid, Phase
from clearing.cfd.budget_notice import OverallBudget, Pot
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import Factor
from clearing.cfd.result import CfdResult, PotNeed
from clearing.cfd.wording import EXPLANATIONS
from clearing.documents import IF_GIVEN, record
from clock.cfd.timetable import RoundTimetable
from clock.events import Cancelled, Finalised, OutageNoted, Suspended
from clock.joint_lottery import LotteryEvent
from clock.moments import Moment
from clock.rules import Rules
from clock.stored_events import event
from clock.upcasts import as_it_was, sentences_kept, under_the_first_rules, with_keys

Window = Literal["applications", "bidding", "variation"]
ApplicationStanding = Literal[
    "applied",
    "qualified",
    "not_qualified",
    "under_review",
    "upheld_on_review",
    "under_appeal",
    "appeal_dismissed",
    "withdrawn",
]


@event("cfd_round_created", 4, [under_the_first_rules, with_keys(robots=[]), as_it_was])
class Created:
    id: str
    name: str
    note: str | None
    mock: bool
    framework: Framework
    pots: tuple[Pot, ...]
    overall_budget: OverallBudget | None
    budget_inflator: Factor
    applications: tuple[Application, ...]
    timetable: RoundTimetable
    closes_at: Moment
    lottery_seed: str
    rules: Rules
    robots: tuple[str, ...]


@record
class Applied:
    id: str
    name: str | None
    technology: str
    phases: tuple[Phase, ...]
    note: str | None
    particulars: Particulars
    revision: int
    labels: Annotated[tuple[str, ...], IF_GIVEN] = ()


@event("applications_submitted", 2, [as_it_was], receipted=True)
class ApplicationsSubmitted:
    company: str
    applications: tuple[Applied, ...]


@event("application_withdrawn", receipted=True)
class ApplicationWithdrawn:
    company: str
    application_id: str


@event("cfd_window_closed")
class WindowClosed:
    window: Window
    closed_at: Moment
    # For the determinations, once applications close (Rule 7.1).
    due_at: Moment | None


@event("qualification_determined", 2, [as_it_was])
class Determined:
    reason: str
    company: str
    application_id: str
    standing: ApplicationStanding
    passed: tuple[Check, ...]
    failed: tuple[Check, ...]
    # For asking for a review, or for appealing.
    due_at: Moment | None


@event("determination_disputed", receipted=True)
class Disputed:
    company: str
    application_id: str
    standing: Literal["under_review", "under_appeal"]
    grounds: str
    # For the outcome of a review.
    due_at: Moment | None


@event("applications_valued", 2, [sentences_kept("needs.detail")])
class Valued:
    reason: str
    rerun: bool
    needs: tuple[PotNeed, ...]
    valued_at: Moment
    wait_ends_at: Moment


@event("budget_revised", 3, [sentences_kept("needs.detail"), as_it_was])
class BudgetRevised:
    reason: str
    pots: tuple[Pot, ...]
    overall_budget: OverallBudget | None
    budget_inflator: Factor
    needs: tuple[PotNeed, ...]


@event("notice_of_auction", 2, [sentences_kept("needs.detail")])
class NoticeIssued:
    reason: str
    needs: tuple[PotNeed, ...]
    # None if the auctioneer named a closing date.
    working_days: int | None
    closes_at: Moment


@record
class SealedBids:
    """All that stands for one application after a change."""

    application_id: str
    bids: tuple[Bid, ...]
    revision: int


@event("sealed_bids_accepted", receipted=True)
class BidsAccepted:
    company: str
    applications: tuple[SealedBids, ...]


@event(
    "allocated",
    3,
    [sentences_kept("result.pots.need.detail", "result.bids.reason", "result.trace.detail"), as_it_was],
)
class Allocated:
    result: CfdResult


@event("allocation_stopped", 2, [sentences_kept("detail")])
class AllocationStopped:
    code: str
    # A refusal with no code of its own must not keep the window from closing.
    detail: Annotated[str, EXPLANATIONS.or_own_words()]


@event("search_continued")
class SearchContinued:
    """The next `Allocated` or `AllocationStopped` is what the search found."""

    reason: str
    limit_multiple: int


@event("deadline_extended")
class Extended:
    reason: str
    working_days: int
    due_at: Moment


@event("applicant_deadline_extended")
class ApplicantExtended:
    reason: str
    company: str
    application_id: str
    working_days: int
    due_at: Moment


@event("cfd_round_resumed")
class Resumed:
    reason: str
    due_at: Moment


@event("target_dates_invited")
class DatesInvited:
    reason: str
    working_days: int
    invited_at: Moment
    closes_at: Moment


@event("target_dates_varied", receipted=True)
class DatesVaried:
    company: str
    application_id: str
    phases: tuple[Phase, ...]


OwnEvent = (
    ApplicationsSubmitted
    | ApplicationWithdrawn
    | WindowClosed
    | Determined
    | Disputed
    | Valued
    | BudgetRevised
    | NoticeIssued
    | BidsAccepted
    | Allocated
    | AllocationStopped
    | SearchContinued
    | Extended
    | ApplicantExtended
    | Resumed
    | DatesInvited
    | DatesVaried
)
Event = OwnEvent | Suspended | OutageNoted | Finalised | Cancelled | LotteryEvent
