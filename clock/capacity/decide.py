"""What a command leads to in a capacity auction."""

from datetime import datetime

from clock.capacity.actions import Action, act
from clock.capacity.bids import PlaceBids, place_bids
from clock.capacity.entry import ReviewEntry, review
from clock.capacity.events import Event
from clock.capacity.rounds import draw, pass_time, recover
from clock.capacity.state import CapacityAuction
from clock.events import Outage, Tick
from clock.joint_lottery import Draw

Command = PlaceBids | ReviewEntry | Tick | Outage | Draw | Action


def decide(auction: CapacityAuction, command: Command, now: datetime) -> list[Event]:
    match command:
        case PlaceBids():
            return [place_bids(auction, command, now)]
        case ReviewEntry():
            return [review(auction, command)]
        case Tick():
            return pass_time(auction, now)
        case Draw():
            return [draw(auction)]
        case Outage():
            return recover(auction, command.down_at, now)
    return act(auction, command, now)
