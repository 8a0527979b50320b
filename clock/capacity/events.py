"""What can happen in a capacity auction. These are stored, so their names and fields are fixed.

An event holds its outcome, not only its cause. A later calendar or a corrected rule therefore cannot
change what an old log says. `windows` lists the windows that the event sets or moves.
"""

from bidding.capacity.book import Bid
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.exact import Kilowatts, Pence
from clock.capacity.timetable import Timetable, Window
from clock.events import Cancelled, Finalised, OutageNoted, Suspended
from clock.moments import Moment
from clock.rules import Rules
from clock.stored_events import event
from clock.upcasts import sentences_kept, under_the_first_rules


@event("capacity_auction_created", 2, [under_the_first_rules])
class Created:
    id: str
    name: str
    note: str | None
    mock: bool
    parameters: CapacityParameters
    units: tuple[Cmu, ...]
    timetable: Timetable
    windows: tuple[Window, ...]
    lottery_seed: str
    robots: tuple[str, ...]
    rules: Rules


@event("round_announced")
class RoundAnnounced:
    round: int
    cap_pence: Pence
    floor_pence: Pence
    demand_kw: Kilowatts
    excess_kw: Kilowatts | None


@event("round_delayed")
class RoundDelayed:
    round: int
    windows: tuple[Window, ...]


@event("round_opened")
class RoundOpened:
    round: int
    opens_at: Moment
    closes_at: Moment


@event("bids_accepted", receipted=True)
class BidsAccepted:
    company: str
    round: int
    bids: tuple[Bid, ...]


@event("round_closed")
class RoundClosed:
    round: int
    closed_at: Moment
    remaining_kw: Kilowatts
    demand_kw: Kilowatts


@event("auction_ended", 2, [sentences_kept("result.calculation.explanation")])
class Ended:
    result: Result


@event("resumed")
class Resumed:
    reason: str
    windows: tuple[Window, ...]


@event("window_extended")
class Extended:
    reason: str
    round: int
    seconds: int
    windows: tuple[Window, ...]


@event("rescheduled")
class Rescheduled:
    reason: str
    timetable: Timetable
    windows: tuple[Window, ...]


@event("restarted")
class Restarted:
    reason: str
    timetable: Timetable
    windows: tuple[Window, ...]


@event("bidder_disqualified")
class Disqualified:
    reason: str
    company: str


@event("provisional_results_released")
class ProvisionalReleased:
    reason: str


OwnEvent = (
    RoundAnnounced
    | RoundDelayed
    | RoundOpened
    | BidsAccepted
    | RoundClosed
    | Ended
    | Resumed
    | Extended
    | Rescheduled
    | Restarted
    | Disqualified
    | ProvisionalReleased
)
Event = OwnEvent | Suspended | OutageNoted | Finalised | Cancelled
