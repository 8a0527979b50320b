"""Finding a sheet's header: in which worksheet, under which delimiter, and on which row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from itertools import islice

from app.sheets.grid import Cell, Grid, column_letters, shown, tidy
from app.sheets.kinds import spelling
from app.sheets.sheet import Column, Sheet
from clearing.refusal import Fault, Refusal, quoted, refuse_all

_ROWS_SEARCHED = 50
_MOST_COLUMNS = 1000
_LONGEST_HEADING = 200
# The CfD Register follows each heading with its database's name for the field.
_FIELD_NAME = re.compile(r"\(field_\w*\)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Header:
    grid: Grid
    sheet: Sheet
    number: int
    headings: list[str]
    columns: dict[int, Column]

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


def _spelt(heading: str) -> str:
    return spelling(_FIELD_NAME.sub("", heading).casefold().replace("£", "gbp"))


@cache
def _spellings(sheet: Sheet) -> dict[str, Column]:
    """A heading may end in its column's unit. One that ends in another unit is not that column."""
    known: dict[str, Column] = {}
    for column in sheet.columns:
        # A publisher knows nothing of our keys, and a simple sheet that uses them is not a publication.
        keys = () if sheet.published else (column.key,)
        slashed = [
            unit.replace("year", year) for unit in column.kind.units for year in ("year", "years", "yr")
        ]
        for unit in ("", *slashed, *(unit.replace("/", "per") for unit in slashed)):
            for heading in (column.heading, *keys, *column.other_headings):
                known.setdefault(_spelt(heading + unit), column)
    return known


def _headings(cells: Sequence[Cell]) -> list[str]:
    return [shown(tidy(cell))[:_LONGEST_HEADING] for cell in cells[:_MOST_COLUMNS]]


def _candidates(grid: Grid, sheets: Sequence[Sheet]) -> Iterator[Header]:
    for number, cells in islice(grid.rows(), _ROWS_SEARCHED):
        headings = _headings(cells)
        spelt = [_spelt(heading) for heading in headings]
        for sheet in sheets:
            known = _spellings(sheet)
            if columns := {index: known[text] for index, text in enumerate(spelt) if text in known}:
                header = Header(grid, sheet, number, headings, columns)
                yield header
                if not header.missing:
                    return


def find_header(grids: Sequence[Grid], sheets: Sequence[Sheet]) -> Header:
    """Of several sheets that one header would fit, the first is taken."""
    candidates: list[Header] = []
    obstacle = None
    for grid in grids:
        try:
            candidates.extend(_candidates(grid, sheets))
        except Refusal as refusal:  # Under the wrong delimiter, sound quotes are out of place.
            obstacle = refusal
    whole = [header for header in candidates if not header.missing]
    if not whole:
        raise obstacle if obstacle and not candidates else _no_header(candidates, sheets)
    if len(whole) > 1 and whole[0].grid.worksheet is not None:
        names = ", ".join(quoted(header.grid.worksheet) for header in whole[:20])
        detail = f"Several worksheets have these columns: {names}. Pick one, or remove the others."
        raise Refusal("several_worksheets", detail)
    header = max(whole, key=lambda header: len(header.columns))
    if faults := list(_heading_faults(header)):
        raise refuse_all(faults)
    return header


def _no_header(candidates: Sequence[Header], sheets: Sequence[Sheet]) -> Refusal:
    if not candidates:
        wanted = ", ".join(column.heading for column in sheets[-1].columns if column.required)
        detail = (
            f"No header is in the first {_ROWS_SEARCHED} rows. A sheet of {sheets[-1].title} has headings"
        )
        return Refusal("no_header", f"{detail} such as: {wanted or sheets[-1].columns[0].heading}.")
    best = max(candidates, key=lambda header: len(header.columns) - len(header.missing))
    faults = [
        best.fault(best.number, None, "missing_column", f"No column is headed {m}.") for m in best.missing
    ]
    return refuse_all([*faults, *_heading_faults(best)])


def _heading_faults(header: Header) -> Iterator[Fault]:
    first: dict[Column, int] = {}
    for index, column in header.columns.items():
        if first.setdefault(column, index) != index:
            detail = f"Column {column_letters(first[column])} is {quoted(column.heading)} too. Keep one."
            yield header.fault(header.number, index, "repeated_column", detail)
    # Passing over a misspelt column would quietly put a default in place of its values.
    absent = {text: column for text, column in _spellings(header.sheet).items() if column not in first}
    for index, heading in header.unread().items():
        spelt, bare = _spelt(heading), _spelt(heading.partition("(")[0])
        if close := [bare] if bare in absent else get_close_matches(spelt, absent, 1, 0.8):
            meant = quoted(absent[close[0]].heading)
            detail = f"This heading is not known. Write {meant} if that is meant, or else remove the column."
            yield header.fault(header.number, index, "unknown_column", detail)
