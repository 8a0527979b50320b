"""The CMUs in a file."""

from pathlib import Path

from app.files.json_text import parse_json, read_file
from clearing.capacity.offer import Cmu
from clearing.refusal import Refusal
from clock.capacity.auction_file import read_capacity_file


def read_units_file(path: Path) -> tuple[Cmu, ...]:
    document = parse_json(read_file(path))
    if not isinstance(document, dict) or "units" not in document:
        raise Refusal("missing_key", 'The file must be an auction file, or {"units": [...]} as in one.')
    return read_capacity_file(
        {"type": "capacity", "parameters": "t4-2027-28", "units": document["units"]}
    ).units
