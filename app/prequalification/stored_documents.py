"""The bytes of applicants' documents. None is ever removed, as the log goes on naming it."""

from contextlib import suppress

from sqlalchemy import ColumnElement, func, insert, select
from sqlalchemy.exc import IntegrityError

from app.limits import DOCUMENT_BYTES_A_COMPANY
from app.store.database import Database
from app.store.tables import documents
from clearing.refusal import Refusal


def _of(auction_id: str, company: str) -> ColumnElement[bool]:
    return (documents.c.auction == auction_id) & (documents.c.company == company)


async def is_kept(database: Database, auction_id: str, company: str, sha256: str) -> bool:
    query = select(documents.c.sha256).where(_of(auction_id, company), documents.c.sha256 == sha256)
    return bool(await database.rows(query))


async def keep(database: Database, auction_id: str, company: str, sha256: str, content: bytes) -> None:
    [(held_bytes,)] = await database.rows(
        select(func.sum(documents.c.size_bytes)).where(_of(auction_id, company))
    )
    if (held_bytes or 0) + len(content) > DOCUMENT_BYTES_A_COMPANY:
        detail = f"The limit for all of a company's documents is {DOCUMENT_BYTES_A_COMPANY // 2**30} GB."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    row = {"auction": auction_id, "company": company, "sha256": sha256, "size_bytes": len(content)}
    sealed = database.cipher.seal_bytes(content, ("documents", auction_id, company, sha256))
    with suppress(IntegrityError):  # A colleague has sent the same file.
        async with database.write() as connection:
            await connection.execute(insert(documents), row | {"content": sealed})


async def content_of(database: Database, auction_id: str, company: str, sha256: str) -> bytes:
    query = select(documents.c.content).where(_of(auction_id, company), documents.c.sha256 == sha256)
    stored = bytes((await database.rows(query))[0].content)
    return database.cipher.open_bytes(stored, ("documents", auction_id, company, sha256))
