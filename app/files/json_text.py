"""JSON as people save it, read exactly: no number passes through a float, and no key is silently dropped."""

import json
import re
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

from app.files.json_outline import check_depth
from app.limits import UPLOAD_BYTES
from clearing.refusal import Refusal, quoted

_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_LONGEST_NUMBER = 100


def too_large(limit_bytes: int, what: str) -> Refusal:
    limit = f"{limit_bytes // 2**20} MB" if limit_bytes >= 2**20 else f"{limit_bytes // 2**10} KB"
    return Refusal(
        "limit_exceeded", f"The limit for {what} is {limit}, and this is larger.", kind="too_large"
    )


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(UPLOAD_BYTES + 1)
    except OSError as error:
        raise Refusal("unreadable_file", f"Cannot read the file: {error.strerror}.") from None
    if len(data) > UPLOAD_BYTES:
        raise too_large(UPLOAD_BYTES, "a file")
    return data


def is_json(data: bytes) -> bool:
    """As against a sheet. Byte-order marks, white space and the zeros of UTF-16 may come first."""
    return data[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"["))


def parse_json(data: bytes | str) -> Any:
    text = data if isinstance(data, str) else decoded(data)
    check_depth(text)
    return parse_with(_whole, text)


def parse_with(parse: Callable[[str], object], text: str) -> Any:
    """Turns the complaints of `parse` into refusals."""
    if not text or text.isspace():
        raise _malformed("it is empty")
    try:
        return parse(text)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").lower()
        raise _malformed(f"{cause} at line {error.lineno}, column {error.colno}") from None
    except UnicodeEncodeError:
        raise _malformed("it holds half of a Unicode surrogate pair") from None


def _whole(text: str) -> object:
    document = _DECODER.decode(text)
    check_surrogates(document, text, 0, len(text))
    return document


def check_surrogates(value: object, text: str, start: int, end: int) -> None:
    """`value` was parsed from that part of the text."""
    if _SURROGATE_ESCAPE.search(text, start, end):
        json.dumps(value, ensure_ascii=False, default=str).encode()


def _malformed(cause: str) -> Refusal:
    return Refusal("malformed_json", f"This is not valid JSON: {cause}.")


def decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8" if data[:2] == b'{"' else json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise _malformed(f"byte {error.start:,} is not UTF-8 or UTF-16 text. Save it as UTF-8") from None


def object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise Refusal(
                    "repeated_key", f"The key {quoted(key)} is given twice in one object. Keep one."
                )
            seen.add(key)
    return document


def _short(number: str) -> str:
    if len(number) > _LONGEST_NUMBER or len(number.lower().partition("e")[2]) > 5:
        raise _malformed(f"the number {quoted(number)} is too long")
    return number


def _constant(name: str) -> NoReturn:
    raise _malformed(f"{name} is not a number")


_DECODER = json.JSONDecoder(
    object_pairs_hook=object_of,
    parse_float=lambda number: Decimal(_short(number)),
    parse_int=lambda number: int(_short(number)),
    parse_constant=_constant,
)
# The value that starts at an index, and the index after it.
scan_value: Callable[[str, int], tuple[Any, int]] = _DECODER.scan_once  # type: ignore[attr-defined]
