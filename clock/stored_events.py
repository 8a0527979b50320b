"""How an event is named and versioned, and the one place where a stored one is upcast and read."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar, dataclass_transform

from clearing.documents import Document, read, record
from clearing.refusal import Refusal
from clock.upcasts import Upcast

T = TypeVar("T")


class StoredAs(NamedTuple):
    name: str
    version: int
    # The first takes version 1 to version 2, and so on.
    upcasts: Sequence[Upcast]
    # It is a bidder's own event, with its `company`, and the bidder gets a signed receipt for it.
    receipted: bool


@dataclass_transform(frozen_default=True)
def event(
    name: str, version: int = 1, upcasts: Sequence[Upcast] = (), *, receipted: bool = False
) -> Callable[[type[T]], type[T]]:
    """A stored name never changes. To change the fields, raise the version and add an upcast."""
    if len(upcasts) != version - 1:
        raise AssertionError(f"{name} needs one upcast for each earlier version")

    def mark(cls: type[T]) -> type[T]:
        shape = record(cls)
        shape.__stored_as__ = StoredAs(name, version, upcasts, receipted)  # type: ignore[attr-defined]
        return shape

    return mark


def stored_as(event_or_shape: object) -> StoredAs:
    found: StoredAs = event_or_shape.__stored_as__  # type: ignore[attr-defined]
    return found


def is_receipted(event_or_shape: object) -> bool:
    return stored_as(event_or_shape).receipted


class EventReader:
    def __init__(self, shapes: Iterable[type]) -> None:
        self.shapes: dict[str, type] = {}
        for shape in shapes:
            if self.shapes.setdefault(name := stored_as(shape).name, shape) is not shape:
                raise AssertionError(f"two events are named {name}")

    def read(self, name: str, version: int, data: Document) -> object:
        """The event in today's shape, whichever version was stored."""
        shape = self.shapes.get(name)
        if shape is None or version not in range(1, stored_as(shape).version + 1):
            detail = f"The event {name!r}, version {version!r}, needs a newer Clockfall."
            raise Refusal("newer_format", detail, kind="unavailable")
        for upcast in stored_as(shape).upcasts[version - 1 :]:
            data = upcast(data)
        return read(shape, data, stored=True)
