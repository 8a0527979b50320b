"""Gathering a delivery year from any number of files, whose sheets are told apart by their headers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from app.register.sheets import settlement_columns as columns
from app.register.sheets.published_series import NESO_DEMAND, ONS_SERIES, HalfHours, ons_months
from app.register.sheets.settlement import LISTS, part_in, transfer_words
from app.sheets.grid import Grid
from app.sheets.header import candidates
from app.sheets.notes import unread_worksheet_notes
from app.sheets.reader import grids_in, naming_hidden_data, table_in
from app.sheets.table import Table
from clearing.company_names import lookalike_ids, lookalikes
from clearing.documents import Document
from clearing.refusal import Fault, Refusal, refuse_all

_SHEETS = (
    *(columns.DSR_METERING, columns.METERING, *columns.MONTHLY),
    *(ONS_SERIES, NESO_DEMAND, *LISTS),
)
_PROVIDER_KEYS = ("provider", "new_provider", "to_provider")
_CMU_KEYS = ("cmu_id", "from_cmu_id", "to_cmu_id")


class YearSheets:
    def __init__(self) -> None:
        # The keys of a year file. Those of CPI, demand and metering also serve the register's commands.
        self.document: Document = {}
        # Why each month of half-hourly demand that is not whole was left out.
        self.flawed_months: dict[str, str] = {}
        self._half_hours = HalfHours()
        self._faults: list[Fault] = []

    def add(self, data: bytes, name: str = "") -> list[str]:
        """Returns notes for the user. A named file's faults wait for `finish`, so that all come at once."""
        if not name:
            return self._read(data)
        try:
            return [f"{name}: {note}" for note in self._read(data)]
        except Refusal as refusal:
            found = refusal.faults or [refusal.at("")]
            self._faults += (replace(fault, detail=f"{name}: {fault.detail}") for fault in found)
            return []

    def finish(self) -> list[str]:
        """Returns the notes that are about the files together."""
        if self._faults:
            raise refuse_all(self._faults)
        whole, self.flawed_months = self._half_hours.monthly_gwh()
        if whole or self.flawed_months:
            self._merge({"demand_gwh": whole})
        rows = [row for key, _ in LISTS.values() for row in self.document.get(key, ())]
        rows += (row for period in self.document.get("stress_periods", ()) for row in period["units"])
        rows += self.document.get("dsr_metering", ())
        return [
            *self.flawed_months.values(),
            *lookalikes(row[key] for row in rows for key in _PROVIDER_KEYS if key in row),
            *lookalike_ids(row[key] for row in rows for key in _CMU_KEYS if key in row),
        ]

    def _read(self, data: bytes) -> list[str]:
        grids, notes = grids_in(data), list[str]()
        with naming_hidden_data(grids, _SHEETS):
            tables = list(_tables(grids))
        for table in tables:
            if not table.rows:
                table.notes = [f"The sheet of {table.header.sheet.title} has a header and no rows."]
            if table.header.sheet is NESO_DEMAND:
                self._half_hours.add(table)
            else:
                self._merge(part_in(ons_months(table) if table.header.sheet is ONS_SERIES else table))
            notes += table.notes
        read = {table.header.grid.worksheet for table in tables}
        unread = [grid for grid in grids if grid.worksheet not in read]
        return [*unread_worksheet_notes(unread, _SHEETS), *dict.fromkeys(notes)]

    def _merge(self, part: Document) -> None:
        """Metering, for one, may come in several files."""
        _refuse_transfers_given_again(self.document.get("transfers", ()), part.get("transfers", ()))
        for key, value in part.items():
            if isinstance(value, list):
                self.document[key] = [*self.document.get(key, []), *value]
                continue
            series = self.document.setdefault(key, {})
            for month, figure in value.items():
                if series.setdefault(month, figure) != figure:
                    raise Refusal(
                        "repeated_row", f"Another sheet gives another {key} for {month}. Give it once."
                    )


def read_settlement_sheets(*files: bytes, names: Sequence[str] = ()) -> tuple[Document, list[str]]:
    """The keys of a year file that these files give, and notes for the user."""
    year, notes = YearSheets(), list[str]()
    for data, name in zip_longest(files, names):
        notes += year.add(data, name or "")
    together = year.finish()
    return year.document, together + notes


def _refuse_transfers_given_again(earlier: Iterable[Document], later: Iterable[Document]) -> None:
    """A transfer has no ID, so nothing else would show that a copied sheet had doubled it."""
    known = set(map(transfer_words, earlier))
    if again := next((words for words in map(transfer_words, later) if words in known), None):
        detail = f"Another sheet gives the transfer of {again}. If it was made twice, list both in one sheet."
        raise Refusal("repeated_row", detail)


def _tables(grids: Sequence[Grid]) -> Iterator[Table]:
    """One for each worksheet that has a known header. A text file counts as one worksheet."""
    names, found = list(dict.fromkeys(grid.worksheet for grid in grids if not grid.hidden)), False
    passed_over = []
    for name in names or [None]:
        own = [grid for grid in grids if grid.worksheet == name]
        try:
            yield table_in(own, _SHEETS)
            found = True
        except Refusal as refusal:
            if (
                refusal.code not in ("no_header", "missing_column")
                or name is None
                or _is_nearly_known(own[0])
            ):
                raise
            passed_over.append(refusal)
    if not found:
        raise min(passed_over, key=lambda refusal: refusal.code == "no_header")


def _is_nearly_known(grid: Grid) -> bool:
    """A cover or a summary may have a heading of ours, such as Provider, and be none of the sheets."""
    return any(len(header.columns) >= max(len(header.missing), 2) for header in candidates(grid, _SHEETS))
