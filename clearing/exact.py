"""Exact quantities: whole pence and whole kW inside, decimal strings of pounds and MW outside."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema
from pydantic_core import PydanticCustomError

from clearing.refusal import quoted

_PLAIN_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")
# Bounds the work that a number such as 1e999999999 can cause.
_MOST_DIGITS = 40


def round_half_up(value: Fraction) -> int:
    """Halves go up, where Python's `round` takes them to the even neighbour."""
    return (2 * value.numerator + value.denominator) // (2 * value.denominator)


def decimal_text(count: int, places: int, *, grouped: bool = False) -> str:
    if count >= 0 and places and not grouped:  # The usual case, in a third of the time.
        digits = str(count).zfill(places + 1)
        return f"{digits[:-places]}.{digits[-places:]}"
    whole, part = divmod(abs(count), 10**places)
    return f"{'-' if count < 0 else ''}{whole:{',' if grouped else ''}}.{part:0{places}}"


def pounds(amount_pence: int) -> str:
    return f"{'-' if amount_pence < 0 else ''}£{decimal_text(abs(amount_pence), 2, grouped=True)}"


def megawatts(capacity_kw: int) -> str:
    return f"{decimal_text(capacity_kw, 3, grouped=True)} MW"


def bad_value(code: str, message: str) -> PydanticCustomError:
    """What a validator raises to refuse under its own code. The message never becomes a template."""
    return PydanticCustomError(code, "{message}", {"message": message})


def read_decimal(value: object) -> Decimal:
    """A decimal string or a JSON number. A float has lost its digits already, so it is refused."""
    if isinstance(value, str):
        readable = _PLAIN_DECIMAL.fullmatch(value.strip()) is not None
    else:
        readable = isinstance(value, int | Decimal) and not isinstance(value, bool)
    if not readable or not (number := Decimal(value)).is_finite():  # type: ignore[arg-type]
        raise bad_value("not_a_number", f'{quoted(value)} is not a plain decimal number such as "52.10"')
    _, digits, exponent = number.as_tuple()
    if len(digits) > _MOST_DIGITS or abs(int(exponent)) > _MOST_DIGITS:
        raise bad_value("not_a_number", f"{quoted(value)} has more than {_MOST_DIGITS} digits")
    return number


class Scale:
    """A quantity held as a whole count of its smallest step. Finer input is refused, never rounded."""

    def __init__(self, places: int, step: str, example: str, *, signed: bool = False) -> None:
        self._places, self._step, self._signed = places, step, signed
        # What `write` gives, and what most programs send, needs no Decimal.
        self._as_written = re.compile(rf"[0-9]{{1,15}}\.[0-9]{{{places}}}")
        self.reader = BeforeValidator(self.read)
        self.writer = PlainSerializer(self.write, return_type=str)
        schema: dict[str, Any] = {"type": "string", "examples": [example]}
        self.schema = WithJsonSchema({**schema, "pattern": rf"^-?[0-9]+(\.[0-9]{{1,{places}}})?$"})

    def read(self, value: object) -> int:
        if isinstance(value, str) and self._as_written.fullmatch(value):
            return int(value.replace(".", ""))
        numerator, denominator = read_decimal(value).as_integer_ratio()
        count, rest = divmod(numerator * 10**self._places, denominator)
        if numerator < 0 and not self._signed:
            raise bad_value("negative_number", f"{quoted(value)} is below zero")
        if rest:
            advice = f"give at most {self._places} decimal places"
            raise bad_value("too_precise", f"{quoted(value)} is finer than {self._step}: {advice}")
        return int(count)

    def write(self, count: int) -> str:
        return decimal_text(count, self._places)


_PENCE = Scale(2, "a penny", "52.10")
_SIGNED_PENCE = Scale(2, "a penny", "-52.10", signed=True)
_KILOWATTS = Scale(3, "a kW", "113.244")

Pence = Annotated[int, _PENCE.reader, _PENCE.writer, _PENCE.schema]
SignedPence = Annotated[int, _SIGNED_PENCE.reader, _SIGNED_PENCE.writer, _SIGNED_PENCE.schema]
Kilowatts = Annotated[int, _KILOWATTS.reader, _KILOWATTS.writer, _KILOWATTS.schema]
