"""The register as a log like an auction's. Each command is logged before its effects, so it verifies."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import ClassVar, NamedTuple

from clearing.documents import Document
from clock.auction import LIFE_CYCLES
from clock.events import NAMES, Outage, Tick, event
from clock.life_cycle import LifeCycle
from clock.moments import Moment
from settlement.register import commands, state

REGISTER_ID = "register"


class RegisterFile(NamedTuple):
    type: str = "register"
    id: str = REGISTER_ID


@event("register.opened")
class Opened:
    id: str
    name: str
    note: str | None
    mock: bool
    # Nothing is drawn by lot here, but every log commits to a seed.
    lottery_seed: str
    at: Moment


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
    register: state.Register = field(default_factory=state.Register)

    @property
    def size(self) -> int:
        return len(self.register.units)

    @property
    def companies(self) -> Collection[str]:
        qualifications = (each for unit in self.register.units for each in unit.qualifications)
        return {holder.provider for each in qualifications for holder in each.holders}

    def admits(self, company: str) -> bool:
        """Any company may be party to a transfer."""
        return True


def _decide(kept: KeptRegister, command: object, now: datetime) -> list[object]:
    if isinstance(command, Tick | Outage):
        return []
    if not isinstance(command, commands.Give):
        raise TypeError(f"{type(command).__name__} is not a command of the register")
    # Two servers' stamps can cross, and reading as at a date needs the entries in order.
    at = max(now, kept.at)
    effects = commands.decide(kept.register, command, at)
    logged = command.command, command.given, at, tuple(dict.fromkeys(NAMES[type(e)][0] for e in effects))
    return [Instructed(*logged) if command.company is None else Requested(*logged, command.company), *effects]


def _apply(kept: KeptRegister, happened: object) -> KeptRegister:
    if isinstance(happened, Instructed):
        return replace(kept, at=happened.at)
    return replace(kept, register=state.apply(kept.register, happened, kept.at))


def _cause_of(happened: object) -> commands.Give | None:
    if not isinstance(happened, Instructed):
        return None
    return commands.Give(happened.command, getattr(happened, "company", None), happened.given)


LIFE_CYCLES["register"] = LifeCycle(
    created=Opened,
    create=lambda _, seed, now: [Opened(REGISTER_ID, "Register of agreements", None, False, seed, now)],
    begin=lambda opened: KeptRegister(opened, opened.at),
    decide=_decide,
    apply=_apply,
    actions={},
    file_of=lambda _: RegisterFile(),
    cause_of=_cause_of,
)
