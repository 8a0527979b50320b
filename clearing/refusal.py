"""Saying no: a stable code, a sentence that someone can act on, and the rule behind it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "invalid", "conflict", "not_found", "forbidden", "unauthenticated", "too_large", "too_fast", "unavailable"
]

MOST_FAULTS_LISTED = 100
# Finding a fault takes time and memory, so a check of a request stops at this many.
MOST_FAULTS_SOUGHT = 200
_MOST_FAULTS_IN_DETAIL = 3


@dataclass(frozen=True, slots=True)
class Fault:
    """One of the things wrong with a request or a file."""

    where: str
    code: str
    detail: str
    rule: str | None = None


class Refusal(Exception):
    def __init__(
        self,
        code: str,
        detail: str,
        rule: str | None = None,
        *,
        kind: Kind = "invalid",
        faults: Sequence[Fault] = (),
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.rule = rule
        self.kind: Kind = kind
        self.faults = tuple(faults[:MOST_FAULTS_LISTED])
        self.fault_count = len(faults)

    def __reduce__(self) -> tuple[object, ...]:
        """An exception is otherwise unpickled by calling its class with only its message."""
        return Exception.__new__, (type(self), self.detail), vars(self)

    def at(self, where: str) -> Fault:
        return Fault(where, self.code, self.detail, self.rule)


def refuse_all(faults: Sequence[Fault], kind: Kind = "invalid") -> Refusal:
    """One refusal for several faults, under the first one's code and rule."""
    detail = " ".join(fault.detail for fault in faults[:_MOST_FAULTS_IN_DETAIL])
    if len(faults) > _MOST_FAULTS_IN_DETAIL:
        detail += f" There are {len(faults):,} faults in all."
    return Refusal(faults[0].code, detail, faults[0].rule, kind=kind, faults=faults)


def stop_if_many(faults: Sequence[Fault], kind: Kind = "invalid") -> None:
    """For a loop that collects faults: refuses as soon as there are as many as are sought."""
    if len(faults) >= MOST_FAULTS_SOUGHT:
        first = refuse_all(faults)
        detail = f"{first.detail} Checking stopped there, so there may be more."
        raise Refusal(first.code, detail, first.rule, kind=kind, faults=faults) from None


def quoted(value: object) -> str:
    """Someone's input, made short and printable enough to stand in a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def one_of(names: Iterable[str]) -> str:
    """The choices that a refusal offers, as in "a", "b" or "c"."""
    *others, last = (f'"{name}"' for name in names)
    return f"{', '.join(others)} or {last}" if others else last
