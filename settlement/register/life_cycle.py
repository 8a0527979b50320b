"""The register as a log like an auction's. Each command is logged before its effects, so it verifies."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime
from typing import ClassVar, NamedTuple, Self, assert_never

from clearing.documents import Document
from clock.events import Outage, Tick
from clock.life_cycle import LifeCycle
from clock.moments import Moment
from clock.rules import Rules
from clock.stored_events import event, stored_as
from clock.upcasts import under_the_first_rules
from settlement.register import commands, state
from settlement.register.apply import apply
from settlement.register.events import AgreementsCreated, Effect, PeriodRun
from settlement.revisions import CORRECTIONS

REGISTER_ID = "register"


class RegisterFile(NamedTuple):
    type: str = "register"
    id: str = REGISTER_ID
    name: str = "Register of agreements"


@event("register.opened", 2, [under_the_first_rules])
class Opened:
    id: str
    name: str
    note: str | None
    mock: bool
    # Nothing is drawn by lot here, but every log commits to a seed.
    lottery_seed: str
    at: Moment
    rules: Rules


@event("register.instructed")
class Instructed:
    command: str
    given: Document
    at: Moment
    # The kinds of event that follow it.
    led_to: tuple[str, ...]


@event("register.requested", receipted=True)
class Requested(Instructed):
    company: str


@dataclass(frozen=True, slots=True)
class KeptRegister:
    type: ClassVar[str] = "register"
    status: ClassVar[str] = "open"
    deadline: ClassVar[None] = None
    is_final: ClassVar[bool] = False
    sealed: ClassVar[bool] = False

    created: Opened
    # When the latest command was received, which dates its effects.
    at: datetime
    register: state.Register

    @property
    def rules(self) -> Rules:
        return self.register.rules

    def under(self, rules: Rules) -> Self:
        return replace(self, register=replace(self.register, rules=rules))

    @property
    def size(self) -> int:
        return len(self.register.units)

    @property
    def companies(self) -> Collection[str]:
        qualifications = (each for unit in self.register.units for each in unit.qualifications)
        holders = {holder.provider for each in qualifications for holder in each.holders}
        return (
            holders | set(self.register.providers.entries) | {each.provider for each in self.register.credit}
        )

    def admits(self, company: str) -> bool:
        """Any company may be party to a transfer."""
        return True


Command = commands.Give | Tick | Outage
Event = Instructed | Requested | Effect


def _decide(kept: KeptRegister, command: Command, now: datetime) -> list[Event]:
    match command:
        case commands.Give():
            return _logged_with_effects(kept, command, now)
        case Tick() | Outage():
            return []
        case _:
            assert_never(command)


def _logged_with_effects(kept: KeptRegister, command: commands.Give, now: datetime) -> list[Event]:
    # Two servers' stamps can cross, and reading as at a date needs the entries in order.
    at = max(now, kept.at)
    effects = commands.decide(kept.register, command, at)
    logged = command.command, command.given, at, tuple(dict.fromkeys(stored_as(e).name for e in effects))
    return [Instructed(*logged) if command.company is None else Requested(*logged, command.company), *effects]


def _apply(kept: KeptRegister, happened: Event) -> KeptRegister:
    if isinstance(happened, Instructed):
        return replace(kept, at=happened.at)
    return replace(kept, register=apply(kept.register, happened, kept.at))


def _cause_of(happened: Event) -> commands.Give | None:
    if not isinstance(happened, Instructed):
        return None
    return commands.Give(happened.command, getattr(happened, "company", None), happened.given)


def _occasion_of(_: KeptRegister, happened: object) -> str | None:
    if isinstance(happened, AgreementsCreated):
        return f"agreements of {happened.auction_id} entered"
    return f"{happened.period} run" if isinstance(happened, PeriodRun) else None


def _needs_no_auctioneer(happened: object) -> bool:
    """The server opens the register, and enters in it what its auctions and prequalifications lead to."""
    if isinstance(happened, Instructed):
        return (
            happened.command == "create-agreements"
            or commands.COMMANDS[happened.command].given_by == "server"
        )
    return isinstance(happened, Opened)


REGISTER = LifeCycle(
    state=KeptRegister,
    created=Opened,
    commands=Command,
    events=Event,
    create=lambda file, seed, now, rules: [Opened(REGISTER_ID, file.name, None, False, seed, now, rules)],
    begin=lambda opened: KeptRegister(opened, opened.at, state.Register(opened.rules)),
    decide=_decide,
    apply=_apply,
    actions={},
    corrections=CORRECTIONS,
    never_ends=True,
    file_of=lambda opened: RegisterFile(name=opened.name),
    cause_of=_cause_of,
    occasion_of=_occasion_of,
    needs_no_auctioneer=_needs_no_auctioneer,
)
