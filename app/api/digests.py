"""The digest by which a retry is known to be the same request."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from clearing.documents import write
from clearing.signed import canonical, sha256

_ITEMS_IN_A_SLICE = 500


def digest(command: object) -> str:
    return sha256(type(command).__name__ + canonical(write(command)))


def digest_in_slices(command: Any) -> str:
    """The same digest. Written whole, a long list would fill the memory and hold the interpreter."""
    found = hashlib.sha256(type(command).__name__.encode())
    for piece in _pieces(command):
        found.update(piece.encode())
    return found.hexdigest()


def _pieces(command: Any) -> Iterator[str]:
    values = {each.name: getattr(command, each.name) for each in fields(command)}
    lists = {name: value for name, value in values.items() if isinstance(value, tuple)}
    bare = replace(command, **dict.fromkeys(lists, ()))
    document = write(bare)
    if not lists or not lists.keys() <= document.keys():
        yield canonical(write(command))
        return
    for place, key in enumerate(sorted(document)):
        yield f"{',' if place else '{'}{canonical(key)}:"
        if key not in lists:
            yield canonical(document[key])
            continue
        yield "["
        for start in range(0, len(lists[key]), _ITEMS_IN_A_SLICE):
            part = write(replace(bare, **{key: lists[key][start : start + _ITEMS_IN_A_SLICE]}))
            yield ("," if start else "") + canonical(part[key])[1:-1]
        yield "]"
    yield "}"
