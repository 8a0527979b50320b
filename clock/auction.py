"""An auction of any type: its own life cycle, and the desk that all types share."""

from dataclasses import dataclass, replace
from datetime import datetime

from clearing.documents import record
from clearing.refusal import Refusal
from clock import desk
from clock.capacity import actions as capacity_actions
from clock.capacity import state as capacity
from clock.capacity.auction_file import CapacityFile, creation
from clock.capacity.decide import decide as decide_capacity
from clock.capacity.events import Created
from clock.capacity.rounds import announcement
from clock.events import BidsRefused

AuctionFile = CapacityFile
ACTIONS = capacity_actions.ACTIONS


@dataclass(frozen=True, slots=True)
class Auction:
    life: capacity.CapacityAuction
    desk: desk.Desk


@record
class Telephoned:
    """A bid that the auctioneer enters for a caller. It stands only while the call does."""

    call_id: str
    operator: str
    command: object


def create(file: AuctionFile, drawn_seed: str, now: datetime) -> list[object]:
    return [creation(file, drawn_seed, now), announcement(file.parameters, 1, None)]


def decide(auction: Auction, command: object, now: datetime) -> list[object]:
    """The events that the command leads to, or a `Refusal`. `now` is when the command was received."""
    if isinstance(command, Refusal):  # A bid that could not be read is refused in its turn, and so recorded.
        raise command
    if isinstance(command, Telephoned):
        auction.desk.call(command.call_id, command.operator, now)
        return decide(auction, command.command, now)
    if isinstance(command, desk.COMMANDS):
        return desk.decide(auction.desk, auction.life.companies, command, now)
    return decide_capacity(auction.life, command, now)


def apply(auction: Auction | None, event: object) -> Auction:
    if auction is None:
        if not isinstance(event, Created):
            raise TypeError("a log begins with the creation of its auction")
        return Auction(capacity.CapacityAuction.of(event), desk.Desk())
    if isinstance(event, BidsRefused):
        return auction
    if isinstance(event, desk.EVENTS):
        return replace(auction, desk=desk.apply(auction.desk, event))
    return Auction(capacity.apply(auction.life, event), auction.desk)
