"""CSV and TSV files, in the encodings that Excel and Windows save."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from app.sheets.grid import EXCEL_ROWS, MOST_CELLS, Grid, NumberedRow, too_many, unreadable
from app.sheets.other_files import other_text

_DELIMITERS = ",;\t|"
_SAMPLE_BYTES = 2**16
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF_8_PAIR = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2\x80[\x80-\xbf]")
# No Western European word has four such bytes running, and other scripts have little else.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_BINARY = "it is not xlsx, xls or ods, and it holds zero bytes, which CSV and TSV do not"
_ADVICE = "Save it as CSV UTF-8 or as xlsx"


def text_grids(data: bytes) -> list[Grid]:
    """One for each delimiter that the file holds. The right one is that under which a header appears."""
    if data.startswith(b"%PDF"):
        raise unreadable("it is a PDF. Give the spreadsheet that it was printed from")
    text, notes = _decoded(data)
    if cause := other_text(text):
        raise unreadable(cause)
    text = text.rstrip("\x1a\0")
    if not text.strip():
        raise unreadable("it is empty")
    if "\0" in text:
        raise unreadable(_BINARY)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > EXCEL_ROWS:
        raise too_many(EXCEL_ROWS, "lines")
    counts = {delimiter: text.count(delimiter) for delimiter in _DELIMITERS}
    if max(counts.values()) > MOST_CELLS:
        raise too_many(MOST_CELLS, "cells")
    found = [delimiter for delimiter, count in counts.items() if count or delimiter == ","]
    return [Grid(partial(_rows, text, delimiter), delimiter=delimiter, notes=notes) for delimiter in found]


def _rows(text: str, delimiter: str) -> Iterator[NumberedRow]:
    if '" ' in text:
        text = re.sub(rf'(?<=[^"{delimiter}\n])" ++(?=[{delimiter}\n]|\Z)', '"', text)
    # Strict, because a quote that is never closed would otherwise swallow the rows after it.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error:
        cause = f'row {number + 1} has a quotation mark (") out of place, or a cell that is far too long'
        raise unreadable(cause) from None


def _decoded(data: bytes) -> tuple[str, tuple[str, ...]]:
    if encoding := _marked_encoding(data):
        try:
            return data.decode(encoding), ()
        except UnicodeDecodeError as error:
            raise unreadable(f"it is not valid {error.encoding.upper()} text. {_ADVICE}") from None
    with suppress(UnicodeDecodeError):
        return data.decode(), ()
    if b"\0" in data:
        raise unreadable(_BINARY)
    if _UTF_8_PAIR.search(data):
        raise unreadable(f"it mixes UTF-8 with another encoding. {_ADVICE}")
    if odd := _NOT_WESTERN.search(data):
        from charset_normalizer import from_bytes

        likely = from_bytes(data[max(0, odd.start() - _SAMPLE_BYTES) : odd.end() + _SAMPLE_BYTES]).best()
        hint = f" (it may be {likely.encoding})" if likely else ""
        raise unreadable(f"its encoding is not UTF-8, UTF-16 or Windows-1252{hint}. {_ADVICE}")
    return data.decode("cp1252"), ("The file was read as Windows-1252. Check any accented letters.",)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without its mark, UTF-16 still shows: every other byte of Latin text is zero.
    head = data[:1024]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 3 and head[1 - offset :: 2].count(0) <= len(head) // 50:
            return encoding
    return None
