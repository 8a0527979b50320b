"""The audit bundle: a heading, every entry of the log as it was hashed, and a signed seal."""

import asyncio
from collections.abc import AsyncIterator, Collection
from datetime import datetime

from app.proofs.access_extract import access_extract
from app.proofs.signatures import Signer
from app.store import log
from app.store.database import Database
from clearing.documents import Document
from clearing.signed import canonical

VERSION = 1
HEADING, SEAL = "audit_bundle", "audit_bundle_seal"


def heading(auction_id: str) -> Document:
    return {"type": HEADING, "version": VERSION, "auction": auction_id}


def seal_statement(auction_id: str, entries: int, head: str, at: str) -> Document:
    """Without the seal, a log that was cut short would pass for one that had got no further."""
    said = {"auction": auction_id, "entries": entries, "head": head, "at": at}
    return {"type": SEAL, "kind": SEAL, "version": VERSION, **said}


async def bundle_text(
    database: Database,
    auction_id: str,
    entries: int,
    companies: Collection[str],
    signer: Signer,
    now: datetime,
) -> AsyncIterator[str]:
    """The first `entries` of the log, whatever is written meanwhile. `companies` are those that it names."""
    yield canonical(heading(auction_id)) + "\n"
    left, head = entries, ""
    async for rows in log.pages_after(database, auction_id, 0):
        yield "".join(f"{row.record}\n" for row in rows[:left])
        head, left = rows[:left][-1].hash, left - len(rows)
        if left <= 0:
            break
    # It is read after the entries, so it holds every credential that they name.
    access = {"access": await access_extract(database, auction_id, companies)}
    seal = seal_statement(auction_id, entries, head, now.isoformat()) | access
    yield await asyncio.to_thread(lambda: canonical(signer.sign(seal)) + "\n")
