"""What the comparisons of every auction type have in common."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, Protocol, TypeVar

from clearing.documents import record

T = TypeVar("T")
Fate = Literal["gained", "lost", "altered"]


@record
class Caution:
    code: str
    detail: str


class Comparison(Protocol):
    @property
    def type(self) -> str: ...

    @property
    def changes(self) -> Sequence[str]: ...

    @property
    def warnings(self) -> Sequence[Caution]: ...

    # Each of these two has its count of `winners`.
    @property
    def before(self) -> Any: ...

    @property
    def after(self) -> Any: ...

    # Each has an `id`, a `company`, its `change`, and its award `before` and `after`.
    @property
    def winners(self) -> Sequence[Any]: ...


# A label, the figure as it was, the what-if's, and the change.
ComparisonRow = tuple[str, str, str, str]


def comparison_row(
    label: str, before: int | None, after: int | None, text: Callable[[int], str]
) -> ComparisonRow:
    change = "" if before is None or after is None else "none"
    if before is not None and after is not None and before != after:
        change = ("+" if after > before else "-") + text(abs(after - before))
    return label, "none" if before is None else text(before), "none" if after is None else text(after), change


def differences(
    before: Mapping[tuple[str, str], T], after: Mapping[tuple[str, str], T]
) -> Iterator[tuple[str, str, Fate, T | None, T | None]]:
    """Each is keyed by ID and company. Those that gain an award come first, then those that lose one."""
    yield from ((*key, "gained", None, after[key]) for key in sorted(after.keys() - before.keys()))
    yield from ((*key, "lost", before[key], None) for key in sorted(before.keys() - after.keys()))
    for key in sorted(before.keys() & after.keys()):
        if before[key] != after[key]:
            yield (*key, "altered", before[key], after[key])
