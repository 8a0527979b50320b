"""The CMUs in a file: a spreadsheet, or JSON as in an auction file."""

from pathlib import Path

from app.capacity.sheets.cmus import CmuList, read_cmus
from app.files.json_text import parse_json, read_file
from clearing.refusal import Refusal
from clock.capacity.auction_file import read_capacity_file

# Byte-order marks, white space, and the zeros of UTF-16.
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"


def read_units_file(path: Path, auction: str | None = None, worksheet: str | None = None) -> CmuList:
    data = read_file(path)
    if not data[:1024].lstrip(_BEFORE_JSON).startswith(b"{"):
        return read_cmus(data, auction, worksheet=worksheet)
    document = parse_json(data)
    if "units" not in document:
        raise Refusal("missing_key", 'The file must be an auction file, or {"units": [...]} as in one.')
    file = {"type": "capacity", "parameters": "t4-2027-28", "units": document["units"]}
    return CmuList(read_capacity_file(file).units)
