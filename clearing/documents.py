"""Records, and how they are read from and written to JSON documents.

A record is a frozen dataclass. In code its fields are exact and end in their unit (`price_pence`,
`excess_kw`); in a document they are decimal strings of pounds and MW (`price`, `excess_mw`). Files, the
API and the event log all use that one spelling.
"""

import dataclasses
import re
from dataclasses import fields
from typing import Annotated, Any, TypeVar, dataclass_transform

from pydantic import AfterValidator, ConfigDict, Field, StringConstraints, ValidationError
from pydantic_core import ErrorDetails

from clearing.exact import bad_value
from clearing.refusal import Fault, quoted, refuse_all, stop_if_many
from clearing.validators import adapter as adapter
from clearing.validators import first_errors, quick_validator

T = TypeVar("T")
Document = dict[str, Any]
# The context in which a sentence is read and written as its code and figures.
AS_STORED = object()
# For a later key. It is written only if it is given, so a request without it keeps its digest, and a
# receipt its shape, in every release.
IF_GIVEN = Field(exclude_if=lambda value: value is None or value == ())

# Controls could rewrite a terminal's screen, and direction overrides could disguise a name.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NOT_AN_OBJECT = 'this must be an object, as in {"key": "value"}'
_PLAINER = {
    "dataclass_type": _NOT_AN_OBJECT,
    "dict_type": _NOT_AN_OBJECT,
    "tuple_type": "this must be a list",
    "bool_type": "this must be true or false",
    "int_type": "this must be a whole number, without quotes",
    "string_type": "this must be text, in quotes",
    "string_too_short": "this must not be blank",
}


def _printable(text: str) -> str:
    if _UNPRINTABLE.search(text):
        raise bad_value("invalid_value", f"{quoted(text)} holds a control character")
    return text


def _one_line(text: str) -> str:
    if any(mark in text for mark in "\r\n\t"):
        raise bad_value("invalid_value", f"{quoted(text)} must be one line, without tabs")
    return _printable(text)


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_one_line)
]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=4000), AfterValidator(_printable)
]
Note = Annotated[str, StringConstraints(max_length=20_000), AfterValidator(_printable)]


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}", text):
        allowed = "up to 64 letters, digits and the marks _ . - and does not begin with . or -"
        raise bad_value("invalid_value", f"{quoted(text)} cannot be an ID, which is {allowed}")
    return text


# IDs stand in addresses, so they hold nothing that would need escaping.
Identifier = Annotated[str, AfterValidator(_identifier)]


def _hash_or_key(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text):
        raise bad_value("invalid_value", f"{quoted(text)} is not 64 hexadecimal digits")
    return text.lower()


Hex32Bytes = Annotated[str, AfterValidator(_hash_or_key)]


def key_of(field_name: str) -> str:
    if field_name == "capacity_kw":
        return "mw"
    if field_name.endswith("_kw"):
        return field_name.removesuffix("_kw") + "_mw"
    return field_name.removesuffix("_pence")


@dataclass_transform(frozen_default=True)
def record(cls: type[T]) -> type[T]:
    cls.__pydantic_config__ = ConfigDict(extra="forbid", alias_generator=key_of)  # type: ignore[attr-defined]
    return dataclasses.dataclass(frozen=True, slots=True)(cls)


def write(value: object, *, stored: bool = False) -> Document:
    context = AS_STORED if stored else None
    serializer = adapter(type(value)).serializer
    document: Document = serializer.to_python(value, mode="json", by_alias=True, context=context)
    return document


def write_only(value: object, *keys: str) -> Document:
    document = write(value)
    return {key: document[key] for key in keys}


def read(shape: type[T], document: object, *, stored: bool = False) -> T:
    """The record that `document` spells, or a refusal that lists what is wrong and where."""
    context = AS_STORED if stored else None
    try:
        value: T = quick_validator(shape).validate_python(document, context=context)
    except ValidationError:
        pass
    else:
        return value
    faults = [_fault(found) for found in first_errors(shape, document, context)]
    # A misspelt key is also a missing one, and the spelling is the cause.
    faults.sort(key=lambda fault: fault.code != "unknown_key")
    stop_if_many(faults)
    raise refuse_all(faults)


def _path(steps: tuple[int | str, ...]) -> str:
    plain = (step if isinstance(step, int) or step.isidentifier() else quoted(step) for step in steps)
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step[:60]}" for step in plain).lstrip(".")


def _fault(error: ErrorDetails) -> Fault:
    steps, kind = error["loc"], error["type"]
    where = _path(steps)
    inside = f" in {_path(steps[:-1])}" if len(steps) > 1 else ""
    if kind in ("unexpected_keyword_argument", "extra_forbidden"):
        return Fault(where, "unknown_key", f"Unknown key {quoted(steps[-1])}{inside}.")
    if kind == "missing":
        return Fault(where, "missing_key", f"The key {quoted(steps[-1])} is missing{inside}.")
    ours = "message" in error.get("ctx", {})
    message = _PLAINER.get(kind) or error["msg"].removeprefix("Value error, ").rstrip(".")
    detail = f"{where}: {message}." if where else f"{message[0].upper()}{message[1:]}."
    return Fault(where, kind if ours else "invalid_value", detail)


def view_of(shape: type[T], source: object, /, **given: Any) -> T:
    """A record with the fields `given`, and the rest taken by name from `source`. No other comes along."""
    taken = {each.name: getattr(source, each.name) for each in fields(shape) if each.name not in given}  # type: ignore[arg-type]
    return shape(**taken, **given)
