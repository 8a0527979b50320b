"""`clockfall units`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.terminal.options import AsJson, Auction
from app.terminal.output import about, each_file, table, tell
from clearing.exact import megawatts
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.capacity.sheets.cmus import CmuList
    from clearing.capacity.offer import Cmu

_ROWS_SHOWN = 20


def units(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx, xls or ods file.", readable=False)],
    auction: Auction = None,
    sheet: Annotated[str | None, typer.Option(help="The worksheet, if several hold CMUs.")] = None,
    as_json: AsJson = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every CMU, however many.")] = False,
) -> None:
    """Read CMUs from the Capacity Market Register, or from a simple sheet.

    Example: clockfall units examples/cmus.csv
    """
    from app.capacity.sheets.units_file import read_units_file

    def show(path: Path, found: "CmuList") -> Iterator[str]:
        cmus = found.units
        yield f"{path}: {found.auction}" if found.auction else str(path)
        total = megawatts(sum(cmu.capacity_kw for cmu in cmus))
        yield f"CMUs: {len(cmus):,}. Companies: {len({cmu.company for cmu in cmus}):,}. Capacity: {total}."
        yield from remarks(found)
        for group in found.proposed_groups[: None if every_row else _ROWS_SHOWN]:
            yield f"Proposed group: {group.name}, of {len(group.companies):,} companies."
        yield ""
        shown = cmus if every_row else cmus[:_ROWS_SHOWN]
        rows = (
            (
                *(cmu.cmu_id, cmu.company, megawatts(cmu.capacity_kw), cmu.years),
                "price maker" if cmu.price_maker else "price taker",
                megawatts(cmu.pre_refurbishment.capacity_kw) if cmu.pre_refurbishment else "",
            )
            for cmu in shown
        )
        yield from table(("CMU", "Company", ">Capacity", ">Years", "Status", ">Pre-refurbishment"), rows)
        if len(shown) < len(cmus):
            yield f"  and {len(cmus) - len(shown):,} more; --all lists them all."

    each_file([file], lambda path: read_units_file(path, auction, sheet), show, as_json=as_json)


def cmus_in(file: Path | None, auction: str | None) -> "tuple[Cmu, ...]":
    """For a command with --units. What the reader has to say goes to standard error."""
    if file is None:
        if auction is not None:
            raise Refusal("missing_value", "--auction picks from a register. Give the register with --units.")
        return ()
    from app.capacity.sheets.units_file import read_units_file

    with about(file):
        found = read_units_file(file, auction)
    tell(file, remarks(found))
    return found.units


def remarks(found: "CmuList") -> Iterator[str]:
    for each in found.left_out:
        numbers = ", ".join(map(str, each.rows[:5])) + (", ..." if each.count > 5 else "")
        rows = "rows" if each.count > 1 else "row"
        yield f"Left out {each.count:,} {rows}: {each.reason} ({rows} {numbers})."
    yield from found.notes
