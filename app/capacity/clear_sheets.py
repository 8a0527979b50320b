"""`clockfall clear` from a parameter set, a sheet of CMUs and a sheet of bids."""

from pathlib import Path
from typing import Annotated

import typer

from app.capacity.parameter_sets import PARAMETER_SETS
from app.capacity.units_command import cmus_in
from app.files.json_text import parse_json, read_file
from app.terminal.output import about, tell
from clearing.documents import Document, write
from clearing.refusal import Refusal
from clock.capacity.auction_file import read_capacity_file

UnitsSheet = Annotated[
    Path | None,
    typer.Option(help="A sheet of CMUs. Each FILE is then a parameter set, or its name.", readable=False),
]
BidsSheet = Annotated[Path | None, typer.Option(help="A sheet of bids, to go with --units.", readable=False)]


def auction_document(path: Path, units: Path | None, bids: Path | None, auction: str | None) -> object:
    """The auction file at `path`, or the one that the sheets make with the parameter set there."""
    if units is None and bids is None and auction is None:
        return parse_json(read_file(path))
    if units is None or bids is None:
        raise Refusal("missing_value", "To clear from spreadsheets, give both --units and --bids.")
    from app.capacity.sheets.bids import read_filed_bids

    document = {"type": "capacity", **_parameters(path)}
    document["units"] = [write(cmu) for cmu in cmus_in(units, auction)]
    file = read_capacity_file(PARAMETER_SETS.resolved(document))
    with about(bids):
        filed, notes = read_filed_bids(read_file(bids), file.units, file.parameters)
    tell(bids, notes)
    return document | filed


def _parameters(path: Path) -> Document:
    if str(path) in (names := PARAMETER_SETS.names()):
        return {"parameters": PARAMETER_SETS.figures(str(path))}
    if not path.exists():
        raise Refusal("unknown_parameter_set", f"This is not a file, or one of the sets: {', '.join(names)}.")
    document = parse_json(read_file(path))
    if not isinstance(document, dict) or "parameters" not in document:
        return {"parameters": document}
    if taken := [key for key in ("units", "exit_bids", "amendments") if document.get(key)]:
        raise Refusal("invalid_value", f"The sheets give the CMUs and bids. Remove {' and '.join(taken)}.")
    # A set's own file has these too.
    return {key: value for key, value in document.items() if key not in ("source", "published")}
