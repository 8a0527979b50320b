"""An auction of any type: its own life cycle, and the desk that all types share."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

from clearing.documents import record
from clearing.refusal import Refusal
from clock import desk
from clock.capacity import actions as capacity_actions
from clock.capacity import auction_file as capacity_file
from clock.capacity import events as capacity_events
from clock.capacity import state as capacity
from clock.capacity.decide import decide as decide_capacity
from clock.capacity.rounds import announcement
from clock.cfd import actions as cfd_actions
from clock.cfd import auction_file as cfd_file
from clock.cfd import events as cfd_events
from clock.cfd import state as cfd
from clock.cfd.decide import decide as decide_cfd
from clock.events import FOR_THE_RECORD, Outage, OutageNoted

AuctionFile = capacity_file.CapacityFile | cfd_file.RoundFile
Life = capacity.CapacityAuction | cfd.CfdRound
L = TypeVar("L", bound=Life)
ACTIONS = {"capacity": capacity_actions.ACTIONS, "cfd": cfd_actions.ACTIONS}


@dataclass(frozen=True, slots=True)
class Auction:
    life: Life
    desk: desk.Desk


@record
class Telephoned:
    """A bid that the auctioneer enters for a caller. It stands only while the call does."""

    call_id: str
    operator: str
    command: object


def of_type(life: Life, shape: type[L]) -> L:
    if not isinstance(life, shape):
        detail = f"That is for an auction of the type {shape.type!r}, and this one is {life.type!r}."
        raise Refusal("wrong_auction_type", detail, kind="not_found")
    return life


def create(file: AuctionFile, drawn_seed: str, now: datetime) -> list[object]:
    if isinstance(file, cfd_file.RoundFile):
        return [cfd_file.creation(file, drawn_seed, now)]
    return [capacity_file.creation(file, drawn_seed, now), announcement(file.parameters, 1, None)]


def decide(auction: Auction, command: object, now: datetime) -> list[object]:
    """The events that the command leads to, or a `Refusal`. `now` is when the command was received."""
    life = auction.life
    if isinstance(command, Refusal):  # A bid that could not be read is refused in its turn, and so recorded.
        raise command
    if isinstance(command, Telephoned):
        auction.desk.call(command.call_id, command.operator, now)
        return decide(auction, command.command, now)
    if isinstance(command, desk.COMMANDS):
        return desk.decide(auction.desk, life, command, now)
    events = (
        decide_cfd(life, command, now)
        if isinstance(life, cfd.CfdRound)
        else decide_capacity(life, command, now)
    )
    if isinstance(command, Outage) and (due := life.deadline) and (due.closes_window or due.at <= now):
        return [OutageNoted(command.down_at, now), *events]
    return events


def apply(auction: Auction | None, event: object) -> Auction:
    if auction is None:
        if isinstance(event, capacity_events.Created):
            return Auction(capacity.CapacityAuction.of(event), desk.Desk())
        if isinstance(event, cfd_events.Created):
            return Auction(cfd.CfdRound.of(event), desk.Desk())
        raise TypeError("a log begins with the creation of its auction")
    life = auction.life
    if isinstance(event, FOR_THE_RECORD):
        return auction
    if isinstance(event, desk.EVENTS):
        return replace(auction, desk=desk.apply(auction.desk, event))
    return Auction(
        cfd.apply(life, event) if isinstance(life, cfd.CfdRound) else capacity.apply(life, event),
        auction.desk,
    )
