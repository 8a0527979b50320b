"""The look of an xls file's worksheets, from xlrd."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.compdoc import CompDoc

from app.sheets.unpack.look import Area, Look, Style

# Record types of [MS-XLS]. xlrd gives a formula's result alone, and passes over those on the second line.
_BEGIN, _END, _BOUND_SHEET, _FORMULA = 0x0809, 0x000A, 0x0085, 0x0006
_RECALC_ID, _CONDITIONAL_AREA, _CONDITION, _TEXT_OBJECT = 0x01C1, 0x01B0, 0x01B1, 0x01B6
# Bits of a condition, and of its font's style.
_HAS_NUMBER_FORMAT, _HAS_FONT, _STRIKE = 1 << 25, 1 << 26, 1 << 7
# Excel shows these in the reader's own currency, whichever sign the file gives them.
_LOCAL_CURRENCY = {5: "#,##0", 6: "#,##0", 42: "#,##0", 7: "#,##0.00", 8: "#,##0.00", 44: "#,##0.00"}


def _records(stream: bytes, start: int) -> Iterator[tuple[int, int]]:
    """The type of each record in the part that begins at `start`, and where its content is."""
    depth = 0
    while start + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, start)
        if not (depth := depth + (kind == _BEGIN) - (kind == _END)):
            return
        yield kind, start + 4
        start += 4 + length


def _words_of_object(stream: bytes, at: int) -> str:
    """They are in the next record, after a byte that gives their encoding."""
    length, letters = struct.unpack_from("<H10xH", stream, at - 2)
    if not letters:
        return ""
    size, is_wide = struct.unpack_from("<2xHB", stream, at + length)
    return stream[at + length + 5 : at + length + 4 + size].decode(
        "utf-16-le" if is_wide else "latin-1", "replace"
    )


class XlsLooks:
    def __init__(self, data: bytes) -> None:
        log = io.StringIO()  # xlrd would write its warnings among the rows.
        container = CompDoc(data, log, ignore_workbook_corruption=True)
        self._stream = container.get_named_stream("Workbook") or container.get_named_stream("Book") or b""
        book = self._book = xlrd.open_workbook(
            file_contents=self._stream, logfile=log, formatting_info=True, on_demand=True, ragged_rows=True
        )
        codes = {key: each.format_str or "" for key, each in book.format_map.items()} | _LOCAL_CURRENCY
        self._struck_fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
        self._styles = [
            Style(codes.get(each.format_key, ""), each.font_index in self._struck_fonts)
            for each in book.xf_list
        ]
        records = list(_records(self._stream, 0))
        # A spreadsheet program notes which of its versions did the calculating, and a script does not.
        self._calculated = any(kind == _RECALC_ID for kind, _ in records)
        sheets = (
            struct.unpack_from("<IBB", self._stream, at) for kind, at in records if kind == _BOUND_SHEET
        )
        self._starts = [start for start, _, sheet_type in sheets if sheet_type == 0]

    def of(self, name: str) -> Look:
        sheet, look = self._book.sheet_by_name(name), Look()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    look.errors[row][column] = xlrd.error_text_from_code.get(int(cell.value), "#ERROR!")
                elif cell.value != "" and cell.xf_index in range(len(self._styles)):
                    look.apply(row, column, self._styles[cell.xf_index or 0])
        for (row, column), runs in sheet.rich_text_runlist_map.items():
            if any(font in self._struck_fonts for _, font in runs):
                look.struck[row].add(column)
        rows, columns = sheet.rowinfo_map.items(), sheet.colinfo_map.items()
        look.hidden_rows = [range(row, row + 1) for row, about in rows if about.hidden or not about.height]
        look.hidden_columns = [range(at, at + 1) for at, about in columns if about.hidden or not about.width]
        look.merges = [
            Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells
        ]
        self._add_records(look, self._starts[self._book.sheet_names().index(name)])
        self._book.unload_sheet(name)
        return look

    def _add_records(self, look: Look, start: int) -> None:
        stream, area = self._stream, ""
        for kind, at in _records(stream, start):
            if kind == _FORMULA:
                row, column, result = struct.unpack_from("<HH2xd", stream, at)
                if not self._calculated:
                    look.unproven[row].add(column)
                elif result == 0:
                    look.zero_formulas[row].add(column)
            elif kind == _TEXT_OBJECT:
                look.asides.append(_words_of_object(stream, at))
            elif kind == _CONDITIONAL_AREA:
                top, bottom, left, right = struct.unpack_from("<4x4H", stream, at)
                area = f"{xlrd.cellname(top, left)}:{xlrd.cellname(bottom, right)}"
            elif kind == _CONDITION:
                [parts] = struct.unpack_from("<6xI", stream, at)
                if parts & _HAS_NUMBER_FORMAT or (parts & _HAS_FONT and stream[at + 80] & _STRIKE):
                    look.conditional.append(area)
