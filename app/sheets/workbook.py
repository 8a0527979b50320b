"""xlsx, xls and ods files.

calamine lays a worksheet out as a full rectangle, and aborts its process if it cannot have the memory. A
file of 2 KB with two cells far apart can ask for gigabytes. So it runs in a process of its own, with limits.
"""

import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path

from app.files.json_text import too_large
from app.limits import UPLOAD_BYTES
from app.sheets.grid import EXCEL_DIGITS, MOST_CELLS, Cell, Grid, NumberedRow, too_many, unreadable
from clearing.refusal import Refusal

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
_UNPACKER = Path(__file__).with_name("unpack.py")
_MOST_MEMORY_BYTES = 2**30
_MOST_TIME_S = 30
_TOO_MANY_CELLS = (b"PastCellLimit", b"Cell limit exceeded", b"memory allocation", b"MemoryError")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def workbook_grids(data: bytes) -> list[Grid]:
    """One for each worksheet that is not hidden."""
    limits = map(str, (UPLOAD_BYTES, MOST_CELLS, _MOST_MEMORY_BYTES))
    # -P keeps this folder's modules from standing in for the standard library's.
    command = [sys.executable, "-P", str(_UNPACKER), *limits]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_TIME_S, check=False)
    except subprocess.TimeoutExpired:
        detail = f"The limit for opening a workbook is {_MOST_TIME_S} seconds, and this took longer."
        raise Refusal("limit_exceeded", detail, kind="too_large") from None
    if done.returncode:
        raise _refusal(done.stderr)
    worksheets: list[tuple[str, list[str]]] = []
    for line in done.stdout.decode().splitlines():
        if line.startswith('"'):
            worksheets.append((json.loads(line), []))
        else:
            worksheets[-1][1].append(line)
    return [Grid(partial(_rows, lines), worksheet=name) for name, lines in worksheets]


def _refusal(complaint: bytes) -> Refusal:
    if b"PastUnzippedLimit" in complaint:
        return too_large(UPLOAD_BYTES, "a workbook once unzipped")
    if any(sign in complaint for sign in _TOO_MANY_CELLS):
        return too_many(MOST_CELLS, "cells, counting the empty ones above and left of the last")
    if b"PasswordError" in complaint:
        return unreadable("it has a password. Save a copy without one")
    return unreadable("it is damaged, or is not an xlsx, xls or ods workbook")


def _shown_number(text: str) -> Decimal:
    return Decimal(f"{float(text):.{EXCEL_DIGITS}g}")


def _moment(tagged: dict[str, str]) -> datetime:
    return datetime.fromisoformat(tagged["at"])


_DECODER = json.JSONDecoder(
    parse_float=_shown_number, parse_int=Decimal, parse_constant=str, object_hook=_moment
)


def _rows(lines: Sequence[str]) -> Iterator[NumberedRow]:
    for line in lines:
        number, _, listed = line.partition(" ")
        cells: list[Cell] = _DECODER.decode(listed)
        yield int(number), cells
