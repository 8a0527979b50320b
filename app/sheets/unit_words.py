"""Units as they stand in people's sentences, and what each one measures."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app.sheets.numbers import unit_key

_IN_WORDS = re.compile(r"\b(?:([kmgt])(?:ilo|ega|iga|era)-?watts?([- ]?hours?)?|([kmg]w)e)\b", re.IGNORECASE)
_POWER = r"\b(?:[kmgt]wh?|[km]va)\b"
_PER = r" ?(?:/|\bper\b) ?"
_MEASURES = {
    "price": rf"(?:[£€$]|\b(?:gbp|eur|usd|p|pence)\b)?{_PER}{_POWER}(?:{_PER}(?:year|yr|month|day)\b)?"
    r"|[€$](?![\w$])|(?<=\bin )(?:pence|euros?|eur|dollars|usd)\b",
    "capacity": _POWER,
    "term": r"(?:(?<=\bin )|(?<=\()|^)(?:years|months|weeks|days|hours)\b(?! of)",
    "scale": r"\bin (?:thousands|millions)\b|£['’]?000",
}
_UNIT = re.compile("|".join(f"(?P<{name}>{form})" for name, form in _MEASURES.items()), re.IGNORECASE)
# The kW of "500 kW" belongs to that figure, but the kW of "2027/28 kW" does not.
_FIGURE_BEFORE = re.compile(r"(?<![0-9/.,-])(?!20[0-9]{2}(?:[/-][0-9]+)? ?$)[0-9][0-9.,]* ?$")
_LONGEST_TEXT = 500


class Unit(NamedTuple):
    text: str
    key: str
    measure: str


def in_symbols(text: str) -> str:
    """Kilowatts and kWe become kW."""
    return _IN_WORDS.sub(lambda found: found[3] or f"{found[1]}W{'h' * bool(found[2])}", text)


def units_in(text: str) -> Iterator[Unit]:
    text = in_symbols(text[:_LONGEST_TEXT])
    for found in _UNIT.finditer(text):
        if found.lastgroup and not _FIGURE_BEFORE.search(text, max(found.start() - 20, 0), found.start()):
            yield Unit(found[0].strip(), unit_key(found[0]), found.lastgroup)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(in_symbols(text[:_LONGEST_TEXT]).strip("()[] ")))
