"""Commitments: at each milestone the server signs the hash of the log so far, which shows nothing of it."""

from collections.abc import Callable
from typing import Annotated, Literal

from typing_extensions import TypedDict

from app.proofs.receipts import Receipts
from app.proofs.signatures import Signer
from app.shapes import shape_named
from app.store.entries import LogEntry
from clearing.documents import Document
from clearing.lottery import seed_sha256
from clock.auction import Auction
from clock.control import ControlEstablished
from clock.events import Cancelled, Committed, Finalised
from clock.joint_lottery import LotteryCommitted
from clock.moments import Moment

Commitment = Annotated[Document, shape_named("SignedCommitment")]


class SignedCommitment(TypedDict):
    kind: Literal["commitment"]
    version: int
    auction: str
    at: Moment
    occasion: str
    head: str
    lottery_seed_sha256: str
    receipts_root: str | None
    public_key: str
    signature: str


def occasion_of(entry: LogEntry, auction: Auction) -> str | None:
    """What a commitment that follows this entry is for, if one must."""
    match entry.event:
        case Finalised():
            return "final results"
        case Cancelled():
            return "cancelled"
        case ControlEstablished():
            return "control established"
        case LotteryCommitted():
            return "lottery committed"
    return "created" if entry.sequence == 1 else auction.life_cycle.occasion_of(auction.state, entry.event)


def stated(entry: LogEntry, auction: Auction, receipts: Callable[[], Receipts]) -> Document:
    """What the commitment that follows this entry must say."""
    return {
        "occasion": occasion_of(entry, auction),
        "head": entry.hash,
        "lottery_seed_sha256": seed_sha256(auction.state.created.lottery_seed),
        "receipts_root": receipts().root() if auction.state.is_final else None,
    }


def _document(entry: LogEntry, statement: Document) -> Document:
    at = entry.received_at.isoformat()
    return {"kind": "commitment", "version": 1, "auction": entry.auction, "at": at, **statement}


def commit(signer: Signer, entry: LogEntry, statement: Document) -> Committed:
    signed = signer.sign(_document(entry, statement))
    return Committed(**statement, public_key=signed["public_key"], signature=signed["signature"])


def commitment_of(entry: LogEntry) -> Commitment:
    """The signed document that an entry of the type `log_committed` holds."""
    return _document(entry, entry.data)
