"""Reading and appending to an auction's log."""

from collections.abc import AsyncIterator, Iterator, Sequence
from datetime import datetime
from itertools import chain
from typing import NamedTuple

import orjson
from sqlalchemy import Executable, Select, bindparam, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import AnyRow, Database, driver_of
from app.store.entries import LogEntry, unseal
from app.store.tables import auctions, events
from app.threads import in_thread_if_large
from clock.auction import Auction
from clock.stored_events import EventReader

CHANNEL = "clockfall"
_PAGE, _PAGE_BYTES = 2000, 4 * 2**20

_ROW = select(*auctions.c["sequence", "attended_at", "servers"]).where(auctions.c.id == bindparam("auction"))
_LOCK = _ROW.with_for_update(key_share=True)
_UPDATE = update(auctions).where(auctions.c.id == bindparam("auction"))
# In the drivers' own words: SQLAlchemy's handling of each row costs more than the database's.
_APPEND_SQLITE = "INSERT INTO events (auction, sequence, record, hash) VALUES "
# Within the oldest SQLite's limit of 999 values in a statement.
_ROWS_A_STATEMENT = 240
# One statement, as every trip to the database waits for a turn of a busy event loop. The hash is compared
# because, after a failover that lost entries, another server may have put others at their numbers.
_APPEND_POSTGRESQL = """
    WITH appended AS (
        INSERT INTO events (auction, sequence, record, hash)
        SELECT $1::text, * FROM unnest($2::bigint[], $3::text[], $4::text[])
        WHERE ($2)[1] = 1
            OR $5::text = (SELECT hash FROM events WHERE auction = $1 AND sequence = ($2)[1] - 1)
        RETURNING sequence
    )
    UPDATE auctions
    SET status = $6, sequence = $7, has_deadline = $8, attended_at = $9, servers = $10::text::json
    WHERE id = $1 AND EXISTS (SELECT FROM appended)
    RETURNING pg_notify($11, $12)
"""


class AuctionRow(NamedTuple):
    """How far an auction's log has come, and who has been running it."""

    sequence: int
    attended_at: datetime
    servers: dict[str, list[str]]


def _progress(auction: Auction, sequence: int) -> dict[str, object]:
    state = auction.state
    return {"status": state.status, "sequence": sequence, "has_deadline": state.deadline is not None}


async def begin(
    connection: AsyncConnection, auction: Auction, entries: Sequence[LogEntry], now: datetime
) -> None:
    created = auction.state.created
    heading = {"id": created.id, "type": auction.state.type, "name": created.name, "mock": created.mock}
    attendance = {"created_at": now, "attended_at": now, "servers": {}}
    await connection.execute(insert(auctions), {**heading, **attendance, **_progress(auction, len(entries))})
    await append(connection, auction, entries, AuctionRow(len(entries), now, {}))


async def lock(connection: AsyncConnection, auction_id: str) -> AuctionRow:
    return AuctionRow(*(await connection.execute(_LOCK, {"auction": auction_id})).one())


async def auction_row(database: Database, auction_id: str) -> AuctionRow:
    return AuctionRow(*(await database.rows(_ROW, {"auction": auction_id}))[0])


async def append(
    connection: AsyncConnection, auction: Auction, entries: Sequence[LogEntry], after: AuctionRow
) -> None:
    auction_id = auction.state.created.id
    progress = _progress(auction, after.sequence)
    rows = [(entry.auction, entry.sequence, entry.record, entry.hash) for entry in entries]
    if entries and connection.dialect.name == "postgresql":
        _, *columns = zip(*rows, strict=True)
        row = (*progress.values(), after.attended_at, orjson.dumps(after.servers).decode())
        values = (auction_id, *columns, entries[0].previous, *row, CHANNEL, f"{after.sequence} {auction_id}")
        if not (await connection.exec_driver_sql(_APPEND_POSTGRESQL, values)).all():
            raise AssertionError("the database has lost entries that were committed")
        return
    # Many rows to a statement, because its thread must win the interpreter back after each.
    for start in range(0, len(rows), _ROWS_A_STATEMENT):
        some = rows[start : start + _ROWS_A_STATEMENT]
        statement = _APPEND_SQLITE + ", ".join(["(?, ?, ?, ?)"] * len(some))
        await (await driver_of(connection)).execute_fetchall(statement, [*chain.from_iterable(some)])
    await connection.execute(_UPDATE, {"auction": auction_id, **after._asdict(), **progress})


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


async def _rows(source: Database | AsyncConnection, query: Executable) -> list[AnyRow]:
    return await source.rows(query) if isinstance(source, Database) else list(await source.execute(query))


async def pages_after(
    source: Database | AsyncConnection, auction_id: str, sequence: int
) -> AsyncIterator[list[AnyRow]]:
    while True:
        rows = await _rows(source, page_after(auction_id, sequence))
        for some in _few_at_a_time(rows):
            yield some
        if len(rows) < _PAGE:
            return
        sequence += len(rows)


async def entries_at(
    database: Database, reader: EventReader, auction_id: str, sequences: Sequence[int]
) -> list[LogEntry]:
    chosen = (events.c.auction == auction_id) & events.c.sequence.in_(sequences)
    rows = await database.rows(select(events.c.record).where(chosen).order_by(events.c.sequence))
    return await in_thread_if_large(
        sum(len(row.record) for row in rows), lambda: [unseal(reader, r.record) for r in rows]
    )


async def hash_at(source: Database | AsyncConnection, auction_id: str, sequence: int) -> str | None:
    chosen = (events.c.auction == auction_id) & (events.c.sequence == sequence)
    return next((row.hash for row in await _rows(source, select(events.c.hash).where(chosen))), None)
