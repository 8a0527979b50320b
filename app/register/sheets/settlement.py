"""Part of a delivery year from a sheet, and a statement as one."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal

from app.register.sheets import settlement_columns as columns
from app.sheets.dates import read_date
from app.sheets.grid import Cell, shown
from app.sheets.kinds import MONEY, TEXT, number
from app.sheets.notes import rows_named
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row, Table
from app.sheets.writer import Format, write_table
from clearing.documents import Document
from clearing.refusal import Refusal, quoted
from settlement.periods import london_day, period_start, periods_in
from settlement.schedule_3_baseline import DsrReading
from settlement.statements import Statement
from settlement.stress import MeterRow
from settlement.year_file import FiledAgreement, FiledTransfer, ProviderChange

LISTS: dict[Sheet, tuple[str, type]] = {
    columns.TRANSFERS: ("transfers", FiledTransfer),
    columns.PROVIDER_CHANGES: ("provider_changes", ProviderChange),
    columns.AGREEMENTS: ("agreements", FiledAgreement),
}

_STATEMENT = Sheet(
    "statement",
    (
        Column("provider", "Provider", TEXT),
        Column("period", "Period", TEXT),
        Column("name", "Figure", TEXT),
        Column("subject", "For", TEXT),
        Column("amount", "Amount (£)", MONEY),
        Column("quantity", "Quantity", number(6)),
        Column("unit", "Unit", TEXT),
        Column("formula", "Formula", TEXT),
        Column("inputs", "Inputs", TEXT),
        Column("paragraph", "Paragraph", TEXT),
    ),
)
# A cell holds 32,767 characters, and Excel would cut off the rest.
_INPUTS_IN_A_CELL = 200


def part_in(table: Table) -> Document:
    """The keys of a year file that a table gives."""
    sheet = table.header.sheet
    if sheet is columns.METERING:
        _check_date_order(table)
        return _metering(table)
    if sheet is columns.DSR_METERING:
        _check_date_order(table)
        return _dsr_metering(table)
    if sheet in LISTS:
        key, shape = LISTS[sheet]
        _check_date_order(table)
        table.records(shape)
        _query_small_caps(table)
        documents = table.documents()
        if sheet is columns.TRANSFERS:
            _query_like_transfers(table.rows, documents)
        return {key: documents}
    month_column, *figures = sheet.columns
    series: Document = {figure.key: {} for figure in figures}
    for row in table.rows:
        table.once(row, month_column, month := row[month_column])
        # A blank is a month that is not given, and is refused only if it is needed.
        for figure in row.cells.keys() & figures:
            series[figure.key][month] = row[figure]
    table.check()
    return series


def transfer_words(transfer: Document) -> str:
    return "{mw} MW from {from_cmu_id} to {to_cmu_id}, {first_day} to {last_day}".format_map(transfer)


def _query_like_transfers(rows: list[Row], transfers: list[Document]) -> None:
    first_rows: dict[str, int] = {}
    for row, transfer in zip(rows, transfers, strict=True):
        if (first := first_rows.setdefault(transfer_words(transfer), row.number)) != row.number:
            row.note(f"This is the same transfer as row {first}. Both are applied.")


def _query_small_caps(table: Table) -> None:
    """A cell that has lost its format holds 100% as 1."""
    for column in columns.CAPS:
        bare = (row for row in table.rows if column in row.cells and "%" not in row.text(column))
        if numbers := [row.number for row in bare if 0 < Decimal(row[column]) <= 2]:
            table.notes.append(
                f"{quoted(column.heading)} is read as a percentage, so it is 2% or less in"
                f" {rows_named(numbers)}. For the whole payment, write 100%."
            )


def _check_date_order(table: Table) -> None:
    """If one column shows that the month comes first, the other's 01/06/2025 is not the first of June."""
    dated = [column for column in table.indexes if column.kind.form == "date"]
    seen = {order for column in dated for order in table.clues(column).seen}
    if len(dated) > 1 and "month first" in seen:
        detail = "This sheet has dates with the month first. Write every date as dd/mm/yyyy or yyyy-mm-dd."
        raise Refusal("ambiguous_date", detail)
    # A stress event is one day, so often nothing shows the order, and its penalties could change month.
    cells = dict.fromkeys(row.cells[column] for row in table.rows for column in dated if column in row.cells)
    if not seen and (cell := next(filter(_reads_two_ways, cells), None)):
        day = read_date(cell, frozenset())
        table.notes.append(f"Dates are read with the day first: {shown(cell)} is {day.day} {day:%B %Y}.")


def _reads_two_ways(cell: Cell) -> bool:
    try:
        read_date(cell, frozenset({"month first"}))
    except Refusal as refusal:
        return refusal.code == "ambiguous_date"
    return False


