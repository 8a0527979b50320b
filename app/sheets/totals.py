"""Telling a row of totals from a row of data that happens to say Total."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from app.sheets.grid import Cell, shown
from app.sheets.numbers import figure_in
from app.sheets.sheet import Column
from app.sheets.table import Row
from clearing.refusal import quoted

_TOTAL = r"(?:grand|sub|overall|running)?[-_ ]?totals?"
_LABEL = re.compile(
    rf"\W*(?:{_TOTAL}(?:[-_]?(?:mw|capacity|all|cmus))?|sum|all|overall|average|mean|count|Σ)\W*"
    rf"|\W*(?:{_TOTAL}|sum of|all|average)(?: |: ?|\().*|.* {_TOTAL}\W*",
    re.IGNORECASE,
)
# What a row of totals has where other rows have a name.
_FILLER = re.compile(
    r"\W*(?:n/?a|none|various|combined|all(?: [a-z]+s)?"
    r"|[0-9,]+(?: (?:cmu|unit|row|compan|project|bid)[a-z]*)?|)\W*",
    re.IGNORECASE,
)


def is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_LABEL.fullmatch(cell))


def total_rows(rows: Sequence[Row], labelled: Container[int], known_ids: Container[str]) -> Iterator[int]:
    """The numbers of the rows of totals. Those in `labelled` say Total in a column that is not read."""
    if suspects := [row for row in rows if row.number in labelled or _label(row, known_ids)]:
        sums = _Sums(rows, suspects)
        yield from (
            row.number for row in suspects if _is_total(row, _label(row, known_ids), sums.rows_summed(row))
        )


def _label(row: Row, known_ids: Container[str]) -> Column | None:
    """It stands where the row's subject would, or in the place of a subject that is absent."""
    sheet = row.table.header.sheet
    subject = row.cells.get(sheet.columns[0], "")
    if not isinstance(subject, str) or subject in known_ids:
        return None
    if is_label(subject):
        return sheet.columns[0]
    if (subject[:1].isalnum() and subject.casefold() != "n/a") or sheet.stands_alone in row.cells:
        return None
    return next((column for column, cell in row.cells.items() if is_label(cell)), None)


def _is_total(row: Row, label: Column | None, rows_summed: int) -> bool:
    sheet = row.table.header.sheet
    others = [
        column
        for column, cell in row.cells.items()
        if column is not label and column.kind.form != "number" and not _FILLER.fullmatch(shown(cell))
    ]
    names = [column for column in others if column.kind.form == "text"]
    if not names:
        # Where an ID and a price make a whole row, TOTAL could be a CMU whose ID is mistyped.
        needed, text = [column for column in sheet.columns if column.required], row.text(sheet.columns[0])
        may_be_id = needed == [label] and text.isupper() and text.isalpha() and len(row.cells) > 1
        return bool(rows_summed) or not (may_be_id or any(column.kind.form == "date" for column in others))
    # A company named Total may well have the same capacity as the row above.
    least_summed = 2 if any(is_label(row.cells[column]) for column in names) else 1
    if rows_summed >= least_summed and names == others:
        return True
    if label is sheet.columns[0] and " " not in row.text(label):
        row.note(
            f"{quoted(row.text(label))} is read as data, not as a total, because the row has other details."
        )
    return False


class _Sums:
    """How many other rows add up to a row's figure: all of them, or those since the last total."""

    def __init__(self, rows: Sequence[Row], suspects: Sequence[Row]) -> None:
        skipped = {row.number for row in suspects}
        self._runs: dict[int, dict[Column, list[Decimal]]] = {}
        run: defaultdict[Column, list[Decimal]] = defaultdict(list)
        every: defaultdict[Column, list[Decimal]] = defaultdict(list)
        for row in rows:
            if row.number in skipped:
                self._runs[row.number], run = run, defaultdict(list)
                continue
            for column, figure in _figures(row):
                run[column].append(figure)
                every[column].append(figure)
        self._whole = {column: (sum(figures), len(figures)) for column, figures in every.items()}

    def rows_summed(self, row: Row) -> int:
        run, counts = self._runs[row.number], [0]
        for column, figure in _figures(row):
            sums = (self._whole.get(column, (0, 0)), (sum(run[column]), len(run[column])))
            # One row's term of 1 year is no sum of the next one's.
            counts += (
                count
                for total, count in sums
                if figure and figure == total and (count > 1 or column.kind.places)
            )
        return max(counts)


def _figures(row: Row) -> Iterator[tuple[Column, Decimal]]:
    for column, cell in row.cells.items():
        if column.kind.form == "number" and (figure := figure_in(cell)) is not None:
            yield column, figure
