"""The one table writer: documents in, and CSV or xlsx out."""

import csv
import io
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal
from zoneinfo import ZoneInfo

from app.sheets.grid import EXCEL_DIGITS, EXCEL_ROWS, guarded, unguarded
from app.sheets.kinds import Kind
from app.sheets.sheet import Sheet
from clearing.refusal import Refusal

Format = Literal["csv", "xlsx"]
MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_Written = str | Decimal | date | None
_LONDON = ZoneInfo("Europe/London")
_DISPLAY = {"text": "@", "choice": "@", "date": "dd/mm/yyyy", "moment": "dd/mm/yyyy hh:mm:ss"}
_NARROWEST, _WIDEST = 12, 50


def write_table(sheet: Sheet, documents: Iterable[Mapping[str, Any]], file_format: Format) -> bytes:
    """A row for each document, whose values are found by the columns' keys. A missing one is a blank."""
    rows = ([_cell(c.kind, document.get(c.key)) for c in sheet.columns] for document in documents)
    return _csv(sheet, rows) if file_format == "csv" else _xlsx(sheet, rows)


def _cell(kind: Kind, value: Any) -> _Written:
    if value is None:
        return None
    if isinstance(value, bool):
        return "Yes" if value else "No"
    match kind.form:
        case "number":
            return Decimal(value)
        case "date":
            return date.fromisoformat(value)
        case "moment":
            return datetime.fromisoformat(value).astimezone(_LONDON).replace(tzinfo=None)
    return str(value)


def _csv_text(cell: _Written) -> str:
    if isinstance(cell, str):
        return guarded(cell)
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else cell.isoformat()


def _csv(sheet: Sheet, rows: Iterable[list[_Written]]) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(guarded(column.heading) for column in sheet.columns)
    writer.writerows(map(_csv_text, row) for row in rows)
    # Without the byte-order mark, Excel reads UTF-8 as Windows-1252.
    return file.getvalue().encode("utf-8-sig")


def _xlsx(sheet: Sheet, rows: Iterable[list[_Written]]) -> bytes:
    from xlsxwriter import Workbook

    file = io.BytesIO()
    # In memory, so that no bid is ever in a temporary file.
    book = Workbook(file, {"in_memory": True})
    page = book.add_worksheet(sheet.title[:1].upper() + sheet.title[1:31])
    bold = book.add_format({"bold": True, "bottom": 1})
    widths = [len(column.heading) for column in sheet.columns]
    for number, row in enumerate(rows, 1):
        if number == EXCEL_ROWS:  # XlsxWriter would drop the rest without a word.
            detail = f"An xlsx file holds at most {EXCEL_ROWS:,} rows. Download this as CSV."
            raise Refusal("limit_exceeded", detail, kind="too_large")
        for index, cell in enumerate(row):
            if isinstance(cell, date):
                page.write_datetime(number, index, cell)
            elif isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= EXCEL_DIGITS:
                page.write_number(number, index, cell)
            elif isinstance(cell, str):
                # A string cell is never run. It is guarded only where the reader would change it.
                page.write_string(number, index, cell if unguarded(cell) == cell else guarded(cell))
            elif cell is not None:
                page.write_string(number, index, f"{cell:f}")
            widths[index] = max(widths[index], len(str(cell)))
    for index, column in enumerate(sheet.columns):
        kind = column.kind
        display = _DISPLAY.get(kind.form) or f"0.{'0' * kind.places}".rstrip(".")
        width = min(max(widths[index] + 2, _NARROWEST), _WIDEST)
        page.set_column(index, index, width, book.add_format({"num_format": display}))
        page.write_string(0, index, column.heading, bold)
    page.freeze_panes(1, 1)
    book.close()
    return file.getvalue()
