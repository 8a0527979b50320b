"""An upload of several files, or of a file and a document that goes with it, as multipart/form-data."""

from typing import NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import MultipartParseError
from python_multipart.multipart import parse_options_header

from clearing.documents import Document
from clearing.refusal import Refusal, quoted

_FORM = "multipart/form-data"
_MOST_PARTS = 50
FILE: Document = {"type": "string", "format": "binary"}


class Part(NamedTuple):
    name: str
    file_name: str
    content: bytes


def takes_a_file_or_parts(**parts: Document) -> Document:
    form = {"type": "object", "properties": parts, "required": ["file"]}
    content = {"application/octet-stream": {"schema": FILE}, _FORM: {"schema": form}}
    return {"requestBody": {"required": True, "content": content}}


def parts_of(body: bytes, content_type: str | None, *others: str) -> list[Part]:
    """Those named "file", of which there is at least one, and any of `others`. A plain body is one file."""
    media_type, options = parse_options_header(content_type)
    if media_type.decode(errors="replace") != _FORM:
        return [Part("file", "", body)]
    try:
        parts = _Form(options[b"boundary"]).read(body)
    except (KeyError, ValueError, MultipartParseError):
        raise Refusal("unreadable_file", f"The body is not whole and sound {_FORM}.") from None
    for part in parts:
        if part.name not in ("file", *others):
            raise Refusal("unknown_key", f"Unknown part {quoted(part.name)}.")
    if all(part.name != "file" for part in parts):
        raise Refusal("missing_key", "The part 'file' is missing.")
    return parts


class _Form:
    """Starlette's reader would put a large part in a temporary file."""

    def __init__(self, boundary: bytes) -> None:
        self._boundary = boundary
        self._parts: list[Part] = []
        self._header, self._value, self._content = bytearray(), bytearray(), bytearray()
        self._named: dict[bytes, bytes] = {}
        self._ended = False

    def read(self, body: bytes) -> list[Part]:
        parser = MultipartParser(
            self._boundary,
            {
                "on_header_field": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_value": lambda data, start, end: self._value.extend(data[start:end]),
                "on_part_data": lambda data, start, end: self._content.extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        )
        parser.write(body)
        if not self._ended:
            raise ValueError("the last boundary is missing")
        return self._parts

    def _end_header(self) -> None:
        if self._header.lower() == b"content-disposition":
            _, self._named = parse_options_header(bytes(self._value))
        self._header.clear()
        self._value.clear()

    def _end_part(self) -> None:
        if len(self._parts) == _MOST_PARTS:
            raise Refusal(
                "limit_exceeded", f"The limit for an upload is {_MOST_PARTS} parts.", kind="too_large"
            )
        name, file_name = (
            self._named.get(key, b"").decode(errors="replace") for key in (b"name", b"filename")
        )
        self._parts.append(Part(name, file_name, bytes(self._content)))
        self._content, self._named = bytearray(), {}

    def _end(self) -> None:
        self._ended = True
