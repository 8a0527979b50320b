"""`clockfall settle`."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.files.json_text import parse_json, read_file
from app.terminal.options import AsJson
from app.terminal.output import about, each_file, tell
from clearing.documents import Document
from clearing.refusal import Refusal, quoted

if TYPE_CHECKING:
    from settlement.settle import YearResult

# Byte-order marks, white space, and the zeros of UTF-16.
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\0\s]*[{\[]")
_SHEETS = Path("sheets")
_NEEDED_SHEETS = {
    ("agreements",): "agreements (CMU ID, Provider, MW, Auction, Price)",
    (
        "demand_gwh",
        "weighting_factors",
    ): "demand (Month, Demand), or weighting factors (Month, Weighting factor)",
}


def settle(
    files: Annotated[
        list[Path], typer.Argument(help="Year files in JSON, or the sheets of one year.", readable=False)
    ],
    as_json: AsJson = False,
    year: Annotated[str | None, typer.Option(help="For sheets: the delivery year, as in 2024/25.")] = None,
    weighting_month: Annotated[
        str | None, typer.Option(help="When the weighting factors were set. [default: the June before]")
    ] = None,
    weighting_places: Annotated[int | None, typer.Option(help="Their decimal places. [default: 3]")] = None,
    provider: Annotated[str | None, typer.Option(help="Only this provider's statements.")] = None,
    month: Annotated[str | None, typer.Option(help="Only this month's statements, as in 2025-01.")] = None,
    working: Annotated[
        bool | None,
        typer.Option(
            "--working/--no-working",
            help="Give each figure's formula, inputs and paragraph. [default: on, but off with --json]",
            show_default=False,
        ),
    ] = None,
    xlsx: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write a workbook for each statement there.")
    ] = None,
) -> None:
    """Settle a delivery year: capacity payments, penalties and over-delivery, with providers' statements.

    Sheets are told apart by their headers: agreements, CPI, demand or weighting factors, metering, DSR
    metering, transfers and changes of provider. CPI may be the ONS download, and demand NESO's files.

    Example: clockfall settle examples/settlement-2024-25.json --month 2025-01
    """
    import settlement
    from app.register.settlement_lines import year_report

    flags = {"delivery_year": year, "weighting_month": weighting_month, "weighting_places": weighting_places}
    options: Document = {key: value for key, value in flags.items() if value is not None}
    shown = not as_json if working is None else working
    sheets = [path for path in files if _is_sheet(path)]
    # The sheets are one year between them, and take the place of the first.
    years = [_SHEETS if path in sheets else path for path in files if path not in sheets or path is sheets[0]]

    def work(path: Path) -> "YearResult":
        flawed_months: dict[str, str] = {}
        document = (
            _from_sheets(sheets, year, flawed_months) if path is _SHEETS else parse_json(read_file(path))
        )
        file = settlement.read_year_file(document | options if isinstance(document, dict) else document)
        with _naming_flaws(flawed_months):
            result = _chosen(settlement.settle(file, working=shown or xlsx is not None), provider, month)
        if xlsx:
            _write_workbooks(
                result, xlsx / f"{years.index(path) + 1}-{path.stem}" if len(years) > 1 else xlsx
            )
        if not shown:
            result = replace(
                result, statements=tuple(replace(each, figures=()) for each in result.statements)
            )
        return result

    def show(path: Path, result: "YearResult") -> Iterator[str]:
        yield ", ".join(map(str, sheets)) if path is _SHEETS else str(path)
        yield from year_report(result)

    gc.disable()  # Meter rows can run to a million objects, and none of them is garbage.
    try:
        each_file(years, work, show, as_json=as_json)
    finally:
        gc.enable()


def _is_sheet(path: Path) -> bool:
    """A pipe can be read only once, so it is taken for JSON."""
    with suppress(OSError):
        if path.is_file() and path.suffix.lower() != ".json":
            with path.open("rb") as file:
                return not _JSON_START.match(file.read(1024))
    return False


def _from_sheets(paths: Sequence[Path], year: str | None, flawed_months: dict[str, str]) -> Document:
    from app.register.sheets.year_sheets import YearSheets

    sheets = YearSheets()
    for path in paths:
        with about(path):
            data = read_file(path)
        for note in sheets.add(data, str(path)):
            typer.echo(note, err=True)
    tell(_SHEETS, sheets.finish())
    document = sheets.document
    flawed_months |= sheets.flawed_months
    if missing := [name for keys, name in _NEEDED_SHEETS.items() if document.keys().isdisjoint(keys)]:
        raise Refusal("missing_sheet", f"No file holds a sheet of {' or of '.join(missing)}.")
    if year is None:
        raise Refusal("missing_key", "Sheets do not say their delivery year. Give it, as in --year 2024/25.")
    return document


@contextmanager
def _naming_flaws(flawed_months: dict[str, str]) -> Iterator[None]:
    """A month of half-hours that is not whole stops the year only if the weighting factors need it."""
    try:
        yield
    except Refusal as refusal:
        if refusal.code == "missing_demand":
            needed = refusal.detail.partition(". ")[0]
            refusal.detail += "".join(f" {why}" for month, why in flawed_months.items() if month in needed)
        raise


def _chosen(result: "YearResult", provider: str | None, month: str | None) -> "YearResult":
    statements = result.statements
    if provider is not None:
        statements = tuple(each for each in statements if each.provider.casefold() == provider.casefold())
        if not statements:
            raise Refusal("unknown_provider", f"{quoted(provider)} is not a provider in this year.")
    if month is not None:
        if month not in result.weighting_factors:
            months = list(result.weighting_factors)
            raise Refusal("outside_year", f"{quoted(month)} is not a month from {months[0]} to {months[-1]}.")
        statements = tuple(each for each in statements if each.period == month)
    return replace(result, statements=statements)


def _write_workbooks(result: "YearResult", folder: Path) -> None:
    from app.register.sheets.settlement import statement_sheet

    stems: dict[str, str] = {}
    for name in sorted({each.provider for each in result.statements}):
        # A provider's name is no path, and two may come down to the same letters.
        stem = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:80] or "provider"
        stems[name] = f"{stem}_{len(stems)}" if stem in stems.values() else stem
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for each in result.statements:
            period = f"over-delivery-{each.period.replace('/', '-')}" if "/" in each.period else each.period
            (folder / f"{stems[each.provider]}.{period}.xlsx").write_bytes(statement_sheet(each, "xlsx"))
    except OSError as error:
        raise Refusal("unwritable_folder", f"Cannot write in {folder}: {error.strerror}.") from None
    typer.echo(f"Workbooks written to {folder}: {len(result.statements):,}", err=True)
