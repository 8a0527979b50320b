"""Telling a row of totals from a row of data that happens to say Total."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from app.sheets.grid import Cell, shown
from app.sheets.kinds import spelling
from app.sheets.numbers import figure_in
from app.sheets.sheet import Column
from app.sheets.table import Row
from clearing.refusal import quoted

_TOTAL = r"(?:grand|sub|overall|running)?[-_ ]?totals?"
_LABEL = re.compile(
    rf"\W*(?:{_TOTAL}(?:[-_]?(?:mw|capacity|all|cmus))?|tot|sum|all|overall|average|mean|median"
    r"|m(?:in|ax)(?:imum)?|count|check|Σ)\W*"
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
    suspects = [row for row in rows if row.number in labelled or _label(row)]
    if suspects := [row for row in suspects if _subject(row) not in known_ids]:
        sums = _Sums(rows, suspects)
        yield from (row.number for row in suspects if _is_total(row, _label(row), sums.rows_summed(row)))


def _subject(row: Row) -> str:
    return row.text(row.table.header.sheet.columns[0])


def _label(row: Row) -> Column | None:
    """It stands where the row's subject would, or in the place of a subject that is absent."""
    sheet = row.table.header.sheet
    subject = row.cells.get(sheet.columns[0], "")
    if not isinstance(subject, str):
        return None
    if is_label(subject) or ("total" in subject.casefold() and _is_named_for_its_company(row, subject)):
        return sheet.columns[0]
    if (subject[:1].isalnum() and subject.casefold() != "n/a") or sheet.stands_alone in row.cells:
        return None
    return next((column for column, cell in row.cells.items() if is_label(cell)), None)


def _is_named_for_its_company(row: Row, subject: str) -> bool:
    """As in Alder-Total."""
    rest = re.sub("(?:sub)?totals?", "", spelling(subject), count=1)
    return any(isinstance(cell, str) and spelling(cell) == rest != "" for cell in row.cells.values())


def _is_total(row: Row, label: Column | None, rows_summed: int) -> bool:
    sheet = row.table.header.sheet
    if label is None and _subject(row):  # A word in the margin is not enough to drop a row that has an ID.
        return rows_summed > 1
    others = [
        column
        for column, cell in row.cells.items()
        if column is not label and column.kind.form != "number" and not _FILLER.fullmatch(shown(cell))
    ]
    names = [column for column in others if column.kind.form == "text"]
    if not names:
        # Where an ID and a price make a whole row, TOTAL could be a CMU whose ID is mistyped.
        needed, text = [column for column in sheet.columns if column.required], _subject(row)
        may_be_id = needed == [label] and text.isupper() and text.isalpha() and len(row.cells) > 1
        return bool(rows_summed) or not (may_be_id or any(column.kind.form == "date" for column in others))
    if rows_summed > 1 or (rows_summed and _may_total_one_row(row, label, names, others)):
        return True
    if label is sheet.columns[0] and " " not in row.text(label):
        row.note(
            f"{quoted(row.text(label))} is read as data, not as a total, because the row has other details."
        )
    return False


def _may_total_one_row(row: Row, label: Column | None, names: list[Column], others: list[Column]) -> bool:
    """A CMU called SUM, or one of a company named Total, may well be as large as the row above."""
    if label is None or "total" not in row.text(label).casefold():
        return False
    is_plain = names == others or "sub" in row.text(label).casefold()
    return is_plain and not any(is_label(row.cells[column]) for column in names)


def query_unlabelled_total(rows: Sequence[Row], known_ids: Container[str]) -> None:
    """A last row that is the sum of the rest is data unless it says otherwise, but its owner is told."""
    if len(rows) < 3 or _subject(rows[-1]) in known_ids:
        return
    for column, cell in rows[-1].cells.items():
        if column.kind.measure == "capacity" and (last := figure_in(cell)):
            total = Decimal(0)
            for row in rows[:-1]:
                if (total := total + (figure_in(row.cells.get(column, "")) or 0)) > last:
                    break
            if total == last:
                heading = quoted(column.heading)
                rows[-1].note(f"This is read as data, though its {heading} is the sum of the rows above.")
                return


class _Sums:
    """How many other rows add up to a row's figure: all of them, or those since the last total."""

    def __init__(self, rows: Sequence[Row], suspects: Sequence[Row]) -> None:
        skipped = {row.number for row in suspects}
        clues = rows[0].table.number_clues_in(rows)
        self._marks = {column: "," if "," in seen else "." for column, seen in clues.items()}
        self._runs: dict[int, dict[Column, list[Decimal]]] = {}
        run: defaultdict[Column, list[Decimal]] = defaultdict(list)
        every: defaultdict[Column, list[Decimal]] = defaultdict(list)
        for row in rows:
            if row.number in skipped:
                self._runs[row.number], run = run, defaultdict(list)
                continue
            for column, figure in self._figures(row):
                run[column].append(figure)
                every[column].append(figure)
        self._whole = {column: (sum(figures, Decimal(0)), len(figures)) for column, figures in every.items()}

    def rows_summed(self, row: Row) -> int:
        run, counts, figures = self._runs[row.number], [0], dict(self._figures(row))
        # Terms in years add up by chance, so they count only in a row that has no other figure.
        for column in [column for column in figures if column.kind.places] or figures:
            sums = (
                self._whole.get(column, (Decimal(0), 0)),
                (sum(run[column], Decimal(0)), len(run[column])),
            )
            counts += (count for total, count in sums if _is_sum(figures[column], total, count))
        return max(counts)

    def _figures(self, row: Row) -> Iterator[tuple[Column, Decimal]]:
        for column, mark in self._marks.items():
            if (figure := figure_in(row.cells.get(column, ""), mark)) is not None:
                yield column, figure


def _is_sum(figure: Decimal, total: Decimal, count: int) -> bool:
    """A total of several rows may have been rounded."""
    last_place = Decimal(1).scaleb(min(int(figure.as_tuple().exponent), 0))
    return bool(figure) and 2 * abs(figure - total) <= (last_place if count > 1 else 0)
