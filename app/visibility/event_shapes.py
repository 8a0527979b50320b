"""The typed shape of each event's view and receipt, made from the event's record and its `EventView`."""

from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, NotRequired, get_type_hints

from pydantic.fields import FieldInfo
from typing_extensions import TypedDict

from app.proofs.receipts import ReceiptEnvelope
from app.shapes import shape_named
from app.store.entries import Channel
from app.visibility.event_views import EventView
from clearing.documents import Document, key_of
from clock.moments import Moment
from clock.stored_events import is_receipted, stored_as

SeenEvent = Annotated[Document, shape_named("Event")]


class SeenActor(TypedDict):
    id: str
    name: str
    role: str
    company: str | None


_PROVENANCE = {"by": str, "channel": Channel, "call_id": str | None}
_FOR_THE_MONITOR = {"sequence": int, "actor": SeenActor, "hash": str}


class _Field(NamedTuple):
    name: str
    annotation: Any


@cache
def _fields_by_key(shape: type) -> dict[str, _Field]:
    hints = get_type_hints(shape, include_extras=True)
    return {
        FieldInfo.from_annotation(hint).alias or key_of(name): _Field(name, hint)
        for name, hint in hints.items()
    }


@cache
def _by_outer_key(keys: str) -> dict[str, str]:
    grouped: dict[str, list[str]] = {}
    for key in keys.split():
        outer, _, inner = key.partition(".")
        grouped.setdefault(outer, []).extend([inner] if inner else [])
    return {outer: " ".join(inner) for outer, inner in grouped.items()}


def _typed_dict(name: str, annotations: dict[str, Any]) -> type:
    return TypedDict(name, annotations)  # type: ignore[no-any-return, operator]


def _annotations(name: str, shape: type, keys: str) -> dict[str, Any]:
    annotations = {}
    for key, inner in _by_outer_key(keys).items():
        whole, part_name = _fields_by_key(shape)[key].annotation, name + key.title()
        annotations[key] = _typed_dict(part_name, _annotations(part_name, whole, inner)) if inner else whole
    return annotations


def picked(record: Any, keys: str) -> dict[str, object]:
    """The values under these keys, as `view_shape` takes them."""
    fields, values = _fields_by_key(record.__class__), {}
    for key, inner in _by_outer_key(keys).items():
        value = getattr(record, fields[key].name)
        values[key] = picked(value, inner) if inner else value
    return values


def title_of(shape: type) -> str:
    return stored_as(shape).name.replace(".", "_").title().replace("_", "")


@cache
def view_shape(shape: type, view: EventView) -> type:
    """What only some of its audience get is not required."""
    name = f"{title_of(shape)}Event"
    for_some = _annotations(name, shape, f"{view.staff_fields} {view.sealed_fields}")
    for_some |= _PROVENANCE | _FOR_THE_MONITOR | ({"sealed": bool} if view.sealed_fields else {})
    envelope = {"type": Literal[stored_as(shape).name], "received_at": Moment}
    return _typed_dict(
        name,
        envelope
        | {key: NotRequired[annotation] for key, annotation in for_some.items()}
        | _annotations(name, shape, view.fields)
        | ({"receipt_id": NotRequired[str] if view.members_parts else str} if is_receipted(shape) else {}),
    )


@cache
def receipt_shape(shape: type) -> type:
    name = f"{title_of(shape)}Receipt"
    envelope = get_type_hints(ReceiptEnvelope, include_extras=True) | {"type": Literal[stored_as(shape).name]}
    return _typed_dict(name, envelope | _annotations(name, shape, " ".join(_fields_by_key(shape))))
