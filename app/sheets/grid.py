"""Cells as a file holds them, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from app.sheets.number_formats import Formatted
from clearing.refusal import Refusal


@dataclass(frozen=True, slots=True)
class Unknown:
    """A cell of which the file does not settle what its owner sees."""

    cause: str


@dataclass(frozen=True, slots=True)
class Covered:
    """A cell that is merged into the one on its left, which shows this text."""

    text: str


# A workbook's number arrives as the decimal that Excel shows, never as a float.
Cell = str | bool | Decimal | datetime | Formatted | Unknown | Covered
NumberedRow = tuple[int, Sequence[Cell]]
# A row's number, and the indexes of some of its columns.
Marked = Sequence[tuple[int, Sequence[int]]]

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
_ERROR = re.compile(r"#(N/A|NAME\?|GETTING_DATA|[A-Z/0]+!|#+)|Err:[0-9]{3}")


@dataclass(frozen=True, slots=True)
class Remarks:
    """What a worksheet's look says that its cells do not."""

    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    struck: Marked = ()
    # Formulas whose results a script has supplied.
    unproven: Marked = ()
    # Cells that have their value from a merged cell above.
    merged: Marked = ()
    conditional: Sequence[str] = ()
    # Formulas that give zero, which may be a script's placeholder that was saved again.
    zeros: Marked = ()
    # The words of comments and text boxes.
    asides: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Grid:
    """A worksheet, or a text file as one delimiter would split it. Rows are numbered as Excel shows them."""

    rows: Callable[[], Iterator[NumberedRow]]
    worksheet: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()
    hidden: bool = False
    remarks: Remarks = field(default_factory=Remarks)


def tidy(cell: Cell) -> Cell:
    """Text that looks the same becomes the same: an accent may be stored with its letter or after it."""
    if not isinstance(cell, str):
        return cell
    return " ".join(
        (cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE))).split()
    )


def shown(cell: Cell) -> str:
    """A format counts only where it does more than round or group a number."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        return f"{cell.number:f}" if cell.units == [] else cell.text
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, Unknown | Covered):
        return "?" if isinstance(cell, Unknown) else ""
    return str(cell).removesuffix(" 00:00:00")


def is_ruled(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip("-=_*–— ")


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1] in "#E" and bool(_ERROR.fullmatch(cell))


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
