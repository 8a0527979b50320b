"""Rows that are not data: totals, rules, repeated headers and notes. One that might be data is never junk."""

import re
from collections.abc import Container, Sequence
from itertools import takewhile

from app.sheets.grid import Unknown, is_error, is_ruled, shown, tidy
from app.sheets.headings import is_hint
from app.sheets.kinds import Clues, spelling
from app.sheets.numbers import figure_in
from app.sheets.table import Row, Table
from app.sheets.totals import total_rows
from clearing.refusal import Refusal


def junk_rows(table: Table, labelled: Container[int], known_ids: Container[str]) -> set[int]:
    rows, indexes = table.rows, table.indexes
    header_rows = [
        {column: cell for column, at in indexes.items() if at < len(cells) and shown(cell := tidy(cells[at]))}
        for _, cells in table.header.rows
    ]
    junk = {row.number for row in rows if row.cells in header_rows or all(map(is_ruled, row.cells.values()))}
    junk.update(total_rows([row for row in rows if row.number not in junk], labelled, known_ids))
    above = takewhile(lambda row: row.number in junk or _is_subheading(row) or _is_note(row), rows)
    below = takewhile(lambda row: row.number in junk or _is_note(row), reversed(rows))
    return junk | {row.number for row in (*above, *below)}


def _texts(row: Row) -> Sequence[str]:
    return [shown(cell) for column, cell in row.cells.items() if column.kind.form == "text"]


def _is_subheading(row: Row) -> bool:
    """A row of hints or of zeros, just under the header. A unit there must not be passed over."""
    return not _texts(row) and all(
        isinstance(cell, str) and is_hint(cell) if figure_in(cell) is None else figure_in(cell) == 0
        for cell in row.cells.values()
    )


def _is_note(row: Row) -> bool:
    if any(isinstance(cell, Unknown) or is_error(cell) for cell in row.cells.values()):
        return False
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
