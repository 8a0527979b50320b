"""The program that `workbook.py` runs: a workbook on standard input, its rows on standard output.

It prints a worksheet's name as a JSON string, then each row that is not empty as its number and a JSON
list. It imports nothing of ours, so that it starts quickly.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# calamine reads an error such as #N/A, or a formula that was never calculated, as an empty cell. An empty
# price means "no bid", so these are turned into text first, which the column's reader then refuses.
_HIDDEN_FAULTS = (
    (re.compile(rb"""( t=["'])e(["'][^<>]*+>)"""), rb"\1str\2"),
    (
        re.compile(
            rb'<c( r="\w++")(?![^<>]* t="str")[^<>]*+><f\b[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
        ),
        rb'<c\1 t="str"><v>#UNCALCULATED!</v></c>',
    ),
    (re.compile(rb'office:string-value=""( calcext:value-type="error")'), rb"\1"),
)


class PastUnzippedLimit(Exception):
    pass


class PastCellLimit(Exception):
    pass


def _limit_memory(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # A lower limit is in force already, or the system has no such limit.
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def _repacked(data: bytes, most_bytes: int) -> io.BytesIO:
    """calamine gets only the bytes that were counted, whatever sizes the archive claims."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as copy:
        if sum(member.file_size for member in source.infolist()) > most_bytes:
            raise PastUnzippedLimit
        for member in source.infolist():
            with source.open(member) as file:
                content = file.read(member.file_size)
            if "worksheets/" in member.filename or member.filename == "content.xml":
                for pattern, replacement in _HIDDEN_FAULTS:
                    content = pattern.sub(replacement, content)
            copy.writestr(member.filename, content)
    packed.seek(0)
    return packed


def _tagged(value: object) -> object:
    return {"at": value.isoformat()} if isinstance(value, date) else str(value)


def main(most_bytes: int, most_cells: int, most_memory_bytes: int) -> None:
    _limit_memory(most_memory_bytes)
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(
        _repacked(data, most_bytes) if data[:2] == b"PK" else io.BytesIO(data)
    )
    encode = json.JSONEncoder(default=_tagged, separators=(",", ":")).encode
    # One long text can be shared by every cell, so what comes out is counted too.
    room_bytes = 2 * most_bytes
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if (most_cells := most_cells - (last_row + 1) * (last_column + 1)) < 0:
            raise PastCellLimit
        print(encode(about.name))
        for number, cells in enumerate(sheet.to_python(skip_empty_area=False), 1):
            if cells.count("") < len(cells):
                room_bytes -= sys.stdout.write(f"{number} {encode(cells)}\n")
                if room_bytes < 0:
                    raise PastUnzippedLimit


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
