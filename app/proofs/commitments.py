"""Commitments: at each milestone the server signs the hash of the log so far, which shows nothing of it."""

from collections.abc import Callable

from app.proofs.receipts import Receipts
from app.proofs.signatures import Signer
from app.store.entries import Entry
from clearing.documents import Document
from clearing.lottery import seed_sha256
from clock.auction import Auction
from clock.capacity.events import RoundClosed
from clock.cfd.events import Allocated, WindowClosed
from clock.events import Cancelled, Committed, Finalised
from clock.prequalification import events as prequalification
from settlement.register.events import AgreementsCreated, PeriodRun


def occasion_of(entry: Entry, auction: Auction) -> str | None:
    """What a commitment that follows this entry is for, if one must."""
    match entry.event:
        case RoundClosed(round=number):
            return f"round {number} closed"
        case AgreementsCreated(auction_id=auction_id):
            return f"agreements of {auction_id} entered"
        case PeriodRun(period=period):
            return f"{period} run"
        case prequalification.ResultsReleased():
            return "results released"
        case WindowClosed(window=window) | prequalification.WindowClosed(window=window):
            return f"{window} closed"
        case Finalised():
            return "final results"
        case Allocated() if auction.life.is_final:
            return "appeal decided"
        case Cancelled():
            return "cancelled"
    return "created" if entry.sequence == 1 else None


def stated(entry: Entry, auction: Auction, receipts: Callable[[], Receipts]) -> Document:
    """What the commitment that follows this entry must say."""
    return {
        "occasion": occasion_of(entry, auction),
        "head": entry.hash,
        "lottery_seed_sha256": seed_sha256(auction.life.created.lottery_seed),
        "receipts_root": receipts().root() if auction.life.is_final else None,
    }


def _document(entry: Entry, statement: Document) -> Document:
    at = entry.received_at.isoformat()
    return {"kind": "commitment", "version": 1, "auction": entry.auction, "at": at, **statement}


def commit(signer: Signer, entry: Entry, statement: Document) -> Committed:
    signed = signer.sign(_document(entry, statement))
    return Committed(**statement, public_key=signed["public_key"], signature=signed["signature"])


def commitment_of(entry: Entry) -> Document:
    """The signed document that an entry of the type `log_committed` holds."""
    return _document(entry, entry.data)
