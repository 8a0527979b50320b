"""What a command leads to in a capacity auction."""

from datetime import datetime

from clock.capacity.actions import act
from clock.capacity.bids import PlaceBids, place_bids
from clock.capacity.rounds import pass_time, recover
from clock.capacity.state import CapacityAuction
from clock.events import Outage, Tick


def decide(auction: CapacityAuction, command: object, now: datetime) -> list[object]:
    match command:
        case PlaceBids():
            return [place_bids(auction, command, now)]
        case Tick():
            return pass_time(auction, now)
        case Outage():
            return recover(auction, command.down_at, now)
    return act(auction, command, now)
