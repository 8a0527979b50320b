"""A workbook as lines of text, with each cell as its owner sees it.

The first line lists the hidden worksheets. A worksheet is then its name as a JSON string, each row that
is not empty as its number and a JSON list, and a JSON object of what was remarked. The top of each hidden
worksheet follows VISIBLE_DONE, so that a fault there loses nothing else.
"""

import io
import json
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.sheets.unpack import VISIBLE_DONE
from app.sheets.unpack.archive import Archive, PastUnzippedLimit, repacked
from app.sheets.unpack.look import Area, Look

_HIDDEN_ROWS_GIVEN = 60
_MOST_COLUMNS = 2**14


class PastCellLimit(Exception):
    pass


def _tagged(value: object) -> object:
    return {"at": value.isoformat()} if isinstance(value, date) else str(value)


_encode = json.JSONEncoder(default=_tagged, separators=(",", ":"), check_circular=False).encode


def workbook_lines(data: bytes, most_bytes: int, most_cells: int) -> Iterator[str]:
    if data.startswith(b"PK"):
        data = repacked(data, most_bytes)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    look_of = _looks(data)
    worksheets = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    visible = [about.name for about in worksheets if about.visible == SheetVisibleEnum.Visible]
    hidden = [about.name for about in worksheets if about.visible != SheetVisibleEnum.Visible]
    # One long text can be shared by every cell, so what comes out is counted too.
    room_bytes, room_cells = 2 * most_bytes, most_cells

    def lines(name: str, most_rows: int | None) -> Iterator[str]:
        nonlocal room_bytes, room_cells
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (room_cells := room_cells - (last_row + 1) * (last_column + 1)) < 0:
            raise PastCellLimit
        worksheet = _Worksheet(look_of(name), most_cells)
        yield _encode(name)
        for number, cells in islice(worksheet.rows(sheet.to_python(skip_empty_area=False)), most_rows):
            yield (line := f"{number} {_encode(cells)}")
            if (room_bytes := room_bytes - len(line)) < 0:
                raise PastUnzippedLimit
        yield _encode(worksheet.remarks)

    yield _encode(hidden)
    for name in visible:
        yield from lines(name, None)
    yield VISIBLE_DONE
    for name in hidden:
        yield from lines(name, _HIDDEN_ROWS_GIVEN)


def _looks(data: bytes) -> Callable[[str], Look]:
    """Each format's module is imported only when it is needed."""
    if not data.startswith(b"PK"):
        from app.sheets.unpack.xls import XlsLooks

        return XlsLooks(data).of
    if "content.xml" not in (archive := Archive(data)):
        from app.sheets.unpack.xlsx import XlsxLooks

        return XlsxLooks(archive).of
    from app.sheets.unpack.ods import OdsLooks

    return OdsLooks(archive).of


def _within(runs: Iterable[range], end: int) -> set[int]:
    return {index for run in runs for index in range(run.start, min(run.stop, end))}


class _Worksheet:
    def __init__(self, look: Look, most_cells: int) -> None:
        self._look, self._room_cells = look, most_cells
        self._formats: dict[str, int] = {}
        self._waiting_merges = sorted(look.merges, reverse=True)
        self._open_merges: list[tuple[Area, Any]] = []
        # Rows are numbered as Excel shows them, and columns from zero.
        self.remarks: dict[str, Any] = {
            "formats": self._formats,
            "hidden_rows": [],
            "hidden_columns": sorted(_within(look.hidden_columns, _MOST_COLUMNS)),
            "struck": [],
            "unproven": [],
            "merged": [],
            "conditional": list(dict.fromkeys(look.conditional)),
            "zeros": [[row + 1, sorted(columns)] for row, columns in look.zero_formulas.items()],
            "asides": list(filter(None, dict.fromkeys(" ".join(text.split()) for text in look.asides))),
        }

    def rows(self, values: list[list[Any]]) -> Iterator[tuple[int, list[Any]]]:
        look = self._look
        # To calamine an error or a formula with no result is empty, so either may lie past its last row.
        height = max(len(values), *(row + 1 for row in (0, *look.errors, *look.unproven)))
        hidden = _within(look.hidden_rows, height)
        values.reverse()  # Each row is let go once it is printed.
        for row in range(height):
            cells = self._dressed(row, values.pop() if values else [])
            if self._merge(row, cells):
                if row in hidden:
                    self.remarks["hidden_rows"].append(row + 1)
                if row in look.struck:
                    self.remarks["struck"].append([row + 1, sorted(look.struck[row])])
                yield row + 1, cells

    def _dressed(self, row: int, cells: list[Any]) -> list[Any]:
        look = self._look
        for column in look.unproven.get(row, ()):
            self._widen(cells, column)
            if cells[column] in ("", 0) or _is_day_zero(cells[column]):
                cells[column] = {"uncalculated": True}
            else:
                self.remarks["unproven"].append([row + 1, [column]])
        for column, text in look.errors.get(row, {}).items():
            self._widen(cells, column)
            cells[column] = text
        formats, width = self._formats, len(cells)
        for column, code in look.number_formats.pop(row, {}).items():
            value = cells[column] if column < width else ""
            if (
                (kind := type(value)) is float
                or kind is int
                or (kind is str and value and _may_change_text(code))
            ):
                cells[column] = {"f": formats.setdefault(code, len(formats)), "v": value}
        return cells

    def _merge(self, row: int, cells: list[Any]) -> bool:
        """Gives a merged cell's value to each of its rows. Returns whether the row has any of its own."""
        while self._waiting_merges and self._waiting_merges[-1].top <= row:
            area = self._waiting_merges.pop()
            self._open_merges.append((area, cells[area.left] if area.left < len(cells) else ""))
        if self._open_merges:
            self._open_merges = [each for each in self._open_merges if each[0].bottom >= row]
        for area, _ in self._open_merges:
            # A merge may cover old values, which nobody sees.
            first = area.left + (row == area.top)
            cells[first : area.right + 1] = [""] * len(cells[first : area.right + 1])
        if cells.count("") == len(cells):
            return False
        for area, value in self._open_merges:
            if value != "":
                self._widen(cells, area.left)
                covered = cells[area.left + 1 : area.right + 1]
                cells[area.left : area.right + 1] = [value, *({"covered": value} for _ in covered)]
                if row > area.top:
                    self.remarks["merged"].append([row + 1, [area.left]])
        return True

    def _widen(self, cells: list[Any], column: int) -> None:
        if (more := column + 1 - len(cells)) > 0:
            self._room_cells -= more
            if self._room_cells < 0:
                raise PastCellLimit
            cells += [""] * more


def _may_change_text(code: str) -> bool:
    return "@" in code or code.count(";") > 2


def _is_day_zero(value: object) -> bool:
    """A zero under a date's format comes from calamine as midnight, with no day."""
    return str(value) in ("00:00:00", "0:00:00")
