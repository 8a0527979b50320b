"""What a column may hold. A kind reads a cell into the value that a JSON document would have."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from app.sheets.dates import read_date
from app.sheets.grid import EXCEL_DIGITS, Cell, is_error, is_ruled, shown, unguarded
from app.sheets.number_formats import Formatted
from app.sheets.numbers import read_number, unit_key
from clearing.documents import Identifier, read
from clearing.exact import decimal_text
from clearing.refusal import Refusal, quoted

Value = str | int | bool
DELETE = "DELETE"

_NOT_A_LETTER = re.compile(r"[\W_]+")
# Units that differ by a power of ten, so that one converts to another exactly.
_POWERS = (
    {"kW": 0, "MW": 3, "GW": 6},
    {"kWh": 0, "MWh": 3, "GWh": 6, "TWh": 9},
    {"£/MW": 0, "£/kW": 3},
    {"£/MW/year": 0, "£/kW/year": 3},
)
_MOST_WHOLE_DIGITS = 20


class Conversion(NamedTuple):
    """A unit that a heading may give in place of its column's own."""

    unit: str
    to_unit: str
    power: int


class Clues(NamedTuple):
    """What the rest of the table shows of how it was written."""

    seen: frozenset[str]
    delimiter: str | None
    conversion: Conversion | None = None


@dataclass(frozen=True, slots=True)
class Kind:
    form: Literal["text", "number", "choice", "date", "moment"]
    read: Callable[[Cell, Clues], Value]
    places: int = 0
    # What may follow a number in a cell, or a heading in the header.
    units: tuple[str, ...] = ()
    conversions: tuple[Conversion, ...] = ()
    # The least and most that the quantity could be. They refuse nothing, but settle what 17,000 means.
    bounds: tuple[int, int] | None = None

    @property
    def measure(self) -> Literal["price", "term", "capacity"] | None:
        """Energy counts as capacity, because their units are mistaken for each other."""
        if "£" in self.units:
            return "price"
        return "term" if "year" in self.units else "capacity" if self.conversions else None

    def is_possible(self, value: Decimal, conversion: Conversion | None) -> bool:
        if conversion:
            value = value.scaleb(conversion.power)
            if 10**self.places % value.as_integer_ratio()[1]:
                return False
        return self.bounds is None or self.bounds[0] <= value <= self.bounds[1]


def spelling(text: str) -> str:
    """The same for any case, spacing or punctuation."""
    return _NOT_A_LETTER.sub("", text.casefold())


def _text(cell: Cell, _: Clues) -> str:
    if isinstance(cell, str):
        if is_error(cell):
            raise Refusal("invalid_value", f"{quoted(cell)} is a spreadsheet error. Put it right.")
        return unguarded(cell)
    if isinstance(cell, Decimal) and cell.adjusted() < EXCEL_DIGITS:
        return shown(cell)
    if isinstance(cell, Formatted) and cell.stored.adjusted() < EXCEL_DIGITS and not cell.section.scientific:
        return cell.text
    detail = f"The spreadsheet has turned this text into {quoted(shown(cell))}."
    raise Refusal("invalid_value", f"{detail} Format the column as Text, and type it again.")


def _company_name(cell: Cell, clues: Clues) -> str:
    if is_ruled(cell):
        detail = f"{quoted(shown(cell))} is not a name. Give one, or delete the row if it is a total."
        raise Refusal("invalid_value", detail)
    return _text(cell, clues)


def _identifier(cell: Cell, clues: Clues) -> str:
    return read(Identifier, _text(cell, clues))


def number(places: int, *units: str, signed: bool = False, bounds: tuple[int, int] | None = None) -> Kind:
    """A decimal string, or an int if there are no places. Finer input is refused, never rounded."""
    keys = tuple(map(unit_key, units))

    def read_cell(cell: Cell, clues: Clues) -> Value:
        seen, delimiter, conversion = clues
        if conversion:
            written = (unit_key(conversion.unit), *(key for key in keys if key == "£"))
            value = read_number(cell, written, seen, delimiter).scaleb(conversion.power)
        else:
            value = read_number(cell, keys, seen, delimiter)
        if value.adjusted() >= _MOST_WHOLE_DIGITS:
            raise Refusal("not_a_number", f"{quoted(shown(cell))} is too large.")
        if value < 0 and not signed:
            raise Refusal("negative_number", f"{quoted(shown(cell))} is below zero.")
        numerator, denominator = Decimal.as_integer_ratio(value)
        count, rest = divmod(numerator * 10**places, denominator)
        if rest:
            raise _too_fine(cell, places + (conversion.power if conversion else 0))
        return decimal_text(count, places) if places else int(count)

    conversions = tuple(
        Conversion(other, unit, power - family[unit])
        for unit in units
        for family in _POWERS
        for other, power in family.items()
        if unit in family and other != unit
    )
    return Kind("number", read_cell, places, keys, conversions, bounds)


def _too_fine(cell: Cell, places: int) -> Refusal:
    wanted = f"at most {places} decimal places" if places > 0 else "a whole number"
    wanted = f"a multiple of {10**-places}" if places < 0 else wanted
    given = quoted(shown(cell))
    if isinstance(cell, Formatted) and cell.rounded != cell.number:
        given = f"This shows {quoted(cell.text)} but holds {cell.number:f}, which"
    return Refusal("too_precise", f"{given} is too fine. Give {wanted}.")


def choice(spellings: Mapping[str, Value], advice: str) -> Kind:
    known = {spelling(text): value for text, value in spellings.items()}

    def read_cell(cell: Cell, _: Clues) -> Value:
        # Punctuation counts for nothing in a word, but -1 and 0.1 are not 1.
        text = shown(cell)
        if (key := spelling(text)) not in known or (key.isdecimal() and key != text):
            raise Refusal("invalid_value", f"{quoted(text)} is not known here. Give {advice}.")
        return known[key]

    return Kind("choice", read_cell)


def or_delete(kind: Kind) -> Kind:
    """Deleting takes a word, so that clearing a cell by accident cannot do it."""

    def read_cell(cell: Cell, clues: Clues) -> Value:
        return DELETE if shown(cell).upper() == DELETE else kind.read(cell, clues)

    return replace(kind, read=read_cell)


def money(*per: str, places: int = 2, signed: bool = False) -> Kind:
    return number(places, "£", *per, *(f"£{unit}" for unit in per), signed=signed)


TEXT = Kind("text", _text)
COMPANY_NAME = Kind("text", _company_name)
ID = Kind("text", _identifier)
MONEY = money()
CAPACITY_PRICE = money("/kW", "/kW/year")
MW = number(3, "MW")
WHOLE = number(0)
YEARS = number(0, "years")
YES_NO = choice(
    dict.fromkeys(("yes", "y", "true", "t", "1"), True)
    | dict.fromkeys(("no", "n", "false", "f", "0"), False),
    "Yes or No",
)
DATE = Kind("date", lambda cell, clues: read_date(cell, clues.seen).isoformat())
# For downloads. It is written as London time, which repeats an hour each autumn, so it reads back as text.
MOMENT = Kind("moment", lambda cell, _: shown(cell))
