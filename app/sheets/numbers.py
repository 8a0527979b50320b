"""Numbers as people type them. Whether a mark is decimal or groups thousands is shown, never guessed."""

import re
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from typing import NamedTuple

from app.sheets.grid import EXCEL_DIGITS, Cell, shown
from app.sheets.number_formats import Formatted
from clearing.refusal import Refusal, quoted

_LONGEST = 60
_PARTS = re.compile(
    r"(?P<sign>[-−+]?) ?(?P<before>£|GBP|) ?(?P<late_sign>[-−]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’]| (?=[0-9]))*)(?P<power>E[+-]?[0-9]{1,2})? ?(?P<after>[^0-9]*)",
    re.IGNORECASE,
)
_FORMS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '’])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<part>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


class Typed(NamedTuple):
    """The value under each decimal mark that makes sense of the text, and the units written beside it."""

    readings: dict[str, Decimal]
    units: list[str]


def unit_key(text: str) -> str:
    """So that "£/kW/yr" and "GBP per kW per year" are the same."""
    plain = text.casefold().replace("gbp", "£").replace("per", "/").replace("yr", "year")
    return re.sub(r"[ .]", "", plain).replace("years", "year")


def _typed(text: str) -> Typed:
    if len(text) > _LONGEST or not (parts := _PARTS.fullmatch(text)):
        return Typed({}, [])
    sign = "-" if parts["late_sign"] or parts["sign"] in ("-", "−") else ""
    readings = {}
    for mark, form in _FORMS.items():
        if found := form.fullmatch(parts["digits"]):
            whole = found["whole"].replace(found["gap"], "") if found["gap"] else found["whole"]
            number = Decimal(f"{sign}{whole or 0}.{found['part'] or ''}{parts['power'] or ''}")
            # 52.099999999999994 is how a program prints the float that Excel shows as 52.1.
            if len(found["part"] or "") > 6 and len(number.as_tuple().digits) > EXCEL_DIGITS:
                number = number.normalize(Context(prec=EXCEL_DIGITS))
            readings[mark] = number
    return Typed(readings, [unit_key(unit) for unit in (parts["before"], parts["after"]) if unit])


def number_clues(cells: Iterable[Cell]) -> frozenset[str]:
    """Each mark that some cell shows to be decimal, and "grouped" or "1.500" if either form is seen."""
    clues: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        readings = _typed(text).readings
        if len(readings) == 1:
            clues.update(readings)
            if "," in readings and "." in text:
                clues.add("grouped")
        elif readings and "." in text:
            clues.add("1.500")
    return frozenset(clues)


def only_possible_mark(
    cells: Iterable[Cell], possible: Callable[[Decimal], bool]
) -> tuple[str, str, Decimal] | None:
    """The decimal mark, where the other gives an impossible quantity, with one such cell and its value."""
    settled: dict[str, tuple[str, str, Decimal]] = {}
    for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        readings = _typed(text).readings
        marks = [mark for mark, number in readings.items() if possible(number)]
        if not marks and any(readings.values()):  # The column is not on the scale that was expected.
            return None
        if len(readings) == 2 and len(marks) == 1:
            settled.setdefault(marks[0], (marks[0], text, readings[marks[0]]))
    return settled.popitem()[1] if len(settled) == 1 else None


def figure_in(cell: Cell, decimal_mark: str = ".") -> Decimal | None:
    """Roughly what number a cell holds, in any unit, for telling figures from words."""
    if isinstance(cell, Decimal | Formatted):
        return cell if isinstance(cell, Decimal) else cell.number
    readings = _typed(cell).readings if isinstance(cell, str) else {}
    return readings.get(decimal_mark, next(iter(readings.values()), None))


def _decimal_mark(text: str, clues: frozenset[str], delimiter: str | None) -> str | None:
    """For text such as 1,500 or 1.500, which either mark makes sense of."""
    if "." in clues:
        return None if "," in clues else "."
    if "," in clues:
        # One stray 4,7 must not make every 113.244 a thousand times larger.
        return "," if "1.500" not in clues or "grouped" in clues or delimiter == ";" else None
    if "." in text:
        # The point is Britain's decimal mark. Semicolons are what Excel saves where it is not.
        return None if delimiter == ";" else "."
    return "." if delimiter == "," and "1.500" in clues else None


def read_number(cell: Cell, units: tuple[str, ...], clues: frozenset[str], delimiter: str | None) -> Decimal:
    if isinstance(cell, Decimal):
        return cell
    if isinstance(cell, Formatted) and (beside := cell.units) is not None:
        if any(unit_key(unit) not in units for unit in beside):
            detail = f"This shows {quoted(cell.text)}, which is not in this column's unit."
            raise Refusal("wrong_unit", f"{detail} Format it as a plain number.")
        return cell.number
    text = shown(cell)
    readings, written = Typed({}, []) if isinstance(cell, Formatted) else _typed(text)
    if not readings:
        raise Refusal("not_a_number", f"{quoted(text)} is not a number.")
    if any(unit not in units for unit in written):
        raise Refusal("wrong_unit", f"{quoted(text)} is not in this column's unit. Give the number alone.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if mark := _decimal_mark(text, clues, delimiter):
        return readings[mark]
    small, large = (f"{number.normalize():f}" for number in sorted(readings.values(), key=abs))
    plain = f"{min(readings.values(), key=abs):.4f}"
    detail = f"{quoted(text)} could be {large} or {small}. Write {large} or {plain}."
    raise Refusal("ambiguous_number", detail)
