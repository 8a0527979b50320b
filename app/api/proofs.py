"""Public keys, commitments, receipts, inclusion proofs and the audit bundle."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from typing import Annotated, Literal, cast

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from typing_extensions import TypedDict

from app.api.answers import Json
from app.api.callers import TheService
from app.api.headers import saved_as
from app.api.seats import AnySeat, BidderSeat, MonitorSeat, Seat
from app.proofs.bid_statements import BidStatement, StandingBids
from app.proofs.bundle import bundle_text
from app.proofs.commitments import Commitment
from app.proofs.keys import PublicKey, published_keys
from app.proofs.receipts import Receipt
from app.proofs.signed_results import SignedResults, results_statement
from app.store.entries import LogEntry
from app.visibility.views import check_may_audit, lacks, see_receipt
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["Proofs"])
After = Annotated[int, Query(ge=0, lt=2**53)]
Limit = Annotated[int, Query(ge=1, le=1000)]
_ENTRIES_A_QUERY = 1000


class PublicKeys(TypedDict):
    keys: list[PublicKey]


class Commitments(TypedDict):
    commitments: list[Commitment]


class ReceiptPage(TypedDict):
    receipts: list[Receipt]
    count: int


class BidStatements(TypedDict):
    statements: list[BidStatement]


class InclusionProof(TypedDict):
    kind: Literal["inclusion_proof"]
    version: int
    receipt: Receipt
    path: list[str]
    commitment: Commitment


class ProofPage(TypedDict):
    proofs: list[InclusionProof]
    count: int


@router.get("/keys")
async def read_keys(service: TheService) -> Json[PublicKeys]:
    """Every public key that has signed for this service, the oldest first."""
    return Json({"keys": await published_keys(service.database)})


@router.get("/auctions/{auction_id}/commitments")
async def read_commitments(seat: AnySeat) -> Json[Commitments]:
    """The signed commitments so far. Keep them: they hold the operator to the log as it then was."""
    return Json({"commitments": seat.runner.ledger.commitments})


@router.get("/auctions/{auction_id}/signed-results")
async def read_signed_results(seat: AnySeat) -> Json[SignedResults]:
    """The announcements so far and the results that are public, for `clockfall verify --results`."""
    ledger, signer = seat.runner.ledger, seat.service.key.signer
    entry, auction = next(reversed(ledger.public_entries.values())), ledger.auction

    def sign() -> Json[SignedResults]:
        if (statement := results_statement(entry, auction)) is None:
            raise lacks(auction, "signed results")
        return Json(cast(SignedResults, signer.sign(statement)))

    return await asyncio.to_thread(sign)


def audit_text(seat: Seat) -> AsyncIterator[str]:
    ledger, service = seat.runner.ledger, seat.service
    check_may_audit(seat.viewer, ledger.auction)
    return bundle_text(
        service.database,
        ledger.auction_id,
        ledger.sequence,
        ledger.companies,
        service.key.signer,
        service.clock.now(),
    )


@router.get("/auctions/{auction_id}/audit", response_class=StreamingResponse)
async def read_audit_bundle(seat: MonitorSeat) -> Response:
    """The whole log as JSON Lines, for `clockfall verify`. In a CfD round it waits for the close."""
    headers = saved_as(f"{seat.runner.ledger.auction_id}-audit.jsonl")
    return StreamingResponse(audit_text(seat), 200, headers, "application/jsonl")


def _own(seat: Seat) -> list[int]:
    return seat.runner.ledger.receipts.sequences.get(seat.viewer.company or "", [])


def _place(seat: Seat, receipt_id: str) -> int:
    try:
        place = seat.runner.ledger.receipts.place_of(seat.viewer.company or "", bytes.fromhex(receipt_id))
    except ValueError:
        place = None
    if place is None:
        detail = f"{quoted(receipt_id)} is not one of your company's receipts in this auction."
        raise Refusal("no_such_receipt", detail, kind="not_found")
    return place


async def _receipts(seat: Seat, places: Sequence[int]) -> list[Receipt]:
    entries, signer = (
        await seat.runner.entries_at([_own(seat)[place] for place in places]),
        seat.service.key.signer,
    )
    return await asyncio.to_thread(
        lambda: [signer.sign(see_receipt(seat.viewer, entry)) for entry in entries]
    )


async def _proofs(seat: Seat, places: Sequence[int]) -> list[InclusionProof]:
    ledger = seat.runner.ledger
    if not ledger.auction.state.is_final:
        raise Refusal("no_results", "Proofs are given once the results are final.", kind="conflict")
    paths = await asyncio.to_thread(ledger.receipts.paths, seat.viewer.company or "", places)
    return [
        {
            "kind": "inclusion_proof",
            "version": 1,
            "receipt": receipt,
            "path": path,
            "commitment": ledger.commitments[-1],
        }
        for receipt, path in zip(await _receipts(seat, places), paths, strict=True)
    ]


@router.get("/auctions/{auction_id}/receipts")
async def read_receipts(seat: BidderSeat, after: After = 0, limit: Limit = 1000) -> Json[ReceiptPage]:
    """The company's signed receipts, the oldest first. `count` is how many it has in all."""
    places = range(len(_own(seat)))
    return Json({"receipts": await _receipts(seat, places[after : after + limit]), "count": len(places)})


@router.get("/auctions/{auction_id}/receipts/{receipt_id}")
async def read_receipt(seat: BidderSeat, receipt_id: str) -> Json[Receipt]:
    """One signed receipt."""
    return Json((await _receipts(seat, [_place(seat, receipt_id)]))[0])


@router.get("/auctions/{auction_id}/bid-statements")
async def read_bid_statements(seat: BidderSeat) -> Json[BidStatements]:
    """For each close so far, a signed statement of the bids that stood for the company or group."""
    ledger, standing = seat.runner.ledger, StandingBids(seat.viewer.company or "")
    public, own = list(ledger.public_entries.values()), list(_own(seat))
    entries: list[LogEntry] = []
    for start in range(0, len(own), _ENTRIES_A_QUERY):
        entries += await seat.runner.entries_at(own[start : start + _ENTRIES_A_QUERY])

    def signed() -> Json[BidStatements]:
        in_order = sorted([*public, *entries], key=lambda entry: entry.sequence)
        made = (standing.take(entry, ledger.auction.life_cycle.voids_bids) for entry in in_order)
        sign = seat.service.key.signer.sign
        return Json({"statements": [cast(BidStatement, sign(each)) for each in made if each]})

    return await asyncio.to_thread(signed)


@router.get("/auctions/{auction_id}/proofs")
async def read_proofs(seat: BidderSeat, after: After = 0, limit: Limit = 1000) -> Json[ProofPage]:
    """After the final results, each receipt with its path to the final commitment."""
    places = range(len(_own(seat)))
    return Json({"proofs": await _proofs(seat, places[after : after + limit]), "count": len(places)})


@router.get("/auctions/{auction_id}/receipts/{receipt_id}/proof")
async def read_proof(seat: BidderSeat, receipt_id: str) -> Json[InclusionProof]:
    """One receipt with its path to the final commitment, for `clockfall check-receipt`."""
    return Json((await _proofs(seat, [_place(seat, receipt_id)]))[0])
