"""A request's JSON, which may be hostile: it is counted first, and its long lists are never held whole."""

import json.decoder
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from app.files.json_outline import check_counts
from app.files.json_text import check_surrogates, object_of, parse_json, parse_with, scan_value
from app.limits import MESSAGE_BYTES

# Parsed whole, this much text takes a few tens of megabytes at the worst.
_LONG_CHARACTERS = 2**20
_SPACE = re.compile(r"[ \t\n\r]*")
# The standard library's own loops, which take a function for reading each value.
_read_object, _read_list = json.decoder.JSONObject, json.decoder.JSONArray  # type: ignore[attr-defined]


class Rows(Sequence[Any]):
    """A list whose items are parsed again as each is wanted, so validation can stop at the wrong ones."""

    def __init__(self, text: str, starts: list[int]) -> None:
        self._text, self._starts = text, starts

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Any) -> Any:
        return scan_value(self._text, self._starts[index])[0]

    def __iter__(self) -> Iterator[Any]:
        return (scan_value(self._text, start)[0] for start in self._starts)

    def __repr__(self) -> str:
        return "[...]"


def parse_request(text: str) -> Any:
    """As `parse_json`, but a long list at the top of the document comes as `Rows`."""
    if len(text) <= MESSAGE_BYTES:
        return parse_json(text)
    check_counts(text)
    return parse_with(_by_rows, text) if len(text) > _LONG_CHARACTERS else parse_json(text)


def read_request(read: Callable[[object], object], text: str) -> Any:
    return read(parse_request(text))


def read_for_company(read: Callable[[str, Any], object], company: str, text: str) -> object:
    return read(company, parse_request(text))


def read_shaped(
    shape: type,
    read: Callable[[Any, object], object],
    command: Callable[[str, Any], object],
    company: str,
    document: object,
) -> object:
    return command(company, read(shape, document))


def _by_rows(text: str) -> object:
    start = _past_space(text, 0)
    try:
        if text.startswith("{", start):
            document, end = _read_object((text, start + 1), True, _value, None, object_of)
            check_surrogates(list(document), text, start, end)
        else:
            document, end = _value(text, start)
    except StopIteration as stop:
        raise json.JSONDecodeError("Expecting value", text, stop.value) from None
    if (end := _past_space(text, end)) < len(text):
        raise json.JSONDecodeError("Extra data", text, end)
    return document


def _value(text: str, start: int) -> tuple[object, int]:
    if not text.startswith("[", start):
        return _checked(text, start)
    starts, end = _read_list((text, start + 1), lambda _, at: (at, _checked(text, at)[1]))
    rows = Rows(text, starts)
    return rows if starts and end - start > _LONG_CHARACTERS else list(rows), end


def _checked(text: str, start: int) -> tuple[object, int]:
    value, end = scan_value(text, start)
    check_surrogates(value, text, start, end)
    return value, end


def _past_space(text: str, start: int) -> int:
    return found.end() if (found := _SPACE.match(text, start)) else start
