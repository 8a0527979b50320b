"""The register's download, and the sheets from which the operator records settlement's inputs."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Annotated

from typing_extensions import TypedDict

from app.api.sheets_parts import Part
from app.register.sheets.year_sheets import read_settlement_sheets
from app.shapes import spelt_as
from app.sheets.apart import read_all_apart
from app.sheets.kinds import DATE, MONEY, MW, TEXT, WHOLE
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import Format, write_table
from clearing.documents import Document
from clearing.refusal import Refusal
from settlement.register import published
from settlement.register.commands import decide, read_command
from settlement.register.dsr import RecordDsrMetering
from settlement.register.events import (
    DsrMeteringRecorded,
    IndicesRecorded,
    StressPeriodRecorded,
    WarningRecorded,
)
from settlement.register.inputs import RecordIndices, RecordStressEvent
from settlement.register.state import Register
from settlement.register.view_records import RegisterLine
from settlement.register.views import Reader

_NUMBERS = {
    **dict.fromkeys(("Delivery Year", "Maximum Obligation Period", "Term of the Capacity Agreement"), WHOLE),
    **dict.fromkeys(("De Rated Capacity", "Auction Acquired Capacity Obligation"), MW),
    **dict.fromkeys(("Clearing Price", "Exit Bid"), MONEY),
}
_COMMANDS = {
    "record-indices": {"cpi", "demand_gwh", "weighting_factors"},
    "record-stress-event": {"stress_periods", "warnings"},
    "record-dsr-metering": {"dsr_metering"},
}


def register_sheet(lines: Iterable[RegisterLine], reader: Reader, file_format: Format) -> bytes:
    kinds = {name: DATE if "Date" in name else _NUMBERS.get(name, TEXT) for name in published.columns(reader)}
    rows = (
        {
            name: "-".join(reversed(cell.split("/"))) if kinds[name] is DATE else cell
            for name, cell in row.items()
            if cell
        }
        for row in published.rows(lines, reader)
    )
    columns = tuple(Column(name, name, kind) for name, kind in kinds.items())
    return write_table(Sheet("register", columns), rows, file_format)


class SettlementChanges(TypedDict):
    cpi_months: int
    demand_months: int
    weighting_months: int
    dsr_readings: int
    warnings: int
    stress_periods: int


class SettlementUpload(TypedDict):
    command: str
    request: Annotated[Document, spelt_as(RecordIndices | RecordStressEvent | RecordDsrMetering)] | None
    needs_reason: bool
    changes: SettlementChanges
    notes: list[str]


def settlement_requests(files: Sequence[Part], register: Register, now: datetime) -> SettlementUpload:
    """One upload makes one command, so that it applies whole or not at all."""
    names = [file.file_name for file in files] if len(files) > 1 else []
    document, notes = read_all_apart(read_settlement_sheets, [file.content for file in files], names=names)
    name = next((name for name, keys in _COMMANDS.items() if document.keys() <= keys), None)
    if name is None:
        detail = (
            "Upload monthly figures together, and each kind of metering by itself. The register has the rest."
        )
        raise Refusal("invalid_value", detail)
    try:
        effects, needs_reason = decide(register, read_command(name, document, None), now), False
    except Refusal as refusal:
        if refusal.code != "reason_needed":
            raise
        notes.append(refusal.detail)
        effects, needs_reason = (
            decide(register, read_command(name, document | {"reason": "-"}, None), now),
            True,
        )
    indices = [each for each in effects if isinstance(each, IndicesRecorded)]
    changes: SettlementChanges = {
        "cpi_months": sum(len(each.cpi) for each in indices),
        "demand_months": sum(len(each.demand_gwh) for each in indices),
        "weighting_months": sum(len(each.weighting_factors or ()) for each in indices),
        "dsr_readings": sum(len(each.readings) for each in effects if isinstance(each, DsrMeteringRecorded)),
        "warnings": sum(isinstance(each, WarningRecorded) for each in effects),
        "stress_periods": sum(isinstance(each, StressPeriodRecorded) for each in effects),
    }
    request = document if effects else None
    return {
        "command": name,
        "request": request,
        "needs_reason": needs_reason,
        "changes": changes,
        "notes": notes,
    }
