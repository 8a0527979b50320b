"""An auction of any type: its own life cycle, and the desk that all types share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Self, TypeVar, cast, get_args

from clearing.documents import record
from clearing.refusal import Refusal
from clock import desk
from clock.control import (
    Control,
    ControlCommand,
    ControlEstablished,
    ControlEvent,
    Controlled,
    EstablishControl,
    LaterEvent,
)
from clock.control_decisions import UnderControl, establish, not_controlled
from clock.events import (
    AdoptRules,
    ForTheRecord,
    Outage,
    OutageNoted,
    RulesAdopted,
    SharedEvent,
    Suspended,
    Tick,
)
from clock.faults import stopped_the_service, suspension_for, unanswered
from clock.life_cycle import AuctionState, Filed, LifeCycle
from clock.rules import Rules
from clock.stored_events import EventReader, is_receipted

State = TypeVar("State", bound=AuctionState)


@dataclass(frozen=True, slots=True)
class Auction:
    life_cycle: LifeCycle[Any]
    state: AuctionState
    desk: desk.Desk
    faults: tuple[OutageNoted, ...] = ()
    control: Control | None = None

    @property
    def under_control(self) -> UnderControl | None:
        if self.control is None:
            return None
        return UnderControl(self.life_cycle, cast(Controlled, self.state), self.control)

    def under(self, rules: Rules) -> Self:
        return replace(self, state=self.state.under(rules))


@record
class Telephoned:
    """A bid that the auctioneer enters for a caller. It stands only while the call does."""

    call_id: str
    operator: str
    command: object


class LifeCycles:
    """The auction types that a server or a verifier knows."""

    def __init__(self, life_cycles: Iterable[LifeCycle[Any]]) -> None:
        self._by_name = {each.name: each for each in life_cycles}
        own = (shape for each in self for shape in each.event_shapes)
        self.events = EventReader([*get_args(SharedEvent | desk.DeskEvent | ControlEvent), *own])

    def __iter__(self) -> Iterator[LifeCycle[Any]]:
        return iter(self._by_name.values())

    def __getitem__(self, name: str) -> LifeCycle[Any]:
        return self._by_name[name]

    def begun_by(self, event: object) -> LifeCycle[Any] | None:
        return next((each for each in self if isinstance(event, each.created)), None)

    def create(self, file: Filed, drawn_seed: str, now: datetime) -> Sequence[object]:
        """The first events of a new log, which is decided under the latest rules."""
        life_cycle = self[file.type]
        return life_cycle.create(file, drawn_seed, now, life_cycle.latest_rules())

    def apply(self, auction: Auction | None, event: object) -> Auction:
        """As the function `apply`, for a log that may not have begun."""
        if auction is None:
            if (life_cycle := self.begun_by(event)) is None:
                raise TypeError("a log begins with the creation of its auction")
            auction = Auction(life_cycle, life_cycle.begin(event), desk.Desk())
            check_known(life_cycle, auction.state.rules)
            return auction
        return apply(auction, event)


def check_known(life_cycle: LifeCycle[Any], rules: Rules) -> None:
    if rules.revision > life_cycle.revision:
        detail = f"Revision {rules.revision} of the {life_cycle.name} rules needs a newer Clockfall."
        raise Refusal("newer_format", detail, kind="unavailable")


def of_type(state: AuctionState, shape: type[State]) -> State:
    if not isinstance(state, shape):
        detail = f"That is for an auction of the type {shape.type!r}, and this one is {state.type!r}."
        raise Refusal("wrong_auction_type", detail, kind="not_found")
    return state


def rules_to_adopt(auction: Auction) -> AdoptRules | None:
    life_cycle = auction.life_cycle
    if life_cycle.never_ends and (latest := life_cycle.latest_rules()) != auction.state.rules:
        return AdoptRules(latest)
    return None


def decide(auction: Auction, command: object, now: datetime) -> list[object]:
    """The events that the command leads to, or a `Refusal`. `now` is when the command was received."""
    state = auction.state
    if isinstance(command, Refusal):  # A bid that could not be read is refused in its turn, and so recorded.
        raise command
    if isinstance(command, Telephoned):
        auction.desk.call(command.call_id, command.operator, now)
        return decide(auction, command.command, now)
    if isinstance(command, desk.DeskCommand):
        return [desk.decide(auction.desk, state, command, now)]
    if isinstance(command, AdoptRules):
        return [_adoption(auction, command.rules)]
    if isinstance(command, EstablishControl) and auction.control is None:
        return [establish(auction.life_cycle, command)]
    if controlled := auction.under_control:
        controlled.check_needs_no_approval(command)
        if isinstance(command, ControlCommand):
            return list(controlled.decide(command, now))
    elif isinstance(command, ControlCommand):
        raise not_controlled()
    if not isinstance(command, auction.life_cycle.commands):
        raise TypeError(f"{type(command).__name__} is not a command of the type {state.type}")
    if isinstance(command, Outage):
        return _outage(auction, command, now)
    if isinstance(command, Tick) and issubclass(Suspended, auction.life_cycle.events):
        suspended = suspension_for(auction.faults, state.deadline, now)
        if suspended:
            return [suspended]
    return list(auction.life_cycle.decide(state, command, now))


def _outage(auction: Auction, outage: Outage, now: datetime) -> list[object]:
    due, noted = auction.state.deadline, OutageNoted(outage.down_at, now, outage.cause)
    if not stopped_the_service(outage):
        return [noted] if due and due.closes_window else []
    events = list(auction.life_cycle.decide(auction.state, outage, now))
    return [noted, *events] if due and (due.closes_window or due.at <= now) else events


def _adoption(auction: Auction, rules: Rules) -> RulesAdopted:
    if not auction.life_cycle.never_ends:
        raise Refusal("rules_are_fixed", "An auction keeps the rules under which it was created.")
    if rules.revision < auction.state.rules.revision:
        raise Refusal("rules_are_fixed", "A log cannot go back to an earlier revision of the rules.")
    return RulesAdopted(rules)


def apply(auction: Auction, event: object) -> Auction:
    life_cycle = auction.life_cycle
    if isinstance(event, life_cycle.events):
        is_outage = isinstance(event, OutageNoted)
        is_lesser_fault = isinstance(event, OutageNoted) and not stopped_the_service(event)
        state = auction.state if is_lesser_fault else life_cycle.apply(auction.state, event)
        faults = unanswered(auction.faults, event, state.deadline) if auction.faults or is_outage else ()
        if (control := auction.control) and not is_receipted(event):
            control = control.moved_on(cast(Controlled, auction.state), cast(Controlled, state))
        return Auction(life_cycle, state, auction.desk, faults, control)
    if isinstance(event, ForTheRecord):
        return auction
    if isinstance(event, desk.DeskEvent):
        return replace(auction, desk=desk.apply(auction.desk, event))
    if isinstance(event, ControlEstablished):
        return replace(auction, control=Control(event))
    if isinstance(event, LaterEvent) and auction.control:
        return replace(auction, control=auction.control.after(event))
    if isinstance(event, RulesAdopted):
        check_known(life_cycle, event.rules)
        return auction.under(event.rules)
    raise TypeError(f"{type(event).__name__} is not an event of the type {life_cycle.name}")
