"""Measuring JSON from its brackets and commas alone, before any of it is parsed."""

from collections.abc import Iterator

from app.limits import JSON_DEPTH
from clearing.refusal import Refusal

MOST_ITEMS = 100_000
MOST_KEYS = 10_000
# The densest valid request of 64 MB has fewer.
MOST_VALUES = 10_000_000

_CHUNK_CHARACTERS = 2**16
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{},"'))
_COMMA, _LIST, _OBJECT = b",[{"


class TooManyItems(Refusal):
    def __init__(self) -> None:
        super().__init__(
            "limit_exceeded", f"The limit for a list is {MOST_ITEMS:,} items, and this has more."
        )


def check_depth(text: str) -> None:
    if text.count("[") + text.count("{") <= JSON_DEPTH:
        return
    depth = 0
    for marks in _outline(text):
        for mark in marks.replace(b",", b""):
            depth += 1 if mark in (_LIST, _OBJECT) else -1
            if depth > JSON_DEPTH:
                raise _too_deep()


def check_counts(text: str) -> None:
    """Checks the depth too. Brackets that do not match are left for the parser, which says where."""
    outer: list[tuple[int, int]] = []
    opened_by, room, values = _LIST, MOST_ITEMS, 0
    for marks in _outline(text):
        for mark in marks:
            if mark == _COMMA:
                if not (room := room - 1):
                    raise TooManyItems() if opened_by == _LIST else _too_many(MOST_KEYS, "an object", "keys")
            elif mark in (_LIST, _OBJECT):
                outer.append((opened_by, room))
                opened_by, room = mark, MOST_ITEMS if mark == _LIST else MOST_KEYS
                if len(outer) > JSON_DEPTH:
                    raise _too_deep()
            elif outer:
                opened_by, room = outer.pop()
            else:
                return
        if (values := values + sum(map(marks.count, b",[{"))) > MOST_VALUES:
            raise _too_many(MOST_VALUES, "a request", "values")


def _outline(text: str) -> Iterator[bytes]:
    """The brackets and commas that are outside strings. It goes in chunks, so that other threads can run."""
    escape, in_string = b"", 0
    for start in range(0, len(text), _CHUNK_CHARACTERS):
        chunk = escape + text[start : start + _CHUNK_CHARACTERS].encode("ascii", "replace")
        chunk = chunk.replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if chunk.endswith(b"\\") else b""
        pieces = chunk.translate(None, _NOT_MARKS).replace(b'""', b"").split(b'"')
        yield b"".join(pieces[in_string::2])
        in_string = (in_string + len(pieces) - 1) % 2


def _too_deep() -> Refusal:
    return Refusal("limit_exceeded", f"The JSON is nested past the limit of {JSON_DEPTH} levels.")


def _too_many(most: int, whole: str, things: str) -> Refusal:
    return Refusal("limit_exceeded", f"The limit for {whole} is {most:,} {things}, and this has more.")
