"""What each audience is given of a capacity auction. A wider audience's record extends the narrower one's."""

from typing import Literal

from app.visibility.common_shapes import Heading, Suspension
from clearing.capacity.offer import Amendment, PreRefurbishment
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Award, Calculation, Method
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clock.capacity.state import ResultsStage
from clock.capacity.timetable import Timetable
from clock.moments import Moment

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
    # Rounded. None before round 1.
    excess_kw: Kilowatts | None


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


@record
class CapacityStaffOverview(CapacityOverview):
    suspension: CapacityStaffSuspension | None
    closed_rounds: tuple[ClosedRound, ...]


@record
class CapacityAuctioneerOverview(CapacityStaffOverview):
    actions: tuple[str, ...]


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
    price_maker: bool
    pre_refurbishment: PreRefurbishment | None
    exit_price_pence: Pence | None
    exit_round: int | None
    amendments: tuple[Amendment, ...]
    amendments_in_effect: int
    current: CurrentTerms
    state: UnitState
    award: AwardedTerms | None
    revision: int


@record
class UnitsWithBids:
    """A bidder's own, or all of them for the monitor."""

    units: tuple[UnitWithBids, ...]


@record
class Bidder:
    name: str
    cmus: int
    capacity_kw: Kilowatts
    disqualified: bool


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
    announced_excess_kw: tuple[Kilowatts, ...]


@record
class ProvisionalResults(ClearingRoundResults):
    price_pence: Pence | None


@record
class OwnProvisionalResults(ProvisionalResults):
    awards: tuple[Award, ...]


@record
class _WholeResults(ProvisionalResults):
    method: Method | None
    capacity_kw: Kilowatts
    annual_cost_pence: Pence
    awards: tuple[Award, ...]


@record
class FinalResults(_WholeResults):
    """Rule 5.9.4. The calculation holds exit bids, so it is never public."""

    lottery_seed: str


@record
class StaffResults(_WholeResults):
    calculation: Calculation


@record
class StaffFinalResults(StaffResults):
    lottery_seed: str
