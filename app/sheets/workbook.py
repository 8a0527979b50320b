"""xlsx, xls and ods files.

calamine lays a worksheet out as a full rectangle, and aborts its process if it cannot have the memory. A
file of 2 KB with two cells far apart can ask for gigabytes. So it runs in a process of its own, with limits.
"""

import json
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from app.files.child_process import child_environment, module_command
from app.files.json_text import too_large
from app.limits import UPLOAD_BYTES
from app.sheets.grid import (
    EXCEL_DIGITS,
    MOST_CELLS,
    Cell,
    Covered,
    Grid,
    NumberedRow,
    Remarks,
    Unknown,
    shown,
    too_many,
    unreadable,
)
from app.sheets.number_formats import Formatted, formatted_number, formatted_text
from app.sheets.other_files import other_workbook
from app.sheets.unpack import VISIBLE_DONE
from clearing.refusal import Refusal, quoted

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
_MOST_MEMORY_BYTES = 2**30
_MOST_TIME_S = 30
_TOO_MANY_CELLS = (b"PastCellLimit", b"Cell limit exceeded", b"memory allocation", b"MemoryError")
# LibreOffice keeps a script's zero when it merely opens and saves a file.
HOW_TO_RECALCULATE = (
    "open the file, recalculate it all (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
)
_UNCALCULATED = Unknown(
    "This formula has never been calculated, so the file does not hold its result. Type the value, or"
    f" {HOW_TO_RECALCULATE}."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def workbook_grids(data: bytes) -> list[Grid]:
    """One for each worksheet. A hidden one has only its first rows, or none if it could not be opened."""
    lines = iter(_unpacked(data))
    hidden_names = json.loads(next(lines))
    visible = list(_grids(iter(lines.__next__, VISIBLE_DONE), hidden=False))
    hidden = {grid.worksheet: grid for grid in _grids(lines, hidden=True)}
    return visible + [
        hidden.get(name) or Grid(partial(_rows, (), ()), name, hidden=True) for name in hidden_names
    ]


def _unpacked(data: bytes) -> list[str]:
    command = [
        *module_command("app.sheets.unpack"),
        *map(str, (UPLOAD_BYTES, MOST_CELLS, _MOST_MEMORY_BYTES)),
    ]
    try:
        done = subprocess.run(
            command,
            input=data,
            capture_output=True,
            timeout=_MOST_TIME_S,
            env=child_environment(),
            check=False,
        )
        output, complaint = done.stdout, done.stderr
    except subprocess.TimeoutExpired as late:
        output, complaint = late.stdout or b"", None
    lines = output[: output.rfind(b"\n") + 1].decode().splitlines()
    if VISIBLE_DONE not in lines:
        raise _refusal(data, complaint)
    return lines


def _refusal(data: bytes, complaint: bytes | None) -> Refusal:
    if complaint is None:
        detail = f"The limit for opening a workbook is {_MOST_TIME_S} seconds, and this took longer."
        return Refusal("limit_exceeded", detail, kind="too_large")
    if b"PastUnzippedLimit" in complaint:
        return too_large(UPLOAD_BYTES, "a workbook once unzipped")
    if any(sign in complaint for sign in _TOO_MANY_CELLS):
        return too_many(MOST_CELLS, "cells, counting the empty ones above and left of the last")
    return unreadable(other_workbook(data) or "it is damaged, or is not an xlsx, xls or ods workbook")


def _grids(lines: Iterable[str], *, hidden: bool) -> Iterator[Grid]:
    name, rows = "", list[str]()
    for line in lines:
        if line.startswith('"'):
            name, rows = json.loads(line), []
        elif line.startswith("{"):
            remarked = json.loads(line)
            codes = list(remarked.pop("formats"))
            yield Grid(partial(_rows, rows, codes), name, hidden=hidden, remarks=Remarks(**remarked))
        else:
            rows.append(line)


def _shown_number(text: str) -> Decimal:
    return Decimal(f"{float(text):.{EXCEL_DIGITS}g}")


def _tagged_cell(codes: Sequence[str], tagged: dict[str, Any]) -> Cell:
    if "f" in tagged:
        return _as_shown(tagged["v"], codes[int(tagged["f"])])
    if "at" in tagged:
        return datetime.fromisoformat(tagged["at"])
    return Covered(shown(tagged["covered"])) if "covered" in tagged else _UNCALCULATED


def _as_shown(value: str | Decimal, code: str) -> Cell:
    cell = formatted_text(value, code) if isinstance(value, str) else formatted_number(value, code)
    if isinstance(cell, Formatted):
        # Only a number below one can lose all its figures, as a zero does under #,###.
        is_blank = (not cell.section.has_figures or abs(cell.number) < 1) and not cell.text
    else:
        is_blank = not shown(cell).strip() and bool(shown(value).strip())
    if is_blank:
        detail = f"This holds {quoted(shown(value))}, but its format shows nothing."
        return Unknown(f"{detail} Clear the cell, or change its format.")
    return cell


def _rows(lines: Sequence[str], codes: Sequence[str]) -> Iterator[NumberedRow]:
    decoder = json.JSONDecoder(
        parse_float=_shown_number,
        parse_int=Decimal,
        parse_constant=str,
        object_hook=partial(_tagged_cell, codes),
    )
    for line in lines:
        number, _, listed = line.partition(" ")
        cells: list[Cell] = decoder.decode(listed)
        yield int(number), cells
