"""Reading and appending to an auction's log."""

from collections.abc import AsyncIterator, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Select, bindparam, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import AnyRow, Database
from app.store.entries import Entry, unseal
from app.store.tables import auctions, events
from app.threads import in_thread_if_large
from clock.auction import Auction

CHANNEL = "clockfall"
_PAGE, _PAGE_BYTES = 2000, 4 * 2**20

_STANDING = select(*auctions.c["sequence", "attended_at", "servers"]).where(
    auctions.c.id == bindparam("auction")
)
_LOCK = _STANDING.with_for_update(key_share=True)
_UPDATE = update(auctions).where(auctions.c.id == bindparam("auction"))
_UPDATE_AND_NOTIFY = _UPDATE.returning(func.pg_notify(CHANNEL, bindparam("hint")))
# In the drivers' own words: SQLAlchemy's handling of each row costs more than the database's.
_APPEND_SQLITE = "INSERT INTO events (auction, sequence, record, hash) VALUES (?, ?, ?, ?)"
_APPEND_POSTGRESQL = (
    "INSERT INTO events (auction, sequence, record, hash)"
    " SELECT $1::text, * FROM unnest($2::bigint[], $3::text[], $4::text[])"
    # After a failover that lost entries, another server may have put others at their numbers.
    " WHERE ($2::bigint[])[1] = 1 OR $5::text ="
    " (SELECT hash FROM events WHERE auction = $1::text AND sequence = ($2::bigint[])[1] - 1)"
)


class Standing(NamedTuple):
    """The auction's row: how far its log has come, and who has been running it."""

    sequence: int
    attended_at: datetime
    servers: dict[str, list[str]]


def _progress(auction: Auction, sequence: int) -> dict[str, object]:
    life = auction.life
    return {"status": life.status, "sequence": sequence, "has_deadline": life.deadline is not None}


async def _insert(connection: AsyncConnection, entries: Sequence[Entry]) -> None:
    rows = [(entry.auction, entry.sequence, entry.record, entry.hash) for entry in entries]
    if connection.dialect.name == "postgresql":
        _, *columns = zip(*rows, strict=True)
        values = (entries[0].auction, *columns, entries[0].previous)
        if (await connection.exec_driver_sql(_APPEND_POSTGRESQL, values)).rowcount != len(entries):
            raise AssertionError("the database has lost entries that were committed")
    else:
        await connection.exec_driver_sql(_APPEND_SQLITE, rows)


async def begin(
    connection: AsyncConnection, auction: Auction, entries: Sequence[Entry], now: datetime
) -> None:
    created = auction.life.created
    heading = {"id": created.id, "type": auction.life.type, "name": created.name, "mock": created.mock}
    attendance = {"created_at": now, "attended_at": now, "servers": {}}
    await connection.execute(insert(auctions), {**heading, **attendance, **_progress(auction, len(entries))})
    await _insert(connection, entries)


async def lock(connection: AsyncConnection, auction_id: str) -> Standing:
    return Standing(*(await connection.execute(_LOCK, {"auction": auction_id})).one())


async def standing(database: Database, auction_id: str) -> Standing:
    return Standing(*(await database.rows(_STANDING, {"auction": auction_id}))[0])


async def append(
    connection: AsyncConnection, auction: Auction, entries: Sequence[Entry], after: Standing
) -> None:
    auction_id = auction.life.created.id
    values = {"auction": auction_id, **after._asdict(), **_progress(auction, after.sequence)}
    if entries:
        await _insert(connection, entries)
    if entries and connection.dialect.name == "postgresql":
        await connection.execute(_UPDATE_AND_NOTIFY, {**values, "hint": f"{after.sequence} {auction_id}"})
    else:
        await connection.execute(_UPDATE, values)


def page_after(auction_id: str, sequence: int) -> Select[str, str]:
    chosen = (events.c.auction == auction_id) & (events.c.sequence > sequence)
    return select(events.c.record, events.c.hash).where(chosen).order_by(events.c.sequence).limit(_PAGE)


def _few_at_a_time(rows: list[AnyRow]) -> Iterator[list[AnyRow]]:
    """An entry can hold thousands of bids, and takes many times its size once it is parsed."""
    start = size_bytes = 0
    for end, row in enumerate(rows, 1):
        size_bytes += len(row[0])
        if size_bytes >= _PAGE_BYTES or end == len(rows):
            yield rows[start:end]
            start, size_bytes = end, 0


async def pages_after(
    source: Database | AsyncConnection, auction_id: str, sequence: int
) -> AsyncIterator[list[AnyRow]]:
    while True:
        query = page_after(auction_id, sequence)
        rows = await source.rows(query) if isinstance(source, Database) else list(await source.execute(query))
        for some in _few_at_a_time(rows):
            yield some
        if len(rows) < _PAGE:
            return
        sequence += len(rows)


async def entries_at(database: Database, auction_id: str, sequences: Sequence[int]) -> list[Entry]:
    chosen = (events.c.auction == auction_id) & events.c.sequence.in_(sequences)
    rows = await database.rows(select(events.c.record).where(chosen).order_by(events.c.sequence))
    return await in_thread_if_large(
        sum(len(row.record) for row in rows), lambda: [unseal(r.record) for r in rows]
    )


async def hash_at(connection: AsyncConnection, auction_id: str, sequence: int) -> str | None:
    chosen = (events.c.auction == auction_id) & (events.c.sequence == sequence)
    return (await connection.execute(select(events.c.hash).where(chosen))).scalar()
