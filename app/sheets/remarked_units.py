"""A unit that is given away from its heading: by a title, a footnote, a comment or a column of units."""

from collections.abc import Iterable, Iterator, Mapping

from app.sheets.grid import NumberedRow
from app.sheets.header import Header
from app.sheets.kinds import Kind
from app.sheets.unit_words import Unit, is_unit, units_in
from clearing.refusal import Fault, quoted, refuse_all

# For each column that is not read, some of its texts, each with the first row that has it.
UnreadTexts = Mapping[int, Mapping[str, int]]


def check_remarked_units(header: Header, rows: Iterable[NumberedRow], unread: UnreadTexts) -> None:
    """Which columns a remark is about is never guessed, so one that it may be about is refused."""
    remarked = {unit: who for who, text in _remarks(header, rows, unread) for unit in units_in(text)}
    faults = [*_contradicted_by_neighbours(header, unread)]
    for index, (column, _, states_unit) in header.meanings.items():
        doubts = (unit for unit in remarked if _casts_doubt(unit, column.kind, header, remarked))
        if not states_unit and (unit := next(doubts, None)):
            detail = f"{remarked[unit]} says {quoted(unit.text)}, and this heading gives no unit."
            advice = "Add the unit to it, and give every figure in that unit."
            faults.append(header.fault(header.number, index, "wrong_unit", f"{detail} {advice}"))
    if faults:
        raise refuse_all(faults)


def _remarks(header: Header, rows: Iterable[NumberedRow], unread: UnreadTexts) -> Iterator[tuple[str, str]]:
    """Who says each, and what."""
    yield "The worksheet's name", header.grid.worksheet or ""
    yield from (("A comment or text box", text) for text in header.grid.remarks.asides)
    for number, cells in rows:
        yield from ((f"Row {number}", cell) for cell in cells if isinstance(cell, str))
    headings = header.unread()
    # Over an empty column, a heading is only a remark. Over a full one, it speaks for that column's cells.
    yield from ((f"Row {header.number}", text) for index, text in headings.items() if index not in unread)
    for index, texts in unread.items():
        for text, number in texts.items():
            if index not in headings or is_unit(text):
                yield f"Row {number}", text


def _casts_doubt(unit: Unit, kind: Kind, header: Header, remarked: Iterable[Unit]) -> bool:
    if unit.measure == "scale":
        return kind.measure in ("price", "capacity")
    if unit.measure != kind.measure or unit.key in kind.units:
        return False
    if unit.key.lstrip("£") in (each.unit.casefold().lstrip("£") for each in kind.conversions):
        return True
    # A unit that this column could not be in, such as MWh, may well be about another.
    headed = (each.key for heading in header.headings for each in units_in(heading))
    usual = (key for column in header.columns.values() for key in column.kind.units)
    return unit.key not in (*headed, *usual) and all(each.key not in kind.units for each in remarked)


def _contradicted_by_neighbours(header: Header, unread: UnreadTexts) -> Iterator[Fault]:
    """A unit in the next cell is about this one, whatever the heading says."""
    for index, (column, conversion, states_unit) in header.meanings.items():
        own = (conversion.unit.casefold(),) if conversion else column.kind.units
        for text, number in unread.get(index + 1, {}).items() if states_unit else ():
            for unit in units_in(text) if is_unit(text) else ():
                if unit.measure == column.kind.measure and unit.key not in own:
                    detail = f"The next cell says {quoted(text)}. Give every figure in the heading's unit."
                    yield header.fault(number, index, "wrong_unit", detail)
