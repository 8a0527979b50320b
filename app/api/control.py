"""Two-person control of one auction: who is named, the monitor's documents, and going on without one."""

from fastapi import APIRouter
from sqlalchemy import select

from app.accounts import credentials as held
from app.accounts.people import IS_ACTIVE
from app.api.answers import Json
from app.api.bodies import record_in
from app.api.declarations import RETRY, may_await_approval, takes
from app.api.seats import Seat
from app.api.stamps import AuctioneerWrite
from app.files.json_text import parse_json
from app.service import Service
from app.store import log
from app.store.tables import access_changes, credentials, people
from app.visibility.views import Overview
from clearing.refusal import Refusal, one_of
from clearing.signed import sha256
from clock.control import WAIVE_ATTESTATION, EstablishControl, FileDocument, Named, WaiveAttestation
from clock.control_decisions import stale_attestation
from clock.life_cycle import Filed
from clock.monitor_documents import BY_KIND, Attestation, MonitorDocument

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Two-person control"])


async def control_for(service: Service, file: Filed) -> EstablishControl | None:
    """It names the staff as they are now. Whoever invited someone may still hold their unused link."""
    monitor_key = getattr(file, "monitor_key", None)
    if not getattr(file, "dual_control", False):
        if monitor_key:
            raise Refusal("invalid_value", 'monitor_key is for two-person control. Add "dual_control": true.')
        return None
    found = await service.database.rows(select(people).where(IS_ACTIVE, people.c.company.is_(None)))
    staff = [(row.role, Named(f"person:{row.id}", row.name)) for row in found]
    tokens = await held.listed(service.database, credentials.c.person_id.is_(None), service.clock.now())
    staff += [(each["role"], Named(f"token:{each['id']}", each["label"])) for each in tokens]
    auctioneers, monitors = (
        tuple(sorted((named for role, named in staff if role == seat), key=lambda each: (each.name, each.id)))
        for seat in ("auctioneer", "monitor")
    )
    return EstablishControl(auctioneers, monitors, monitor_key)


async def _check_heads(seat: Seat, attestation: Attestation) -> None:
    """The rules know no hashes. `verify` checks the same, and no log that it would fail may be written."""
    ledger, database = seat.runner.ledger, seat.service.database
    results = ledger.auction.life_cycle.results
    result_at = max(
        (n for n, each in ledger.public_entries.items() if isinstance(each.event, results)), default=0
    )
    if (await log.sequence_of(database, ledger.auction_id, attestation.head) or -1) < result_at:
        raise stale_attestation()
    if attestation.access_head is not None:
        links = await database.rows(select(access_changes.c.link).order_by(access_changes.c.number.desc()))
        if not any(sha256(row.link) == attestation.access_head for row in links):
            raise stale_attestation()


@router.post("/monitor-documents")
@takes(MonitorDocument, RETRY)
async def file_monitor_document(write: AuctioneerWrite) -> Json[Overview]:
    """Files what the monitor has signed: their lottery commitment, its secret, or their attestation."""
    kind = given.get("kind") if isinstance(given := parse_json(write.body), dict) else None
    if not isinstance(kind, str) or kind not in BY_KIND:
        raise Refusal(
            "invalid_value", f"This is not a monitor's document, whose kind is {one_of([*BY_KIND])}."
        )
    document = record_in(write.body, BY_KIND[kind])
    if isinstance(document, Attestation) and write.seat.runner.auction.control:
        await write.seat.service.registry.current(write.seat.runner.ledger.auction_id)
        await _check_heads(write.seat, document)
    await write.command(FileDocument(document))
    return Json(write.seat.overview())


@router.post(f"/actions/{WAIVE_ATTESTATION}", description=WaiveAttestation.__doc__)
@takes(WaiveAttestation, RETRY)
@may_await_approval
async def waive_attestation(write: AuctioneerWrite) -> Json[Overview]:
    await write.command(record_in(write.body, WaiveAttestation))
    return Json(write.seat.overview())
