"""What can happen in a capacity auction. These are stored, so their names and fields are fixed.

An event holds its outcome, not only its cause. A later calendar or a corrected rule therefore cannot
change what an old log says. `windows` lists the windows that the event sets or moves.
"""

from typing import Annotated

from bidding.capacity.book import Bid
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.documents import IF_GIVEN
from clearing.exact import Kilowatts, Pence
from clearing.groups import Group
from clock.capacity.timetable import Timetable, Window
from clock.events import Cancelled, Finalised, OutageNoted, Suspended
from clock.joint_lottery import LotteryEvent
from clock.moments import Moment
from clock.rules import Rules
from clock.stored_events import event
from clock.upcasts import as_it_was, sentences_kept, under_the_first_rules, with_keys, within

_UNITS_WITH_DE_RATED = within("units", with_keys(de_rated_mw=None))
_PARAMETERS_WITH_EXCESS_BELOW = within("parameters", with_keys(excess_below_mw="0.000"))


@event(
    "capacity_auction_created",
    6,
    [
        under_the_first_rules,
        with_keys(groups=[], mock_of=None, robots_exit_round=None),
        _UNITS_WITH_DE_RATED,
        _PARAMETERS_WITH_EXCESS_BELOW,
        as_it_was,
    ],
)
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
    groups: tuple[Group, ...]
    mock_of: str | None
    robots_exit_round: int | None
    follows: Annotated[str | None, IF_GIVEN] = None
    # What the register added to the demand curve.
    returned_kw: Annotated[Kilowatts | None, IF_GIVEN] = None


@event("entry_amended", 4, [_UNITS_WITH_DE_RATED, _PARAMETERS_WITH_EXCESS_BELOW, as_it_was])
class EntryAmended:
    reason: str
    units: tuple[Cmu, ...]
    remove: tuple[str, ...]
    # All that are in force from here on. None leaves them, and the parameters, as they were.
    groups: tuple[Group, ...] | None
    parameters: CapacityParameters | None


@event("parameters_updated", 3, [_PARAMETERS_WITH_EXCESS_BELOW, as_it_was])
class ParametersUpdated:
    """What the public is told of an amendment (Rule 5.3.5)."""

    parameters: CapacityParameters
    windows: tuple[Window, ...]


@event("entered_capacity_updated")
class EnteredCapacityUpdated:
    """What the public is told of an amendment to the CMUs."""

    entered_kw: Kilowatts


@event("entry_changed")
class EntryChanged:
    """What one company or group is told of a change to its own CMUs."""

    company: str
    # Who bids for them from here on.
    bidder: str
    added: tuple[str, ...] = ()
    corrected: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    disqualified: tuple[str, ...] = ()


@event("entry_reviewed", receipted=True)
class EntryReviewed:
    company: str
    cmu_ids: tuple[str, ...]
    # None confirms their details.
    query: str | None


@event("round_announced", 2, [with_keys(excess_below_mw=None)])
class RoundAnnounced:
    round: int
    cap_pence: Pence
    floor_pence: Pence
    demand_kw: Kilowatts
    # Round 1 has neither of these, and each later round has one.
    excess_kw: Kilowatts | None
    excess_below_kw: Kilowatts | None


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


@event("auction_ended", 3, [sentences_kept("result.calculation.explanation"), as_it_was])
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


@event("restarted", 2, [with_keys(round=1)])
class Restarted:
    reason: str
    timetable: Timetable
    windows: tuple[Window, ...]
    # All that happened since this round opened is void.
    round: int


@event("bidder_disqualified")
class Disqualified:
    reason: str
    # Or a group.
    company: str


@event("cmu_disqualified")
class CmuDisqualified:
    reason: str
    company: str
    cmu_id: str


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
    | CmuDisqualified
    | EntryAmended
    | ParametersUpdated
    | EnteredCapacityUpdated
    | EntryChanged
    | EntryReviewed
    | ProvisionalReleased
)
Event = OwnEvent | Suspended | OutageNoted | Finalised | Cancelled | LotteryEvent
