"""Which column a heading means, and in what unit. A heading may run down two or three rows."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache
from itertools import zip_longest
from typing import NamedTuple

from app.sheets.grid import Cell, Covered, Unknown, is_error, shown, tidy
from app.sheets.kinds import Conversion, spelling
from app.sheets.numbers import figure_in
from app.sheets.sheet import Column, Sheet
from app.sheets.unit_words import in_symbols
from clearing.refusal import quoted

_MOST_COLUMNS = 1000
_LONGEST_HEADING = 200
# The CfD Register follows each heading with its database's name for the field.
_FIELD_NAME = re.compile(r"\(field_\w*\)", re.IGNORECASE)
_SIGNS = str.maketrans({"£": "gbp", "€": "eur", "$": "usd", "%": "percent"})
_THOUSANDS = r"(?<![0-9.,])['’]?000['’]?s?(?![0-9])"
_UNIT = re.compile(
    rf"[£€$%]|{_THOUSANDS}|\b(?:[kmgt]?wh?|[km]va|p|k|m|gbp|eur|usd|pence|pounds|years?|yrs?|months?"
    r"|weeks|days|hours|[kmg]we|per ?cent|thousands?|millions?|\w*watts?)\b",
    re.IGNORECASE,
)
# What a template says under a heading, which changes nothing.
_HINT = re.compile(
    r"\W*(?:n/?a|text|string|id|name|code|ref|no|numbers?|numeric|integer|decimal|date|index|units?|value"
    r"|required|optional|mandatory|y(?:es)?\W+(?:or )?no?|true\W+false|[dmy]{2,4}(?:\W[dmyh]{2,4})+|)\W*",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    column: Column
    conversion: Conversion | None = None
    states_unit: bool = False


class Heading(NamedTuple):
    text: str = ""
    meaning: Meaning | None = None
    # It is merged over several columns.
    spans: bool = False
    # It is merged into the heading on its left, whose text this is.
    covered: bool = False
    # A code and a sentence, if it cannot be relied on.
    fault: tuple[str, str] | None = None


@lru_cache(maxsize=4096)
def spelt(heading: str) -> str:
    return spelling(in_symbols(_FIELD_NAME.sub("", heading)).translate(_SIGNS))


@cache
def _unit_spellings(column: Column) -> dict[str, Meaning]:
    units: list[tuple[str, Conversion | None]] = [(unit, None) for unit in column.kind.units]
    units += [(each.unit, each) for each in column.kind.conversions]
    return {
        spelt(unit.replace("year", year).replace("/", slash)): Meaning(column, conversion, states_unit=True)
        for unit, conversion in units
        for year in ("year", "years", "yr", "yrs")
        for slash in ("/", "per")
    }


@cache
def spellings(sheet: Sheet) -> dict[str, Meaning]:
    """A heading may end in its column's unit, or in one that converts to it."""
    plain: dict[str, Meaning] = {}
    converted: dict[str, Meaning] = {}
    for column in sheet.columns:
        # A publisher knows nothing of our keys, and a simple sheet that uses them is not a publication.
        keys = () if sheet.published else (column.key,)
        units = _unit_spellings(column)
        for name in map(spelt, (column.heading, *keys, *column.other_headings)):
            endings = (
                unit for unit, meaning in units.items() if name.endswith(unit) and not meaning.conversion
            )
            own = max(endings, key=len, default="")
            plain.setdefault(name, Meaning(column, states_unit=bool(own)))
            for unit, meaning in units.items():
                stem = name.removesuffix(own) if meaning.conversion else name
                for word in ("", "in") if stem else ("",):
                    (converted if meaning.conversion else plain).setdefault(stem + word + unit, meaning)
    return converted | plain


def is_hint(text: str) -> bool:
    return bool(_HINT.fullmatch(text)) and not _UNIT.search(text)


def headings_in(cells: Sequence[Cell], sheet: Sheet) -> list[Heading]:
    known, headings = spellings(sheet), list[Heading]()
    for cell in map(tidy, cells[:_MOST_COLUMNS]):
        if isinstance(cell, Covered):
            headings[-1] = headings[-1]._replace(spans=True)
            headings.append(Heading(headings[-1].text, spans=True, covered=True))
        elif isinstance(cell, Unknown) or is_error(cell):
            cause = cell.cause if isinstance(cell, Unknown) else "This heading is a spreadsheet error."
            headings.append(Heading(shown(cell), fault=None if sheet.published else ("invalid_value", cause)))
        else:
            headings.append(Heading(text := shown(cell)[:_LONGEST_HEADING], known.get(spelt(text))))
    return headings


