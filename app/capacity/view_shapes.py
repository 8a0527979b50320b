"""What each audience is given of a capacity auction. A wider audience's record extends the narrower one's."""

from typing import Literal

from app.visibility.common_shapes import Heading, Suspension
from clearing.capacity.award_class import ClassedAward
from clearing.capacity.offer import Amendment, PreRefurbishment
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Calculation, Method
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clearing.groups import Group
from clock.capacity.state import ResultsStage
from clock.capacity.timetable import Timetable
from clock.moments import Moment

Review = Literal["unconfirmed", "confirmed", "queried"]
UnitState = Literal["in", "exited", "awaiting_results", "awarded", "not_awarded", "disqualified"]


@record
class Round:
    number: int
    day: int
    opens_at: Moment
    closes_at: Moment
    cap_pence: Pence
    floor_pence: Pence


@record
class Announcement:
    round: int
    cap_pence: Pence
    floor_pence: Pence
    demand_kw: Kilowatts
    # Rounded. None before round 1, and for an excess that is told only as being below the next figure.
    excess_kw: Kilowatts | None
    excess_below_kw: Kilowatts | None


@record
class CapacitySuspension(Suspension):
    # None unless a window is open.
    time_left_s: int | None


@record
class CapacityStaffSuspension(CapacitySuspension):
    reason: str


@record
class ClosedRound:
    round: int
    closed_at: Moment
    remaining_kw: Kilowatts
    demand_kw: Kilowatts
    excess_kw: Kilowatts


@record
class CapacityOverview(Heading):
    """The same for every bidder and for the public."""

    type: Literal["capacity"]
    round: Round
    suspension: CapacitySuspension | None
    announcements: tuple[Announcement, ...]
    results_stage: ResultsStage | None
    parameters: CapacityParameters
    timetable: Timetable
    rounds: tuple[Round, ...]
    # Whether CMUs can still be confirmed and corrected.
    entry_open: bool
    mock_of: str | None
    # The sub-auction that was held before this one, and what the register added to the demand curve.
    follows: str | None
    returned_kw: Kilowatts | None
    # None in a mock that copies real CMUs.
    entered_kw: Kilowatts | None
    # None until the provisional results are released.
    clearing_price_pence: Pence | None


@record
class CapacityStaffOverview(CapacityOverview):
    suspension: CapacityStaffSuspension | None
    closed_rounds: tuple[ClosedRound, ...]
    # Until round 1 opens.
    warnings: tuple[str, ...]


@record
class CapacityAuctioneerOverview(CapacityStaffOverview):
    actions: tuple[str, ...]
    # Where a restart could begin.
    restart_rounds: tuple[int, ...]


@record
class CurrentTerms:
    capacity_kw: Kilowatts
    years: int
    price_maker: bool


@record
class AwardedTerms:
    capacity_kw: Kilowatts
    years: int


@record
class UnitWithBids:
    cmu_id: str
    company: str
    capacity_kw: Kilowatts
    years: int
    # More than `years` where a T-1 auction has cut the term.
    years_sought: int
    price_maker: bool
    pre_refurbishment: PreRefurbishment | None
    technology: str | None
    exit_price_pence: Pence | None
    exit_round: int | None
    amendments: tuple[Amendment, ...]
    amendments_in_effect: int
    current: CurrentTerms
    state: UnitState
    award: AwardedTerms | None
    revision: int
    review: Review
    query: str | None


@record
class UnitsWithBids:
    """A bidder's own, or all of them for the monitor."""

    units: tuple[UnitWithBids, ...]
    # The group that bids for these CMUs, if one does.
    group: str | None = None
    # Send it as `if_revision` with a confirmation.
    entry_revision: int = 0


@record
class EnteredUnit:
    cmu_id: str
    company: str
    capacity_kw: Kilowatts
    price_maker: bool
    years: int
    pre_refurbishment: PreRefurbishment | None
    technology: str | None
    category: str | None
    de_rated_kw: Kilowatts | None
    # Its company, or that company's group.
    bidder: str
    review: Review
    query: str | None
    disqualified: bool


@record
class Entry:
    """Who has entered, with no bid."""

    units: tuple[EnteredUnit, ...]
    groups: tuple[Group, ...]
    notes: tuple[str, ...]


@record
class Bidder:
    name: str
    cmus: int
    capacity_kw: Kilowatts
    disqualified: bool
    # Empty unless it is a group.
    members: tuple[str, ...]


@record
class Bidders:
    companies: tuple[Bidder, ...]


@record
class SupplyStep:
    price_pence: Pence
    capacity_kw: Kilowatts


@record
class SupplySteps:
    steps: tuple[SupplyStep, ...]


@record
class ClearingRoundResults:
    """All that is public until the provisional results are released."""

    stage: ResultsStage
    cleared: bool
    round: int
    cap_pence: Pence
    floor_pence: Pence
    # None for an excess that was told only as being below the next figure.
    announced_excess_kw: tuple[Kilowatts | None, ...]
    excess_below_kw: Kilowatts
    entered_kw: Kilowatts | None


@record
class ProvisionalResults(ClearingRoundResults):
    price_pence: Pence | None


@record
class OwnProvisionalResults(ProvisionalResults):
    awards: tuple[ClassedAward, ...]


@record
class _WholeResults(ProvisionalResults):
    method: Method | None
    capacity_kw: Kilowatts
    annual_cost_pence: Pence
    awards: tuple[ClassedAward, ...]


@record
class FinalResults(_WholeResults):
    """Rule 5.9.4. The calculation holds exit bids, so it is never public."""

    lottery_seed: str
    # In a mock of a real auction, `awards` holds the caller's own alone.
    awards_withheld: bool = False


@record
class StaffResults(_WholeResults):
    calculation: Calculation
    notes: tuple[str, ...]


@record
class StaffFinalResults(StaffResults):
    lottery_seed: str
