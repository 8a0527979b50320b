"""A table that has been found in a file. Cells are read as they are asked for, and faults are collected."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from app.sheets.dates import date_clues
from app.sheets.grid import Cell, Unknown, shown
from app.sheets.header import Header
from app.sheets.kinds import Clues, Conversion
from app.sheets.number_formats import Formatted
from app.sheets.numbers import number_clues, only_possible_mark
from app.sheets.sheet import Column
from clearing.documents import Document, read
from clearing.refusal import Fault, Refusal, quoted, refuse_all

T = TypeVar("T")

_MOST_FAULTS = 10_000


@dataclass(slots=True, eq=False)
class Row:
    table: "Table"
    number: int
    # Those that are not blank.
    cells: dict[Column, Cell]
    faults: tuple[Fault, ...] = ()

    def __getitem__(self, column: Column) -> Any:
        """The value as a document would have it, or None if the cell is blank or at fault."""
        return self.need(column) if column.required or column in self.cells else None

    def need(self, column: Column) -> Any:
        """The same, but a blank is a fault."""
        if column not in self.cells:
            absent = column not in self.table.indexes
            detail = (
                f"This row needs a column headed {quoted(column.heading)}." if absent else "This is blank."
            )
            self.refuse(column, "missing_value", detail)
            return None
        if isinstance(cell := self.cells[column], Unknown):
            self.refuse(
                column, "not_a_number" if column.kind.form == "number" else "invalid_value", cell.cause
            )
            return None
        try:
            return column.kind.read(cell, self.table.clues(column))
        except Refusal as refusal:
            self.refuse(column, refusal.code, refusal.detail)
            return None

    def text(self, column: Column) -> str:
        cell = self.cells.get(column, "")
        return cell.text if isinstance(cell, Formatted) and column.kind.form == "text" else shown(cell)

    def document(self, columns: Iterable[Column] | None = None) -> Document:
        """The cells that are not blank, each under its column's key."""
        values = ((column.key, self[column]) for column in columns or self.table.header.sheet.columns)
        return {key: value for key, value in values if value is not None}

    def record(
        self, shape: type[T], document: Document, sources: Mapping[str, Column] | None = None
    ) -> T | None:
        """The record, or None if the row is at fault. `sources` names columns that no key would find."""
        if self.faults:
            return None
        try:
            return read(shape, document)
        except Refusal as refusal:
            columns = {column.key: column for column in self.table.indexes} | dict(sources or {})
            for fault in refusal.faults:
                detail = fault.detail.removeprefix(f"{fault.where}: ")
                self.refuse(columns.get(fault.where), fault.code, detail[:1].upper() + detail[1:], fault.rule)
            return None

    def refuse(self, column: Column | None, code: str, detail: str, rule: str | None = None) -> None:
        index = self.table.indexes.get(column) if column else None
        self.add_fault(self.table.header.fault(self.number, index, code, detail, rule))

    def add_fault(self, fault: Fault) -> None:
        if fault not in self.faults:
            self.faults += (fault,)
            self.table.fault_count += 1
            if self.table.fault_count > _MOST_FAULTS:
                refusal = refuse_all(self.table.faults)
                detail = f"{refusal.detail} Reading stopped at row {self.number}."
                raise Refusal(refusal.code, detail, refusal.rule, faults=self.table.faults)

    def excuse(self) -> tuple[Fault, ...]:
        """Takes back the faults of a row that is being left out."""
        faults, self.faults = self.faults, ()
        self.table.fault_count -= len(faults)
        return faults

    def note(self, text: str) -> None:
        self.table.notes.append(self.table.header.fault(self.number, None, "note", text).detail)


@dataclass(eq=False)
class Table:
    header: Header
    rows: list[Row] = field(default_factory=list)
    # What the user should know, though it stops nothing.
    notes: list[str] = field(default_factory=list)
    fault_count: int = 0
    _clues: dict[Column, Clues] = field(default_factory=dict)
    _first_rows: dict[tuple[Column, object], int] = field(default_factory=dict)

    @cached_property
    def indexes(self) -> dict[Column, int]:
        return {column: index for index, column in self.header.columns.items()}

    @property
    def faults(self) -> list[Fault]:
        return [fault for row in self.rows for fault in row.faults]

    def check(self) -> None:
        """Refuses the table with every fault found so far, if there is one."""
        if self.fault_count:
            raise refuse_all(self.faults)

    def documents(self) -> list[Document]:
        documents = [row.document() for row in self.rows]
        self.check()
        return documents

    def records(self, shape: type[T]) -> list[T]:
        records = [row.record(shape, row.document()) for row in self.rows]
        self.check()
        return [record for record in records if record is not None]

    def once(self, row: Row, column: Column, value: object) -> None:
        """It is a fault if an earlier row gave the same value."""
        if (
            value is not None
            and (first := self._first_rows.setdefault((column, value), row.number)) != row.number
        ):
            row.refuse(column, "repeated_row", f"{quoted(value)} is in row {first} too. Give it once.")

    def clues(self, column: Column) -> Clues:
        if column not in self._clues:
            seen: frozenset[str] = frozenset()
            conversion = self.header.meanings[self.indexes[column]].conversion
            if column.kind.form == "date":
                seen = date_clues(row.cells[column] for row in self.rows if column in row.cells)
            elif column.kind.form == "number":
                own = self._number_clues[column]
                # A column that shows no decimal mark goes by the table's other numbers.
                seen = own if own & {".", ","} else own.union(*self._number_clues.values())
                if not own & {".", ","} and (mark := self._only_possible_mark(column, conversion)):
                    seen = frozenset(mark)
            self._clues[column] = Clues(seen, self.header.grid.delimiter, conversion)
        return self._clues[column]

    def _only_possible_mark(self, column: Column, conversion: Conversion | None) -> str | None:
        if not (conversion or column.kind.bounds):
            return None
        cells = (row.cells.get(column, "") for row in self.rows)
        if not (found := only_possible_mark(cells, lambda value: column.kind.is_possible(value, conversion))):
            return None
        mark, text, value = found
        heading = quoted(self.header.headings[self.indexes[column]])
        self.notes.append(
            f"Under {heading}, {quoted(text)} is read as {value.normalize():f}, and the rest likewise."
            " The other reading is not possible for this quantity."
        )
        return mark

    @cached_property
    def _number_clues(self) -> dict[Column, frozenset[str]]:
        return self.number_clues_in(self.rows)

    def number_clues_in(self, rows: Sequence[Row]) -> dict[Column, frozenset[str]]:
        numeric = (column for column in self.indexes if column.kind.form == "number")
        return {column: number_clues(row.cells.get(column, "") for row in rows) for column in numeric}
