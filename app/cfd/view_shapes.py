"""What each audience is given of a CfD round. A wider audience's record extends the narrower one's."""

from typing import Annotated, Literal

from pydantic import Field

from app.visibility.common_shapes import Heading, NoAnnouncements, StaffSuspension, Suspension
from bidding.cfd.rule_22_particulars import Particulars
from bidding.cfd.schedule_5_checks import Check
from clearing.cfd.application import Bid, Phase
from clearing.cfd.budget_notice import OverallBudget, Pot
from clearing.cfd.framework import Framework, RuleSet
from clearing.cfd.quantities import Budget, Capacity, Factor, Impact, Mills
from clearing.cfd.result import Award, BidOutcome, PotNeed, PotResult, Step
from clearing.documents import record
from clearing.exact import Pence
from clock.cfd.events import ApplicationStanding
from clock.cfd.state import Stage
from clock.cfd.timetable import RoundTimetable
from clock.moments import Moment

ResultsStage = Literal["allocated", "final"]


@record
class DeadlineExtended:
    type: Literal["deadline_extended"]
    reason: str
    working_days: int
    due_at: Moment


@record
class RoundResumed:
    type: Literal["cfd_round_resumed"]
    reason: str
    due_at: Moment


@record
class TargetDatesInvited:
    type: Literal["target_dates_invited"]
    reason: str
    working_days: int
    invited_at: Moment
    closes_at: Moment


PublishedChange = DeadlineExtended | RoundResumed | TargetDatesInvited


@record
class CfdOverview(Heading):
    """The same for every bidder and for the public."""

    type: Literal["cfd"]
    stage: Stage
    due_at: Moment | None
    round: None
    announcements: NoAnnouncements
    suspension: Suspension | None
    changes: tuple[PublishedChange, ...]
    # When the allocation was begun again after the staff could read the bids.
    reruns_after_opening: tuple[Moment, ...]
    results_stage: ResultsStage | None
    framework: Framework
    pots: tuple[Pot, ...]
    overall_budget: OverallBudget | None
    budget_inflator: Factor
    timetable: RoundTimetable


@record
class Stoppage:
    code: str
    detail: str


@record
class CfdStaffOverview(CfdOverview):
    suspension: StaffSuspension | None
    needs: tuple[PotNeed, ...]
    stoppage: Stoppage | None
    # How many times the usual steps a tiebreak may take, and whether another process is working on one.
    limit_multiple: int
    searching: bool


@record
class CfdAuctioneerOverview(CfdStaffOverview):
    # Why each action cannot be taken now, or None if it can.
    obstacles: dict[str, str | None]
    actions: tuple[str, ...]


@record
class Determination:
    reason: str
    passed: tuple[Check, ...]
    failed: tuple[Check, ...]


@record
class ApplicationWithoutBids:
    id: str
    company: str
    name: str | None
    note: str | None
    technology: str
    labels: tuple[str, ...]
    phases: tuple[Phase, ...]
    varied_phases: tuple[Phase, ...] | None
    pot: str | None
    particulars: Particulars
    standing: ApplicationStanding
    due_at: Moment | None
    checks: tuple[Check, ...]
    determination: Determination | None
    grounds: str | None
    administrative_strike_price_mills: Annotated[Mills, Field(alias="administrative_strike_price")]
    impact_pence: Impact
    may_bid: bool
    revision: int


@record
class ApplicationWithBids(ApplicationWithoutBids):
    bids: tuple[Bid, ...]
    bids_revision: int


@record
class ApplicationsWithoutBids:
    applications: tuple[ApplicationWithoutBids, ...]


@record
class ApplicationsWithBids:
    applications: tuple[ApplicationWithBids, ...]


@record
class PublicAward:
    """It has no bid_price, and no rule or impact by bid, which would tell how the award was won."""

    id: str
    company: str
    pot: str
    technology: str
    labels: tuple[str, ...]
    capacity_kw: Capacity
    strike_price_mills: Annotated[Mills, Field(alias="strike_price")]
    delivery_year: str
    phases: tuple[Phase, ...]


@record
class PublicPot:
    """It has no clearing price: where that is above its winners' caps, it would give away a bid."""

    id: str
    budget_pence: Budget
    capacity_kw: Capacity


@record
class _Totals:
    stage: ResultsStage
    type: Literal["cfd"]
    rule_set: RuleSet
    capacity_kw: Capacity
    impact_pence: Annotated[dict[str, dict[str, Pence]], Field(alias="budget_impact_gbp")]


@record
class CfdFinalResults(_Totals):
    lottery_seed: str
    awards: tuple[PublicAward, ...]
    late_awards: tuple[PublicAward, ...]
    pots: tuple[PublicPot, ...]


@record
class CfdOwnResults(CfdFinalResults):
    bids: tuple[BidOutcome, ...]


@record
class CfdStaffResults(_Totals):
    awards: tuple[Award, ...]
    late_awards: tuple[Award, ...]
    pots: tuple[PotResult, ...]
    bids: tuple[BidOutcome, ...]
    lottery_decided: bool
    trace: tuple[Step, ...]


@record
class CfdStaffFinalResults(CfdStaffResults):
    lottery_seed: str


@record
class Notification(PublicAward):
    name: str | None
    particulars: Particulars


@record
class Notifications:
    issued: bool
    notifications: tuple[Notification, ...]
