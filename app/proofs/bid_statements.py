"""A signed statement of the bids that stood for one bidder at a close."""

from typing import Literal

from typing_extensions import TypedDict

from app.proofs.replacements import SUBJECTS
from app.store.entries import LogEntry
from clearing.documents import Document
from clock.events import Committed
from clock.moments import Moment


class BidStatement(TypedDict):
    kind: Literal["bid_statement"]
    version: int
    auction: str
    company: str
    # Those of the close's commitment.
    occasion: str
    head: str
    at: Moment
    bids: list[Document]
    public_key: str
    signature: str


def closes_bidding(entry: LogEntry) -> bool:
    occasion = entry.event.occasion if isinstance(entry.event, Committed) else ""
    return occasion == "bidding closed" or (occasion.startswith("round ") and occasion.endswith(" closed"))


class StandingBids:
    """It follows one company's entries, and the public ones, in the order of the log."""

    def __init__(self, company: str) -> None:
        self._company = company
        self._bids: dict[str, Document] = {}
        # By round, those that stood as it opened. A restart goes back to them.
        self._opening_bids: dict[int, dict[str, Document]] = {}

    def take(self, entry: LogEntry, voids_bids: tuple[type, ...]) -> Document | None:
        """Returns the statement, if the entry is the commitment of a close."""
        # A public entry that a server keeps in memory has its event, but no `data`.
        round_number: int = getattr(entry.event, "round", 1)
        if isinstance(entry.event, voids_bids):
            self._bids = dict(self._opening_bids.get(round_number, {}))
        elif entry.type == "round_opened":
            self._opening_bids[round_number] = dict(self._bids)
        elif entry.type in SUBJECTS and entry.company == self._company:
            listed, key = SUBJECTS[entry.type]
            self._bids |= {bid[key]: {**bid, "receipt_id": entry.hash} for bid in entry.data[listed]}
        if not (isinstance(commitment := entry.event, Committed) and closes_bidding(entry)):
            return None
        heading = {"kind": "bid_statement", "version": 1, "auction": entry.auction, "company": self._company}
        close = {
            "occasion": commitment.occasion,
            "head": commitment.head,
            "at": entry.received_at.isoformat(),
        }
        return heading | close | {"bids": [self._bids[key] for key in sorted(self._bids)]}
