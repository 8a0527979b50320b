"""An auction file of any type."""

from clearing.documents import read
from clearing.refusal import Refusal, quoted
from clock.capacity.auction_file import CapacityFile, read_capacity_file
from clock.cfd.auction_file import RoundFile, read_round_file
from clock.prequalification.file import PrequalificationFile

AuctionFile = CapacityFile | RoundFile


def read_auction_file(document: object, types: str = '"capacity" or "cfd"') -> AuctionFile:
    if not isinstance(document, dict):
        raise Refusal("invalid_value", 'An auction file is one JSON object, as in {"type": "capacity", ...}.')
    match document.get("type"):
        case "capacity":
            return read_capacity_file(document)
        case "cfd":
            return read_round_file(document)
        case None:
            raise Refusal("missing_key", f"The key 'type' is missing. Give {types}.")
        case other:
            raise Refusal("invalid_value", f"type: {quoted(other)} is not an auction type. Give {types}.")


def read_live_file(document: object) -> AuctionFile | PrequalificationFile:
    if isinstance(document, dict) and document.get("type") == "prequalification":
        return read(PrequalificationFile, document)
    return read_auction_file(document, '"capacity", "cfd" or "prequalification"')
