"""The one table reader. It goes by a file's content, never by its name."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise

from app.files.json_text import too_large
from app.limits import UPLOAD_BYTES
from app.sheets.delimited import text_grids
from app.sheets.grid import MOST_ROWS, Cell, Covered, Grid, NumberedRow, column_letters, shown, tidy, too_many
from app.sheets.header import Header, find_header
from app.sheets.junk import junk_rows
from app.sheets.notes import hidden_data_notes, look_notes, row_numbers, some, unread_worksheet_notes
from app.sheets.remarked_units import check_remarked_units
from app.sheets.sheet import Sheet
from app.sheets.table import Row, Table
from app.sheets.totals import is_label, query_unlabelled_total
from app.sheets.workbook import is_workbook, workbook_grids
from clearing.refusal import Fault, Refusal, quoted, refuse_all

_MOST_REMARKS = 200
_SPLIT_NUMBER = re.compile(r"£?[0-9]+,[0-9.]+")


def read_table(
    data: bytes, *sheets: Sheet, worksheet: str | None = None, known_ids: Container[str] = ()
) -> Table:
    """The rows under the header of whichever of `sheets` the file holds. This blocks: use a thread.

    A row about one of `known_ids` is never taken for a total.
    """
    grids = grids_in(data)
    with naming_hidden_data(grids, sheets):
        table = table_in(_chosen(grids, worksheet), sheets, known_ids)
    others = [grid for grid in grids if grid.worksheet != table.header.grid.worksheet]
    table.notes[:0] = unread_worksheet_notes(others, sheets)
    return table


def grids_in(data: bytes) -> list[Grid]:
    if len(data) > UPLOAD_BYTES:
        raise too_large(UPLOAD_BYTES, "a file")
    return workbook_grids(data) if is_workbook(data) else text_grids(data)


@contextmanager
def naming_hidden_data(grids: Sequence[Grid], sheets: Sequence[Sheet]) -> Iterator[None]:
    """Where no header is found, the cause may be that its worksheet is hidden."""
    try:
        yield
    except Refusal as refusal:
        if refusal.code in ("no_header", "missing_column") and (notes := [*hidden_data_notes(grids, sheets)]):
            faults = [Fault("", refusal.code, note) for note in notes]
            raise refuse_all([*faults, *refusal.faults]) from None
        raise


def table_in(grids: Sequence[Grid], sheets: Sequence[Sheet], known_ids: Container[str] = ()) -> Table:
    header = find_header(grids, sheets)
    table = Table(header, notes=list(header.grid.notes))
    if unread := header.unread():
        table.notes.append(f"Columns not read: {some([quoted(heading) for heading in unread.values()])}.")
    found = _fill(table)
    if unheaded := sorted(found.unread.keys() - unread):
        letters = some([column_letters(index) for index in unheaded])
        table.notes.append(f"Columns with no heading, not read: {letters}.")
    junk = junk_rows(table, found.labelled, known_ids)
    remarks = [(row.number, [*row.cells.values()]) for row in table.rows if row.number in junk]
    check_remarked_units(header, [*found.outside, *remarks], found.unread)
    table.rows = [row for row in table.rows if row.number not in junk]
    if passed := junk | found.skipped | {number for number, _ in (*found.outside, *header.rows[1:])}:
        table.notes.append(f"Rows passed over as headings, totals or notes: {row_numbers(passed)}.")
    _refuse_misshapen(table, found)
    query_unlabelled_total(table.rows, known_ids)
    table.notes += look_notes(table)
    for meaning in header.meanings.values():
        if conversion := meaning.conversion:
            heading = quoted(header.headings[table.indexes[meaning.column]])
            table.notes.append(
                f"{heading} is in {conversion.unit}, and was converted to {conversion.to_unit}."
            )
    if not table.rows:
        table.notes.append("There are no rows under the header.")
    return table


def _chosen(grids: list[Grid], worksheet: str | None) -> list[Grid]:
    visible = [grid for grid in grids if not grid.hidden]
    if worksheet is None or all(grid.worksheet is None for grid in grids):
        return visible
    for grid in grids:
        if shown(tidy(grid.worksheet or "")).casefold() == shown(tidy(worksheet)).casefold():
            if grid.hidden:
                detail = f"The worksheet {quoted(grid.worksheet)} is hidden. To have it read, unhide it."
                raise Refusal("no_such_worksheet", detail)
            return [grid]
    names = some([quoted(grid.worksheet) for grid in visible])
    raise Refusal("no_such_worksheet", f"No worksheet is called {quoted(worksheet)}. There are: {names}.")


@dataclass
class _Found:
    """What filling a table comes upon, apart from its cells. Rows are given by their numbers."""

    # The rows above the header, and the first of those that are skipped.
    outside: list[NumberedRow] = field(default_factory=list)
    # Rows with nothing in any column that is read.
    skipped: set[int] = field(default_factory=set)
    # Rows that say Total in a column with no heading, or anywhere if they have no subject.
    labelled: set[int] = field(default_factory=set)
    spilled: set[int] = field(default_factory=set)
    # In each row, a column that is merged with the one on its left.
    covered: dict[int, int] = field(default_factory=dict)
    # For each column that is not read and not empty, its first texts and their rows.
    unread: defaultdict[int, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))


def _fill(table: Table) -> _Found:
    header, found = table.header, _Found()
    columns, subject = list(header.columns.items()), header.sheet.columns[0]
    width = max(index for index, heading in enumerate(header.headings) if heading) + 1
    gaps = [index for index in range(width) if not header.headings[index]]
    others = [index for index in range(width) if index not in header.columns]
    lengths, suspect = set(), set()
    for number, cells in header.grid.rows():
        if number <= header.number:
            if number < header.rows[0][0] and _has_content(cells):
                found.outside.append((number, cells))
            continue
        length = len(cells)
        filled = {column: cell for i, column in columns if i < length and (cell := tidy(cells[i])) != ""}
        if header.grid.worksheet and Covered in map(type, filled.values()):
            merged = [column for column, cell in filled.items() if isinstance(cell, Covered)]
            found.covered[number] = table.indexes[merged[0]]
            filled = {column: cell for column, cell in filled.items() if column not in merged}
        if not filled:
            if _has_content(cells):
                found.skipped.add(number)
                found.outside += [(number, cells)] * (len(found.outside) < _MOST_REMARKS)
            continue
        if len(table.rows) == MOST_ROWS:
            raise too_many(MOST_ROWS, "rows")
        table.rows.append(Row(table, number, filled))
        lengths.add(length)
        labels = (cells[i] for i in gaps if i < length) if subject in filled else cells
        if any(is_label(tidy(cell)) for cell in labels):
            found.labelled.add(number)
        beyond = () if header.grid.delimiter else range(width, length)
        for i in () if header.sheet.published else (*others, *beyond):
            if i < length and (text := shown(tidy(cells[i]))) and len(found.unread[i]) < _MOST_REMARKS:
                found.unread[i].setdefault(text, number)
        if header.grid.delimiter and length > width:
            if _has_content(cells[width:]):
                found.spilled.add(number)
            elif length > len(header.headings) and _may_be_split(header, cells[:width]):
                suspect.add(number)
    # A delimiter that ends every row is a habit of the program that wrote the file.
    if len(lengths) != 1 or len(table.rows) <= len(suspect):
        found.spilled |= suspect
    return found


def _has_content(cells: Iterable[Cell]) -> bool:
    return any(shown(tidy(cell)) for cell in cells)


def _may_be_split(header: Header, cells: Sequence[Cell]) -> bool:
    """52,10 without quotes is two cells, and pushes a blank one off the end of its row."""
    pairs = (f"{left},{right}" for left, right in pairwise(cells))
    return header.grid.delimiter == "," and any(map(_SPLIT_NUMBER.fullmatch, pairs))


def _refuse_misshapen(table: Table, found: _Found) -> None:
    advice = "This row has more cells than the header. Put quotes round any value that holds"
    for row in table.rows:
        if row.number in found.spilled:
            row.refuse(None, "too_many_cells", f"{advice} {quoted(table.header.grid.delimiter)}.")
        if row.number in found.covered:
            detail = "This is merged with the cell on its left, so its own value is not known. Unmerge them."
            row.refuse(table.header.columns[found.covered[row.number]], "invalid_value", detail)
