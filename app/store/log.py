"""Reading and appending to an auction's log."""

from collections.abc import AsyncIterator, Iterator, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

import orjson
from sqlalchemy import Executable, Select, bindparam, insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.cipher import Cipher
from app.store.database import AnyRow, Database, cipher_of, driver_of
from app.store.entries import LogEntry, unseal
from app.store.milestones import CONTROLLED, reach
from app.store.sqlite_writer import Statement
from app.store.tables import auctions, events
from app.threads import in_thread_if_large
from clock.auction import Auction
from clock.stored_events import EventReader

CHANNEL = "clockfall"
_PAGE, _PAGE_BYTES = 2000, 4 * 2**20

_READ = select(events.c.record, events.c.hash, events.c.sequence).order_by(events.c.sequence)
_ROW = select(*auctions.c["sequence", "attended_at", "servers"]).where(auctions.c.id == bindparam("auction"))
# A turn's statements are in the drivers' own words: SQLAlchemy's handling costs more than the database's.
_LOCK = "SELECT sequence, attended_at, servers::text FROM auctions WHERE id = $1 FOR NO KEY UPDATE"
_UPDATE_SQLITE = """
    UPDATE auctions SET status = ?, sequence = ?, has_deadline = ?, attended_at = ?, servers = ? WHERE id = ?
"""
_APPEND_SQLITE = "INSERT INTO events (auction, sequence, record, hash) VALUES "
# Within the oldest SQLite's limit of 999 values in a statement.
_ROWS_A_STATEMENT = 240
_UPDATE_POSTGRESQL = """
    UPDATE auctions
    SET status = $2, sequence = $3, has_deadline = $4, attended_at = $5, servers = $6::text::json
    WHERE id = $1
"""
# One statement, as every trip to the database waits for a turn of a busy event loop. The hash is compared
# because, after a failover that lost entries, another server may have put others at their numbers.
_APPEND_POSTGRESQL = f"""
    WITH appended AS (
        INSERT INTO events (auction, sequence, record, hash)
        SELECT $1::text, * FROM unnest($7::bigint[], $8::text[], $9::text[])
        WHERE $10::text = (SELECT hash FROM events WHERE auction = $1 AND sequence = ($7)[1] - 1)
        RETURNING sequence
    )
    {_UPDATE_POSTGRESQL} AND EXISTS (SELECT FROM appended)
    RETURNING pg_notify($11, $12)
"""


class AuctionRow(NamedTuple):
    """How far an auction's log has come, and who has been running it."""

    sequence: int
    attended_at: datetime
    servers: dict[str, list[str]]


class LogRow(NamedTuple):
    record: str
    hash: str


def _stored(cipher: Cipher, entry: LogEntry) -> tuple[str, int, str, str]:
    """The hash is of the plain record, so no proof depends on the storage key."""
    auction_id, sequence = entry.auction, entry.sequence
    return auction_id, sequence, cipher.seal(entry.record, ("events", auction_id, sequence)), entry.hash


def _opened(cipher: Cipher, auction_id: str, rows: Sequence[AnyRow]) -> list[LogRow]:
    return [
        LogRow(cipher.open(record, ("events", auction_id, sequence)), hash_)
        for record, hash_, sequence in rows
    ]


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
    if auction.control:
        await reach(connection, created.id, CONTROLLED)
    cipher = cipher_of(connection)
    rows = [dict(zip(events.c.keys(), _stored(cipher, entry), strict=True)) for entry in entries]
    await connection.execute(insert(events), rows)


async def lock(connection: AsyncConnection, auction_id: str) -> AuctionRow:
    """On PostgreSQL."""
    sequence, attended_at, servers = await (await driver_of(connection)).fetchrow(_LOCK, auction_id)
    return AuctionRow(sequence, attended_at, orjson.loads(servers))


async def auction_row(database: Database, auction_id: str) -> AuctionRow:
    return AuctionRow(*(await database.rows(_ROW, {"auction": auction_id}))[0])