def joined(upper: Sequence[Heading], cells: Sequence[Cell], sheet: Sheet) -> list[Heading] | None:
    """The headings that `upper` makes with the row beneath. None if that row is data, or adds nothing."""
    lower, known = headings_in(cells, sheet), spellings(sheet)
    if any(top.meaning and _is_figure(cell) for top, cell in zip(upper, cells, strict=False)):
        return None
    is_header = sum(bool(top.meaning) for top in upper) > 1
    headings, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=Heading()):
        if not bottom.text or bottom.covered or spelt(bottom.text) == spelt(top.text):
            heading, group = (top if top.text else bottom), ""
        elif meaning := known.get(spelt(f"{top.text or group} {bottom.text}")):
            # CSV has no merged cells, so there a group's title stands over its first column alone.
            heading, group = Heading(f"{top.text or group} {bottom.text}".strip(), meaning), top.text or group
        elif found := _stacked(top, bottom, is_header):
            heading, group = found, ""
        else:
            return None
        headings.append(heading)
    meanings = [heading.meaning for heading in headings]
    if any(heading.fault for heading in headings) and not any(each.fault for each in (*upper, *lower)):
        return headings
    alone = (
        [each.meaning for each in (*row, *[Heading()] * (len(headings) - len(row)))] for row in (upper, lower)
    )
    says_unit = any(
        top.meaning and _unit_in(low.text, top.meaning) for top, low in zip(upper, lower, strict=False)
    )
    return (
        headings if meanings not in alone or (says_unit and meanings != [e.meaning for e in lower]) else None
    )


def _is_figure(cell: Cell) -> bool:
    if isinstance(cell, datetime | bool | Unknown) or is_error(cell):
        return True
    return figure_in(cell) is not None and not re.search(_THOUSANDS, shown(cell))


def _unit_in(text: str, meaning: Meaning) -> Meaning | None:
    return _unit_spellings(meaning.column).get(spelt(re.sub(r"(?i)^.*\bin ", "", text)))


def _stacked(top: Heading, bottom: Heading, is_header: bool) -> Heading | None:
    """Two texts that are not one known heading between them. None if the lower could be data."""
    text = f"{top.text} {bottom.text}".strip()
    if (
        bottom.meaning
        and bottom.meaning.column.kind.form == "number"
        and _is_unit(top.text)
        and not _is_unit(bottom.text)
    ):
        return _with_unit(f"{bottom.text} {top.text}", bottom.meaning, top.text)
    if top.spans and bottom.meaning and not _is_unit(top.text):
        return bottom._replace(text=text)
    if top.meaning and top.meaning.column.kind.form == "number":
        return _with_unit(text, top.meaning, bottom.text)
    if top.meaning:
        if is_hint(bottom.text) or re.fullmatch(r"\(.*\)|\[.*\]", bottom.text):
            return top
        return bottom if bottom.meaning else None
    # In a row of units, "years" under "Age" is no column of ours.
    if top.text and is_header and _is_unit(bottom.text):
        return Heading(text)
    return bottom if bottom.meaning else Heading(text)


def _is_unit(text: str) -> bool:
    return (
        bool(_UNIT.search(text))
        and not _UNIT.sub("", re.sub(r"(?i)\b(in|per)\b|[\s/()\[\]]", " ", text)).strip()
    )


def _with_unit(text: str, meaning: Meaning, unit_text: str) -> Heading | None:
    if unit := _unit_in(unit_text, meaning):
        if not meaning.states_unit or unit.conversion == meaning.conversion:
            return Heading(text, unit)
        detail = f"This heading gives two units, one of them {quoted(unit_text)}. Keep the right one."
        return Heading(text, meaning, fault=("wrong_unit", detail))
    if is_hint(unit_text) or (len(unit_text.split()) > 2 and not _UNIT.search(unit_text)):
        return Heading(text, meaning)
    if not _UNIT.search(unit_text):
        return None
    return Heading(text, meaning, fault=("wrong_unit", unit_advice(meaning.column, unit_text)))


def unit_advice(column: Column, unit_text: str) -> str:
    kind = column.kind
    own = kind.conversions[0].to_unit if kind.conversions else "years" * (kind.measure == "term")
    advice = f"Give the figures in {own}." if own else "Convert the figures, or correct the heading."
    return f"{quoted(unit_text)} is not a unit that this column can be read in. {advice}"
