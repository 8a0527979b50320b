"""An auction file of any type."""

from clearing.refusal import Refusal, quoted
from clock.auction import AuctionFile
from clock.capacity.auction_file import read_capacity_file
from clock.cfd.auction_file import read_round_file

_TYPES = 'Give "capacity" or "cfd".'


def read_auction_file(document: object) -> AuctionFile:
    if not isinstance(document, dict):
        raise Refusal("invalid_value", 'An auction file is one JSON object, as in {"type": "capacity", ...}.')
    match document.get("type"):
        case "capacity":
            return read_capacity_file(document)
        case "cfd":
            return read_round_file(document)
        case None:
            raise Refusal("missing_key", f"The key 'type' is missing. {_TYPES}")
        case other:
            raise Refusal("invalid_value", f"type: {quoted(other)} is not an auction type. {_TYPES}")
