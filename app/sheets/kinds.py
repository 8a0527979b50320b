"""What a column may hold. A kind reads a cell into the value that a JSON document would have."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from app.sheets.dates import read_date
from app.sheets.grid import EXCEL_DIGITS, Cell, shown, unguarded
from app.sheets.numbers import read_number, unit_key
from clearing.documents import Identifier, read
from clearing.exact import decimal_text
from clearing.refusal import Refusal, quoted

Value = str | int | bool
DELETE = "DELETE"

_NOT_A_LETTER = re.compile(r"[\W_]+")
_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|#+)|Err:[0-9]{3}")
_MOST_WHOLE_DIGITS = 20


class Clues(NamedTuple):
    """What the rest of the table shows of how it was written."""

    seen: frozenset[str]
    delimiter: str | None


@dataclass(frozen=True, slots=True)
class Kind:
    form: Literal["text", "number", "choice", "date", "moment"]
    read: Callable[[Cell, Clues], Value]
    places: int = 0
    # What may follow a number in a cell, or a heading in the header.
    units: tuple[str, ...] = ()


def spelling(text: str) -> str:
    """The same for any case, spacing or punctuation."""
    return _NOT_A_LETTER.sub("", text.casefold())


def _text(cell: Cell, _: Clues) -> str:
    if isinstance(cell, str):
        if _ERROR.fullmatch(cell):
            raise Refusal("invalid_value", f"{quoted(cell)} is a spreadsheet error. Put it right.")
        return unguarded(cell)
    if isinstance(cell, datetime | bool) or cell.adjusted() >= EXCEL_DIGITS:
        detail = f"The spreadsheet has turned this text into {quoted(shown(cell))}."
        raise Refusal("invalid_value", f"{detail} Format the column as Text, and type it again.")
    return shown(cell)


def _identifier(cell: Cell, clues: Clues) -> str:
    return read(Identifier, _text(cell, clues))


def number(places: int, *units: str, signed: bool = False) -> Kind:
    """A decimal string, or an int if there are no places. Finer input is refused, never rounded."""
    keys = tuple(map(unit_key, units))

    def read_cell(cell: Cell, clues: Clues) -> Value:
        value, given = read_number(cell, keys, *clues), quoted(shown(cell))
        if value.adjusted() >= _MOST_WHOLE_DIGITS:
            raise Refusal("not_a_number", f"{given} is too large.")
        if value < 0 and not signed:
            raise Refusal("negative_number", f"{given} is below zero.")
        numerator, denominator = Decimal.as_integer_ratio(value)
        count, rest = divmod(numerator * 10**places, denominator)
        if rest:
            wanted = f"at most {places} decimal places" if places else "a whole number"
            raise Refusal("too_precise", f"{given} is too fine. Give {wanted}.")
        return decimal_text(count, places) if places else int(count)

    return Kind("number", read_cell, places, keys)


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
