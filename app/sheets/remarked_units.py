"""A unit that a title or a footnote gives, as in "All figures in kW"."""

import re
from collections.abc import Iterable

from app.sheets.grid import NumberedRow
from app.sheets.header import Header
from clearing.refusal import quoted, refuse_all

# The kW of "£/kW" or of "500 kW" says nothing of the capacities.
_REMARKED_UNIT = re.compile(
    r"(?<![/0-9])(?<![/0-9] )(?<!per )(?:£(?:/| per ))?\b[kmgt]wh?\b"
    r"|\bin (?:thousands|millions|pence)\b|£['’]?000",
    re.IGNORECASE,
)


def check_remarked_units(header: Header, rows: Iterable[NumberedRow]) -> None:
    """Which columns a remark is about is never guessed, so one that it may be about is refused."""
    remarked = {
        found[0].casefold().replace(" per ", "/"): (number, found[0])
        for number, cells in rows
        for cell in cells
        if isinstance(cell, str)
        for found in _REMARKED_UNIT.finditer(cell[:500])
    }
    faults = []
    for index, (column, _, states_unit) in header.meanings.items():
        others = {each.unit.casefold() for each in column.kind.conversions}
        if states_unit or not others or not remarked.keys().isdisjoint(column.kind.units):
            continue
        for key, (number, text) in remarked.items():
            if key in others or key.startswith("in ") or key.endswith("000"):
                detail = (
                    f"Row {number} says {quoted(text)}, and this heading gives no unit. Add the unit to it."
                )
                faults.append(header.fault(header.number, index, "wrong_unit", detail))
    if faults:
        raise refuse_all(faults)
