"""Finding a sheet's header: in which worksheet, under which delimiter, and on which rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

from app.sheets.grid import Grid, NumberedRow, column_letters, is_ruled, shown, tidy
from app.sheets.headings import Heading, Meaning, headings_in, joined, spellings, spelt, unit_advice
from app.sheets.sheet import Column, Sheet
from app.sheets.unit_words import is_unit
from clearing.refusal import Fault, Refusal, quoted, refuse_all

_ROWS_SEARCHED = 50
_MOST_HEADER_ROWS = 3


@dataclass(frozen=True)
class Header:
    grid: Grid
    sheet: Sheet
    rows: Sequence[NumberedRow]
    parts: Sequence[Heading]

    @property
    def number(self) -> int:
        """That of its last row."""
        return self.rows[-1][0]

    @cached_property
    def headings(self) -> list[str]:
        return ["" if part.covered else part.text for part in self.parts]

    @cached_property
    def meanings(self) -> dict[int, Meaning]:
        """A column in kW is not read beside the same one in MW."""
        found = {index: part.meaning for index, part in enumerate(self.parts) if part.meaning}
        plain = {each.column for each in found.values() if not each.conversion}
        return {
            index: each for index, each in found.items() if not (each.conversion and each.column in plain)
        }

    @cached_property
    def columns(self) -> dict[int, Column]:
        return {index: meaning.column for index, meaning in self.meanings.items()}

    @property
    def missing(self) -> list[str]:
        found, sheet = set(self.columns.values()), self.sheet
        missing = [
            quoted(column.heading) for column in sheet.columns if column.required and column not in found
        ]
        if sheet.one_of and found.isdisjoint(sheet.one_of):
            missing.append(" or ".join(quoted(column.heading) for column in sheet.one_of))
        return missing

    def fault(self, number: int, index: int | None, code: str, detail: str, rule: str | None = None) -> Fault:
        worksheet = self.grid.worksheet
        letters = "" if index is None else column_letters(index)
        place = f"Sheet {quoted(worksheet)}, row {number}" if worksheet else f"Row {number}"
        if index is not None:
            heading = "".join(self.headings[index : index + 1])
            place += f", column {letters}" + (f" ({quoted(heading)[1:-1]})" if heading else "")
        cell = f"{letters}{number}" if letters else f"{number}:{number}"
        return Fault(f"{worksheet}!{cell}" if worksheet else cell, code, f"{place}: {detail}", rule)

    def unread(self) -> dict[int, str]:
        others = enumerate([] if self.sheet.published else self.headings)
        return {index: heading for index, heading in others if heading and index not in self.columns}


def _top_rows(grid: Grid) -> Iterator[NumberedRow]:
    for number, cells in islice(grid.rows(), _ROWS_SEARCHED + _MOST_HEADER_ROWS - 1):
        if not all(is_ruled(shown(tidy(cell))) for cell in cells):
            yield number, cells


def _headers_from(grid: Grid, sheet: Sheet, rows: Sequence[NumberedRow]) -> Iterator[Header]:
    """Those that begin at the first of these rows, the tallest last."""
    parts: list[Heading] | None = headings_in(rows[0][1], sheet)
    for height in range(1, len(rows) + 1):
        if parts and height > 1:
            parts = joined(parts, rows[height - 1][1], sheet)
        if parts and any(part.meaning for part in parts):
            yield Header(grid, sheet, rows[:height], parts)


def candidates(grid: Grid, sheets: Sequence[Sheet]) -> Iterator[Header]:
    """Each header that the grid may have, up to the first that is whole."""
    rows: list[NumberedRow] = []
    obstacle = None
    try:
        rows.extend(_top_rows(grid))
    except Refusal as refusal:  # It matters only if no header comes before it.
        obstacle = refusal
    for start in range(min(len(rows), _ROWS_SEARCHED)):
        for sheet in sheets:
            found = list(_headers_from(grid, sheet, rows[start : start + _MOST_HEADER_ROWS]))
            if whole := [header for header in found if not header.missing]:
                yield whole[-1]
                return
            yield from found
    if obstacle:
        raise obstacle


def find_header(grids: Sequence[Grid], sheets: Sequence[Sheet]) -> Header:
    """Of several sheets that one header would fit, the first is taken."""
    found: list[Header] = []
    obstacle = None
    for grid in grids:
        try:
            for header in candidates(grid, sheets):
                found.append(header)
        except Refusal as refusal:  # Under the wrong delimiter, sound quotes are out of place.
            obstacle = refusal
    whole = [header for header in found if not header.missing]
    if not whole:
        raise obstacle if obstacle and not found else _no_header(found, sheets)
    if len(whole) > 1 and whole[0].grid.worksheet is not None:
        names = ", ".join(quoted(header.grid.worksheet) for header in whole[:20])
        detail = f"Several worksheets have these columns: {names}. Pick one, or remove the others."
        raise Refusal("several_worksheets", detail)
    header = max(whole, key=lambda header: len(header.columns))
    if faults := list(_heading_faults(header)):
        raise refuse_all(faults)
    return header


def _no_header(found: Sequence[Header], sheets: Sequence[Sheet]) -> Refusal:
    if not found:
        wanted = ", ".join(column.heading for column in sheets[-1].columns if column.required)
        detail = (
            f"No header is in the first {_ROWS_SEARCHED} rows. A sheet of {sheets[-1].title} has headings"
        )
        return Refusal("no_header", f"{detail} such as: {wanted or sheets[-1].columns[0].heading}.")
    best = max(found, key=_fit)
    faults = [
        best.fault(best.rows[0][0], None, "missing_column", f"No column is headed {m}.") for m in best.missing
    ]
    return refuse_all([*faults, *_heading_faults(best)])


def _fit(header: Header) -> float:
    """Nobody types a publication, so one is blamed only if it has its own mark or fits much better."""
    is_marked = not set(header.sheet.one_of).isdisjoint(header.columns.values())
    handicap = (0.5 if is_marked else 1.5) if header.sheet.published else 0
    return len(header.columns) - len(header.missing) - handicap


def _heading_faults(header: Header) -> Iterator[Fault]:
    for index, part in enumerate(header.parts):
        if part.fault:
            yield header.fault(header.number, index, *part.fault)
    first: dict[Column, int] = {}
    for index, column in header.columns.items():
        if first.setdefault(column, index) != index:
            detail = f"Column {column_letters(first[column])} is {quoted(column.heading)} too. Keep one."
            yield header.fault(header.number, index, "repeated_column", detail)
    # Passing over a misspelt column would quietly put a default in place of its values.
    absent = {
        text: meaning.column
        for text, meaning in spellings(header.sheet).items()
        if meaning.column not in first and not meaning.conversion
    }
    for index, heading in header.unread().items():
        name, _, bracketed = heading.partition("(")
        bare, unit = spelt(name), bracketed.rstrip(") ")
        if bare in absent and is_unit(unit):
            yield header.fault(header.number, index, "unknown_column", unit_advice(absent[bare], unit))
        elif close := [bare] if bare in absent else get_close_matches(spelt(heading), absent, 1, 0.8):
            meant = quoted(absent[close[0]].heading)
            detail = f"This heading is not known. Write {meant} if that is meant, or else remove the column."
            yield header.fault(header.number, index, "unknown_column", detail)
