"""An auction file of any type."""

from clearing.refusal import Refusal, quoted
from clock.capacity.auction_file import CapacityFile, read_capacity_file


def read_auction_file(document: object) -> CapacityFile:
    if not isinstance(document, dict):
        raise Refusal("invalid_value", 'An auction file is one JSON object, as in {"type": "capacity", ...}.')
    match document.get("type"):
        case "capacity":
            return read_capacity_file(document)
        case None:
            raise Refusal("missing_key", "The key 'type' is missing. Give \"capacity\".")
        case other:
            raise Refusal("invalid_value", f'type: {quoted(other)} is not an auction type. Give "capacity".')