def _metering(table: Table) -> Document:
    periods: dict[tuple[str, int], Document] = {}
    first_rows: dict[tuple[str, int], Row] = {}
    for row in table.rows:
        day, number, meter = row[columns.DAY], row[columns.PERIOD], _meter_row(row)
        if row.faults:
            continue
        if (day, number) not in periods and not 1 <= number <= (most := periods_in(date.fromisoformat(day))):
            row.refuse(
                columns.PERIOD, "no_such_period", f"{day} has settlement periods 1 to {most}, not {number}."
            )
            continue
        period = periods.setdefault((day, number), {"date": day, "period": number, "units": []})
        first_rows.setdefault((day, number), row)
        table.once(row, columns.CMU, f"{meter['cmu_id']} on {day}, period {number}")
        period["units"].append(meter)
        for column in columns.OF_THE_PERIOD:
            if (value := row[column]) is not None and period.setdefault(column.key, value) != value:
                row.refuse(column, "invalid_value", "An earlier row of this period says otherwise.")
    warnings = {_warning(period, first_rows[key]) for key, period in periods.items()}
    for key, period in periods.items():
        if len(given := [column for column in columns.MARKET if column.key in period]) == 1:
            first_rows[key].refuse(given[0], "missing_key", "Give both of the market's totals, or neither.")
    table.check()
    given_warnings = {"warnings": sorted(each for each in warnings if each and each != columns.NO_WARNING)}
    return {"stress_periods": list(periods.values())} | (given_warnings if any(warnings) else {})


def _meter_row(row: Row) -> Document:
    meter = row.document((columns.CMU, columns.DELIVERED, columns.ALFCO, *columns.OUTPUT))
    if not row.cells.keys().isdisjoint(columns.BALANCING):
        meter["balancing"] = {column.key: row.need(column) for column in columns.BALANCING}
    if not row.cells.keys().isdisjoint((*columns.BALANCING, *columns.OUTPUT)):
        row.record(MeterRow, meter)
    return meter


def _dsr_metering(table: Table) -> Document:
    readings = []
    for row in table.rows:
        reading = row.document((columns.CMU, columns.COMPONENT, columns.DAY, columns.PERIOD, columns.QAS))
        if {columns.IMPORT, columns.DSR_DEMAND} <= row.cells.keys():
            row.refuse(columns.DSR_DEMAND, "invalid_value", "Give the import or the demand, and not both.")
        elif columns.DSR_DEMAND in row.cells or columns.IMPORT not in table.indexes:
            demand_mw = row.need(columns.DSR_DEMAND)
            reading["import_mwh"] = demand_mw and f"{Decimal(demand_mw) / 2:.6f}"
        else:
            reading["import_mwh"] = row.need(columns.IMPORT)
        if found := row.record(DsrReading, reading):
            table.once(row, columns.COMPONENT, found.label)
            readings.append(reading)
    table.check()
    return {"dsr_metering": readings}


def _warning(period: Document, row: Row) -> str | None:
    """A mistyped day would otherwise leave the period without a warning, and so without penalties."""
    warning: str | None = period.pop(columns.WARNING.key, None)
    day = date.fromisoformat(period["date"])
    if warning is None:
        is_exempt = period.get("market_suspended") or period.get("simulated")
        if not is_exempt and any("alfco_mwh" not in each for each in period["units"]):
            detail = (
                "This period needs ALFCO in every row, or else 'Warning at': the warning's time, or none."
            )
            row.refuse(columns.WARNING, "missing_warnings", detail, "Rule 8.5.1")
    elif warning != columns.NO_WARNING:
        moment = datetime.fromisoformat(warning)
        if moment > period_start(day, period["period"]) or london_day(moment) < day - timedelta(days=1):
            detail = f"A warning at {warning} is not in force in this period. Correct it, or write none."
            row.refuse(columns.WARNING, "invalid_value", detail, "Rule 8.4.7(e)")
    return warning


def statement_sheet(statement: Statement, file_format: Format) -> bytes:
    """A row for each figure, after those that it is made from."""
    return write_table(_STATEMENT, _statement_rows(statement), file_format)


def _statement_rows(statement: Statement) -> Iterator[Document]:
    for figure in statement.figures:
        row = {"provider": statement.provider, "period": statement.period, "subject": figure.subject}
        value = {"amount" if figure.unit == "£" else "quantity": figure.value, "unit": figure.unit}
        head = {"name": figure.name, "formula": figure.formula, "paragraph": figure.paragraph, **value}
        for start in range(0, max(len(figure.inputs), 1), _INPUTS_IN_A_CELL):
            inputs = figure.inputs[start : start + _INPUTS_IN_A_CELL]
            yield row | head | {"inputs": "; ".join(f"{each.name} = {each.value}" for each in inputs)}
            head = {"name": f"{figure.name}, more inputs"}
