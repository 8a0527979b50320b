"""Pickling a great many records. The plain way is slow, and both ends hold a second copy until it is over."""

import io
import pickle
from dataclasses import fields
from functools import cache
from itertools import chain
from typing import Any

_RECORDS_IN_A_SLICE = 500


class RecordPickler(pickle.Pickler):
    """What it writes is read by `pickle.load`."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _Sliced):
            starts = range(0, len(value.items), _RECORDS_IN_A_SLICE)
            return _joined, ([_pickled(value.items[at : at + _RECORDS_IN_A_SLICE]) for at in starts],)
        if (names := _field_names(value.__class__)) is None:
            return NotImplemented
        parts = [getattr(value, name) for name in names]
        return type(value), tuple([_Sliced(part) if _is_long(part) else part for part in parts])


class _Sliced:
    def __init__(self, items: tuple[object, ...]) -> None:
        self.items = items


def _is_long(part: object) -> bool:
    return type(part) is tuple and len(part) > _RECORDS_IN_A_SLICE


@cache
def _field_names(kind: Any) -> tuple[str, ...] | None:
    """None unless it is a record that can be made again from its fields in order."""
    if "__pydantic_config__" not in vars(kind) or any(each.kw_only for each in fields(kind)):
        return None
    return tuple(each.name for each in fields(kind))


def _pickled(value: object) -> bytes:
    RecordPickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


def _joined(slices: list[bytes]) -> tuple[object, ...]:
    slices.reverse()
    return tuple(chain.from_iterable(pickle.loads(slices.pop()) for _ in range(len(slices))))
