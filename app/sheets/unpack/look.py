"""How a worksheet looks, apart from its values. Rows and columns count from zero."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

_PLAIN_FORMATS = frozenset(("", "General", "GENERAL", "@"))


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class Style(NamedTuple):
    # In Excel's notation, whatever the file's own.
    number_format: str = ""
    struck: bool = False

    @property
    def is_plain(self) -> bool:
        return self.number_format in _PLAIN_FORMATS and not self.struck


@dataclass
class Look:
    number_formats: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    struck: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    errors: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    # Formulas whose result no spreadsheet program vouches for. A zero or a blank there is a placeholder.
    unproven: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    zero_formulas: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Area] = field(default_factory=list)
    # Where a conditional format may strike cells out or change their figures, as in B2:B9.
    conditional: list[str] = field(default_factory=list)
    # The words of comments and text boxes.
    asides: list[str] = field(default_factory=list)

    def apply(self, row: int, column: int, style: Style) -> None:
        if style.number_format not in _PLAIN_FORMATS:
            self.number_formats[row][column] = style.number_format
        if style.struck:
            self.struck[row].add(column)
