"""What the runner, store and verifier need of any log: an auction, prequalification or the register."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from types import UnionType
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar, get_args

from clearing.corrections import FIRST_REVISION, Correction
from clearing.documents import Document
from clearing.groups import Group
from clock.desk import Roll
from clock.events import Deadline
from clock.rules import Rules
from clock.working_days import latest_calendar


class Filed(Protocol):
    """What a log is created from."""

    @property
    def type(self) -> str: ...

    @property
    def id(self) -> str | None: ...


class Creation(Protocol):
    """A log's first event."""

    @property
    def id(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def note(self) -> str | None: ...

    @property
    def mock(self) -> bool: ...

    @property
    def lottery_seed(self) -> str: ...

    @property
    def rules(self) -> Rules: ...


class AuctionState(Roll, Protocol):
    """The state that a log's events lead to."""

    type: ClassVar[str]

    @property
    def created(self) -> Creation: ...

    @property
    def rules(self) -> Rules: ...

    def under(self, rules: Rules) -> Self:
        """The same state, with what comes next decided under these rules."""

    @property
    def status(self) -> str: ...

    @property
    def deadline(self) -> Deadline | None: ...

    @property
    def is_final(self) -> bool: ...

    @property
    def sealed(self) -> bool: ...

    @property
    def size(self) -> int: ...


State = TypeVar("State", bound=AuctionState)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class LifeCycle(Generic[State]):
    """An auction type's rules, as pure functions."""

    state: type[State]
    # The first event, and the unions of what `decide` and `apply` take.
    created: type
    commands: UnionType
    events: UnionType
    create: Callable[[Any, str, datetime, Rules], Sequence[object]]
    begin: Callable[[Any], State]
    decide: Callable[[State, Any, datetime], Sequence[object]]
    apply: Callable[[State, Any], State]
    # The auctioneer's commands, by name.
    actions: Mapping[str, type]
    # Every correction to these rules, the oldest first.
    corrections: Sequence[Correction] = ()
    # Such a log takes up new rules as they come. Any other keeps those under which it was created.
    never_ends: bool = False

    # For the verifier: the file behind the first event, and the command behind each later one.
    file_of: Callable[[Any], Filed]
    cause_of: Callable[[Any], object | None]
    # The events that `verify` counts under its checks of those names.
    announcements: tuple[type, ...] = ()
    results: tuple[type, ...] = ()
    # The events that void every bid before them, or with a `round`, every bid since that round opened.
    voids_bids: tuple[type, ...] = ()
    # What the commitment that follows an event is for, if one must. It is signed, so it is never reworded.
    occasion_of: Callable[[State, object], str | None] = lambda state, event: None
    # Whether the server may lead to this event unasked, other than by the passing of time.
    needs_no_auctioneer: Callable[[object], bool] = lambda event: False
    # The announcements and results that are public, for a type that signs them.
    publication: Callable[[State], Document] | None = None
    # For a type that can be put under two-person control, the actions that then need approval.
    approved_actions: Callable[[State], Collection[str]] | None = None
    # For a type whose log holds its own bidding groups. In any other, a group acts for one company at a time.
    groups_of: Callable[[State], Sequence[Group]] | None = None

    def __post_init__(self) -> None:
        if [each.revision for each in self.corrections] != [*range(FIRST_REVISION + 1, self.revision + 1)]:
            raise AssertionError("each correction takes the next revision")

    @property
    def name(self) -> str:
        return self.state.type

    @property
    def event_shapes(self) -> tuple[type, ...]:
        return (self.created, *get_args(self.events))

    @property
    def revision(self) -> int:
        return FIRST_REVISION + len(self.corrections)

    def latest_rules(self) -> Rules:
        return Rules(self.revision, latest_calendar())


def one_event(
    creation: Callable[[Any, str, datetime, Rules], object],
) -> Callable[[Any, str, datetime, Rules], list[object]]:
    return lambda file, drawn_seed, now, rules: [creation(file, drawn_seed, now, rules)]
