"""An auction of any type: its own life cycle, and the desk that all types share."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

from clearing.documents import record
from clearing.refusal import Refusal
from clock import desk
from clock.capacity.auction_file import CapacityFile
from clock.capacity.life_cycle import CAPACITY
from clock.cfd.auction_file import RoundFile
from clock.cfd.life_cycle import CFD
from clock.events import FOR_THE_RECORD, Outage, OutageNoted
from clock.life_cycle import Filed, Life, LifeCycle
from clock.prequalification.life_cycle import PREQUALIFICATION

AuctionFile = CapacityFile | RoundFile
L = TypeVar("L", bound=Life)
# By type. `settlement` adds the register's, as it does its events.
LIFE_CYCLES: dict[str, LifeCycle] = {"capacity": CAPACITY, "cfd": CFD, "prequalification": PREQUALIFICATION}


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


def create(file: Filed, drawn_seed: str, now: datetime) -> list[object]:
    return LIFE_CYCLES[file.type].create(file, drawn_seed, now)


def begun_by(event: object) -> LifeCycle | None:
    return next((each for each in LIFE_CYCLES.values() if isinstance(event, each.created)), None)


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
    events = LIFE_CYCLES[life.type].decide(life, command, now)
    if isinstance(command, Outage) and (due := life.deadline) and (due.closes_window or due.at <= now):
        return [OutageNoted(command.down_at, now), *events]
    return events


def apply(auction: Auction | None, event: object) -> Auction:
    if auction is None:
        if (life_cycle := begun_by(event)) is None:
            raise TypeError("a log begins with the creation of its auction")
        return Auction(life_cycle.begin(event), desk.Desk())
    life = auction.life
    if isinstance(event, FOR_THE_RECORD):
        return auction
    if isinstance(event, desk.EVENTS):
        return replace(auction, desk=desk.apply(auction.desk, event))
    return Auction(LIFE_CYCLES[life.type].apply(life, event), auction.desk)
