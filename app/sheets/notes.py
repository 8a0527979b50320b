"""Telling a sheet's owner what was left unread, and what was read that they may not have seen."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from app.sheets.grid import Grid, Marked, column_letters
from app.sheets.header import candidates
from app.sheets.number_formats import Formatted
from app.sheets.sheet import Sheet
from app.sheets.table import Table
from app.sheets.workbook import HOW_TO_RECALCULATE
from clearing.refusal import quoted

_MOST_LISTED = 20


def some(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_LISTED:,} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more


def row_numbers(numbers: Iterable[int]) -> str:
    """As in "2, 3, 7 to 12"."""
    listed: list[str] = []
    for _, pairs in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        listed += run if len(run) < 5 else [f"{run[0]} to {run[-1]}"]
    return some(listed)


def rows_named(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(set(numbers)) > 1)} {row_numbers(numbers)}"


def hidden_data_notes(grids: Iterable[Grid], sheets: Sequence[Sheet]) -> Iterator[str]:
    for grid in grids:
        found = candidates(grid, sheets) if grid.hidden else ()
        best = max(found, key=lambda each: (not each.missing, len(each.columns)), default=None)
        if best and (len(best.columns) > 1 or not best.missing):
            yield (
                f"The worksheet {quoted(grid.worksheet)} is hidden, and was not read, though it looks like a"
                f" sheet of {best.sheet.title}. If it should count, unhide it."
            )


def unread_worksheet_notes(grids: Sequence[Grid], sheets: Sequence[Sheet]) -> Iterator[str]:
    others = []
    for grid in grids:
        if notes := list(hidden_data_notes([grid], sheets)):
            yield from notes
        elif grid.hidden or next(grid.rows(), None):
            others.append(quoted(grid.worksheet) + " (hidden)" * grid.hidden)
    if others:
        yield f"Worksheets not read: {some(others)}."


def look_notes(table: Table) -> Iterator[str]:
    header, remarks = table.header, table.header.grid.remarks
    where = f" in {quoted(header.grid.worksheet)}"
    rows = {row.number: row for row in table.rows}

    def read_cells(marked: Marked) -> list[tuple[int, int]]:
        return [
            (number, index)
            for number, indexes in marked
            for index in indexes
            if number in rows and header.columns.get(index) in rows[number].cells
        ]

    def named(cells: Iterable[tuple[int, int]]) -> str:
        return some([f"{column_letters(index)}{number}" for number, index in cells])

    hidden = [number for number in remarks.hidden_rows if number in rows]
    struck = [number for number, _ in read_cells(remarks.struck)]
    for how, numbers in (("Hidden or filtered out", hidden), ("Struck out", struck)):
        if numbers:
            yield f"{how}{where}, but read: {rows_named(numbers)}. Delete any that should not count."
    if columns := [index for index in remarks.hidden_columns if index in header.columns]:
        listed = [f"{column_letters(index)} ({quoted(header.headings[index])})" for index in columns]
        yield f"Hidden columns{where} that were read: {some(listed)}."
    if merged := read_cells(remarks.merged):
        yield f"Cells{where} that take the value of the merged cell above: {named(merged)}."
    if unproven := read_cells(remarks.unproven):
        yield f"Formulas{where} whose results were stored by a script, and not calculated: {named(unproven)}."
    if zeros := read_cells(remarks.zeros):
        yield f"Formulas{where} that give zero: {named(zeros)}. If that is wrong, {HOW_TO_RECALCULATE}."
    if remarks.asides:
        yield f"Comments or text boxes{where}, not read: {some([quoted(text) for text in remarks.asides])}."
    if remarks.conditional:
        areas = some([quoted(area)[1:-1] for area in remarks.conditional])
        yield f"A conditional format{where} may strike out or change {areas}. Cells were read without it."
    yield from _rounding_notes(table, where)


def _rounding_notes(table: Table, where: str) -> Iterator[str]:
    for column, index in table.indexes.items():
        if column.kind.form == "number" and table.header.grid.worksheet:
            cells = ((row.number, row.cells.get(column)) for row in table.rows)
            rounded = [
                (n, cell) for n, cell in cells if isinstance(cell, Formatted) and cell.rounded != cell.number
            ]
            if rounded:
                (number, first), letters = rounded[0], column_letters(index)
                yield (
                    f"Column {letters}{where} shows fewer places than it holds, in"
                    f" {rows_named([n for n, _ in rounded])}. All were read: {letters}{number} shows"
                    f" {quoted(first.text)}, and is {first.number.normalize():f}."
                )