async def append(
    connection: AsyncConnection, auction: Auction, entries: Sequence[LogEntry], after: AuctionRow
) -> None:
    """On PostgreSQL, with the auction's row locked."""
    auction_id, driver = auction.state.created.id, await driver_of(connection)
    row = (
        *_progress(auction, after.sequence).values(),
        after.attended_at,
        orjson.dumps(after.servers).decode(),
    )
    if not entries:
        await driver.execute(_UPDATE_POSTGRESQL, auction_id, *row)
        return
    cipher = cipher_of(connection)
    _, *columns = zip(*(_stored(cipher, entry) for entry in entries), strict=True)
    hint = (CHANNEL, f"{after.sequence} {auction_id}")
    if not await driver.fetch(_APPEND_POSTGRESQL, auction_id, *row, *columns, entries[0].previous, *hint):
        raise AssertionError("the database has lost entries that were committed")


async def append_alone(
    database: Database, auction: Auction, entries: Sequence[LogEntry], after: AuctionRow
) -> None:
    """On SQLite. It commits too."""
    # As SQLAlchemy keeps a time there.
    attended_at = after.attended_at.astimezone(UTC).replace(tzinfo=None).isoformat(" ", "microseconds")
    row = (*_progress(auction, after.sequence).values(), attended_at, orjson.dumps(after.servers).decode())
    statements: list[Statement] = [(_UPDATE_SQLITE, (*row, auction.state.created.id))]
    # Many rows to a statement, because its thread must win the interpreter back after each.
    for start in range(0, len(entries), _ROWS_A_STATEMENT):
        some = entries[start : start + _ROWS_A_STATEMENT]
        values = [value for each in some for value in _stored(database.cipher, each)]
        statements.append((_APPEND_SQLITE + ", ".join(["(?, ?, ?, ?)"] * len(some)), values))
    await database.commit_alone(statements)


def page_after(auction_id: str, sequence: int) -> Select[str, str, int]:
    chosen = (events.c.auction == auction_id) & (events.c.sequence > sequence)
    return _READ.where(chosen).limit(_PAGE)


def _few_at_a_time(rows: list[AnyRow]) -> Iterator[list[AnyRow]]:
    """An entry can hold thousands of bids, and takes many times its size once it is parsed."""
    start = size_bytes = 0
    for end, row in enumerate(rows, 1):
        size_bytes += len(row[0])
        if size_bytes >= _PAGE_BYTES or end == len(rows):
            yield rows[start:end]
            start, size_bytes = end, 0


async def _rows(source: Database | AsyncConnection, query: Executable) -> list[AnyRow]:
    if isinstance(source, Database):
        return await source.urgent_rows(query)
    return list(await source.execute(query))


async def pages_after(
    source: Database | AsyncConnection, auction_id: str, sequence: int
) -> AsyncIterator[list[LogRow]]:
    cipher = cipher_of(source)
    while True:
        rows = await _rows(source, page_after(auction_id, sequence))
        for some in _few_at_a_time(rows):
            size_bytes = sum(len(row[0]) for row in some) if cipher.is_on else 0
            yield await in_thread_if_large(size_bytes, partial(_opened, cipher, auction_id, some))
        if len(rows) < _PAGE:
            return
        sequence += len(rows)


async def entries_at(
    database: Database, reader: EventReader, auction_id: str, sequences: Sequence[int]
) -> list[LogEntry]:
    chosen = (events.c.auction == auction_id) & events.c.sequence.in_(sequences)
    rows = await database.rows(_READ.where(chosen))
    return await in_thread_if_large(
        sum(len(row.record) for row in rows),
        lambda: [unseal(reader, row.record) for row in _opened(database.cipher, auction_id, rows)],
    )


async def hash_at(source: Database | AsyncConnection, auction_id: str, sequence: int) -> str | None:
    chosen = (events.c.auction == auction_id) & (events.c.sequence == sequence)
    return next((row.hash for row in await _rows(source, select(events.c.hash).where(chosen))), None)


async def sequence_of(database: Database, auction_id: str, entry_hash: str) -> int | None:
    query = select(events.c.sequence).where(events.c.auction == auction_id, events.c.hash == entry_hash)
    return next((row.sequence for row in await database.rows(query)), None)
