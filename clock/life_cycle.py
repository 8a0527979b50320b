"""What the runner, store and verifier need of any log: an auction, prequalification or the register."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, ClassVar, NamedTuple, Protocol

from clock.desk import Roll
from clock.events import Deadline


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


class Life(Roll, Protocol):
    """The state that a log's events lead to."""

    type: ClassVar[str]

    @property
    def created(self) -> Creation: ...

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


class LifeCycle(NamedTuple):
    created: type
    create: Callable[[Any, str, datetime], list[object]]
    begin: Callable[[Any], Life]
    decide: Callable[[Any, object, datetime], list[object]]
    apply: Callable[[Any, object], Life]
    # The auctioneer's, by name.
    actions: Mapping[str, type]
    # For the verifier: the file behind the first event, and the command behind each later one.
    file_of: Callable[[Any], Filed]
    cause_of: Callable[[object], object | None]


def one_event(
    creation: Callable[[Any, str, datetime], object],
) -> Callable[[Any, str, datetime], list[object]]:
    return lambda file, drawn_seed, now: [creation(file, drawn_seed, now)]
