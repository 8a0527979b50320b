"""The one table reader. It goes by a file's content, never by its name."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from app.files.json_text import too_large
from app.limits import UPLOAD_BYTES
from app.sheets.delimited import text_grids
from app.sheets.grid import MOST_ROWS, Cell, Grid, shown, tidy, too_many
from app.sheets.header import Header, find_header
from app.sheets.kinds import Clues, spelling
from app.sheets.sheet import Sheet
from app.sheets.table import Row, Table
from app.sheets.workbook import is_workbook, workbook_grids
from clearing.refusal import Refusal, quoted

_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum")
_SPLIT_NUMBER = re.compile(r"£?[0-9]+,[0-9.]+")
_MOST_LISTED = 10


def read_table(data: bytes, *sheets: Sheet, worksheet: str | None = None) -> Table:
    """The rows under the header of whichever of `sheets` the file holds. This blocks: use a thread."""
    if len(data) > UPLOAD_BYTES:
        raise too_large(UPLOAD_BYTES, "a file")
    grids = _named(workbook_grids(data), worksheet) if is_workbook(data) else text_grids(data)
    header = find_header(grids, sheets)
    table = Table(header, notes=list(header.grid.notes))
    if unread := header.unread():
        table.notes.append(f"Columns not read: {_some([quoted(heading) for heading in unread.values()])}.")
    _drop_junk(table, _fill(table))
    if not table.rows:
        table.notes.append("There are no rows under the header.")
    return table


def _named(grids: list[Grid], worksheet: str | None) -> list[Grid]:
    if worksheet is None:
        return grids
    if named := [grid for grid in grids if (grid.worksheet or "").casefold() == worksheet.casefold()]:
        return named
    names = _some([quoted(grid.worksheet) for grid in grids])
    raise Refusal("no_such_worksheet", f"No worksheet is called {quoted(worksheet)}. There are: {names}.")


def _some(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_LISTED:,} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more


def _fill(table: Table) -> set[int]:
    """Returns the numbers of the rows that have spilled past the header."""
    header = table.header
    columns = list(header.columns.items())
    width = max(index for index, heading in enumerate(header.headings) if heading) + 1
    lengths, spilled, suspect = set(), set(), set()
    for number, cells in header.grid.rows():
        if number <= header.number:
            continue
        length = len(cells)
        filled = {column: cell for i, column in columns if i < length and (cell := tidy(cells[i])) != ""}
        if not filled:
            continue
        if len(table.rows) == MOST_ROWS:
            raise too_many(MOST_ROWS, "rows")
        table.rows.append(Row(table, number, filled))
        lengths.add(length)
        if header.grid.delimiter and length > width:
            if any(tidy(cell) for cell in cells[width:]):
                spilled.add(number)
            elif length > len(header.headings) and _may_be_split(header, cells[:width]):
                suspect.add(number)
    # A delimiter that ends every row is a habit of the program that wrote the file.
    return spilled if len(lengths) == 1 and len(table.rows) > len(suspect) else spilled | suspect


def _may_be_split(header: Header, cells: Sequence[Cell]) -> bool:
    """52,10 without quotes is two cells, and pushes a blank one off the end of its row."""
    pairs = (f"{left},{right}" for left, right in pairwise(cells))
    return header.grid.delimiter == "," and any(map(_SPLIT_NUMBER.fullmatch, pairs))


def _drop_junk(table: Table, spilled: set[int]) -> None:
    """A row that might be data is never junk: it stays, to be read or refused."""
    rows, header = table.rows, table.header
    junk = {row.number for row in rows if _is_total(row) or _repeats_header(row) or _is_ruled(row)}
    above = takewhile(lambda row: row.number in junk or _is_subheading(row) or _is_note(row), rows)
    below = takewhile(lambda row: row.number in junk or _is_note(row), reversed(rows))
    junk |= {row.number for row in (*above, *below)}
    if junk:
        table.rows = [row for row in rows if row.number not in junk]
        table.notes.append(
            f"Rows passed over as headings, totals or notes: {_some([*map(str, sorted(junk))])}."
        )
    advice = "This row has more cells than the header. Put quotes round any value that holds"
    for row in table.rows:
        if row.number in spilled:
            row.refuse(None, "too_many_cells", f"{advice} {quoted(header.grid.delimiter)}.")


def _texts(row: Row) -> list[str]:
    return [shown(cell) for column, cell in row.cells.items() if column.kind.form == "text"]


def _is_total(row: Row) -> bool:
    label = next(iter(row.cells.values()))
    if not isinstance(label, str) or label[0] not in "TtGgSs" or spelling(label) not in _TOTALS:
        return False
    # Where an ID and a price make a whole row, TOTAL could be a CMU.
    needed = (column for column in row.table.header.sheet.columns if column.required)
    return len(_texts(row)) <= 1 and not (label.isupper() and all(column in row.cells for column in needed))


def _repeats_header(row: Row) -> bool:
    headings, indexes = row.table.header.headings, row.table.indexes
    return len(row.cells) == len(indexes) and all(
        cell == headings[indexes[column]] for column, cell in row.cells.items()
    )


def _is_ruled(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell.strip("-=_*–— ") for cell in row.cells.values())


def _is_subheading(row: Row) -> bool:
    """A row of units or of zeros, just under the header."""
    return not _texts(row) and not any(re.search("[1-9]", shown(cell)) for cell in row.cells.values())


def _is_note(row: Row) -> bool:
    sheet = row.table.header.sheet
    column, cell = next(iter(row.cells.items()))
    text, lone, subject = shown(cell), len(row.cells) == 1, sheet.columns[0]
    if lone and column is sheet.stands_alone:
        return ":" in text
    words = isinstance(cell, str) and not re.search("[0-9]", text[:2])
    if lone and words and (" " in text or ":" in text or spelling(text) in ("", "note", "notes", "end")):
        return True
    if len(_texts(row)) < len(row.cells):
        return False
    try:
        subject.kind.read(row.cells[subject], Clues(frozenset(), None))
    except (KeyError, Refusal):
        return lone or ":" in text or subject in row.cells
    return False
