"""Other servers, as PostgreSQL sees them: which still have a connection, and which sit silent on a lock."""

from collections.abc import Collection
from typing import Any

import asyncpg
from sqlalchemy import text
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import Database

# A role may end its own sessions, so this needs no superuser. A session that waits for its client is idle
# in a transaction, or is in the middle of a statement's messages. One that waits for a standby is left.
_REMOVE_SILENT = text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND backend_xid IS NOT NULL
        AND wait_event_type = 'Client' AND state_change < clock_timestamp() - interval '3 seconds'
        AND pid IN (
            SELECT pid FROM pg_locks WHERE relation = 'auctions'::regclass AND mode <> 'AccessShareLock'
        )
""")
_STILL_CONNECTED = (
    "SELECT id FROM unnest($1::text[]) id WHERE NOT pg_try_advisory_xact_lock(hashtextextended(id, 0))"
)
_ANY_SERVER = text("""
    SELECT EXISTS (
        SELECT FROM pg_locks JOIN pg_database ON pg_database.oid = database
        WHERE datname = current_database() AND locktype = 'advisory' AND mode = 'ShareLock'
    )
""")


def is_lock_timeout(error: Exception) -> bool:
    return isinstance(error, asyncpg.LockNotAvailableError)


async def remove_silent(database: Database) -> int:
    """Ends the sessions that hold a lock on an auction and have said nothing for three seconds."""
    return len(await database.quick_rows(_REMOVE_SILENT))


async def speak(connection: AsyncConnection) -> None:
    """For a holder whose work takes long, so that it is not taken for a silent one."""
    await connection.exec_driver_sql("SELECT 1")


async def register(connection: Any, server_id: str) -> None:
    """The server counts as connected for as long as this connection lasts."""
    await connection.execute("SELECT pg_advisory_lock_shared(hashtextextended($1, 0))", server_id)


async def still_connected(connection: AsyncConnection, server_ids: Collection[str]) -> set[str]:
    return set((await connection.exec_driver_sql(_STILL_CONNECTED, (list(server_ids),))).scalars())


async def any_server(connection: AsyncConnection) -> bool:
    return bool(await connection.scalar(_ANY_SERVER))
