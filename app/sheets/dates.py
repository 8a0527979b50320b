"""Dates as people type them. The day comes first, unless the column itself puts that in doubt."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from app.sheets.grid import Cell, shown
from clearing.refusal import Refusal, quoted

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)
}
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?(?:z|\+00:?00)?|12:00(?::00)? ?am)$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_FIGURES = re.compile(rf"([0-9]{{1,2}})[-/. ]([0-9]{{1,2}})[-/. ]{_YEAR}")
_PLAIN_FORMS = (
    re.compile(r"(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})"),
    re.compile(r"(?P<year>20[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
    re.compile(rf"{_DAY}(?: of)?[-/ ]?(?P<month>[a-z]+)[-/ .,]*{_YEAR}"),
    re.compile(rf"(?P<month>[a-z]+)\.? {_DAY},? {_YEAR}"),
)
# Five figures reach from 1927 to 2173, so a bare year is never taken for a serial.
_SERIAL = re.compile(r"([1-9][0-9]{4})(?:[.,]0*)?")
_SERIAL_ZERO = date(1899, 12, 30)


def _bare(cell: Cell) -> str:
    return _WEEKDAY.sub("", _MIDNIGHT.sub("", shown(cell).lower()))


def _day(year: str, month: str, day: str) -> date | None:
    try:
        return date(int(year) + 2000 * (len(year) == 2), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def _readings(text: str) -> dict[str, date]:
    if not (found := _FIGURES.fullmatch(text)):
        return {}
    first, second, year = found.groups()
    both = {"day first": _day(year, second, first), "month first": _day(year, first, second)}
    return {order: day for order, day in both.items() if day}


def date_clues(cells: Iterable[Cell]) -> frozenset[str]:
    """Each order that some cell can only be read in."""
    found = (_readings(_bare(cell)) for cell in set(cells))
    return frozenset(order for readings in found if len(readings) == 1 for order in readings)


def date_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def read_date(cell: Cell, clues: frozenset[str]) -> date:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date()
    text = _bare(cell)
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(serial[1]))
    for form in _PLAIN_FORMS:
        if (found := form.fullmatch(text)) and (day := _day(found["year"], found["month"], found["day"])):
            return day
    readings, given = _readings(text), quoted(shown(cell))
    if not readings:
        raise Refusal("not_a_date", f"{given} is not a date such as 31/03/2027, with no time of day.")
    words = " or ".join(map(date_words, readings.values()))
    if "month first" in clues and len(set(readings.values())) == 2:
        cause = f"could be {words}, as this column has month-first dates"
    elif len(clues) == 2 and "day first" not in readings:
        cause = f"is {words} only if the month is first, and this column mixes orders"
    else:
        return next(iter(readings.values()))
    raise Refusal("ambiguous_date", f"{given} {cause}. Write every date as dd/mm/yyyy or yyyy-mm-dd.")
