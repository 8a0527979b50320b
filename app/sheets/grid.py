"""Cells as a file holds them, before anything is known of their meaning."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from clearing.refusal import Refusal

# A workbook's number arrives as the decimal that Excel shows, never as a float.
Cell = str | bool | Decimal | datetime
NumberedRow = tuple[int, Sequence[Cell]]

MOST_CELLS = 10_000_000
MOST_ROWS = 400_000
EXCEL_ROWS = 2**20
# Excel keeps 15 significant digits. Any after them are the noise of binary fractions.
EXCEL_DIGITS = 15

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_MONTH = (
    "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
)
# What Excel would run as a formula, or turn into a number or a date, if it met it in a CSV file.
_AT_RISK = re.compile(
    rf"'*(?:\s*[=+\-@].*|[\t\r].*|0[0-9]+|[0-9]{{12,}}|[0-9]*\.[0-9]*0|[0-9.]+e[+-]?[0-9]+"
    rf"|[0-9]{{1,4}}(?:[-/][0-9]{{1,4}}){{1,2}}|{_MONTH}[- ]?[0-9]{{1,4}}|[0-9]{{1,2}}[- ]?{_MONTH})",
    re.IGNORECASE | re.DOTALL,
)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


@dataclass(frozen=True, slots=True)
class Grid:
    """A worksheet, or a text file as one delimiter would split it. Rows are numbered as Excel shows them."""

    rows: Callable[[], Iterator[NumberedRow]]
    worksheet: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()


def tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())


def shown(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime) else str(cell)


def guarded(text: str) -> str:
    return f"'{text}" if _AT_RISK.fullmatch(text) else text


def unguarded(text: str) -> str:
    if text.startswith("'") and _AT_RISK.fullmatch(text):
        return text[1:]
    return found[1] if (found := _TEXT_FORMULA.fullmatch(text)) else text


def column_letters(index: int) -> str:
    higher, last = divmod(index, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def too_many(most: int, things: str) -> Refusal:
    detail = f"The limit for a spreadsheet is {most:,} {things}, and this has more."
    return Refusal("limit_exceeded", detail, kind="too_large")


def unreadable(cause: str) -> Refusal:
    return Refusal("unreadable_file", f"This cannot be read as a spreadsheet: {cause}.")
