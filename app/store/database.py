"""Opening SQLite or PostgreSQL, migrating its tables, and transactions that behave alike on both."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import asyncpg
from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Executable, Row, event, text
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

import migrations
from app.settings import Settings
from app.store.connecting import connect_to_postgresql, database_url
from clearing.refusal import Refusal

# What a database that is down, full or unreachable raises.
FAULTS = (SQLAlchemyError, OSError, sqlite3.Error, asyncpg.PostgresError, asyncpg.InterfaceError)
AnyRow = Row[*tuple[Any, ...]]
_SCHEMA_LOCK = 0x436C6F636B


def private_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def _create_privately(path: Path) -> None:
    private_folder(path.parent)
    if not path.exists():  # Closing a file that is open in SQLite would drop its locks.
        path.touch(mode=0o600)


async def driver_of(connection: AsyncConnection) -> Any:
    """Through SQLAlchemy, a statement for SQLite goes to its thread and back three times, not once."""
    return (await connection.get_raw_connection()).driver_connection


class Database:
    def __init__(self, url: URL) -> None:
        self.url = url
        # Whether other servers may be using it too.
        self.shared = url.get_backend_name() == "postgresql"
        self._engine = self._postgresql() if self.shared else self._sqlite()
        self._reads = (
            self._engine.execution_options(isolation_level="AUTOCOMMIT") if self.shared else self._engine
        )
        self._one_writer = asyncio.Lock()

    async def connect_directly(self) -> Any:
        settings = {
            "application_name": "clockfall",
            # A frozen server must not keep an auction's lock for ever.
            "idle_in_transaction_session_timeout": "60s",
        }
        return await connect_to_postgresql(self.url, settings)

    def _postgresql(self) -> AsyncEngine:
        # Parameters are hidden because they hold bids, and errors are logged.
        return create_async_engine(
            "postgresql+asyncpg://", async_creator=self.connect_directly, pool_size=8, hide_parameters=True
        )

    def _sqlite(self) -> AsyncEngine:
        engine = create_async_engine(self.url, connect_args={"timeout": 30}, hide_parameters=True)

        @event.listens_for(engine.sync_engine, "connect")
        def prepare(connection: Any, _: object) -> None:
            connection.isolation_level = None  # `write` begins its own transactions.
            for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
                connection.cursor().execute(f"PRAGMA {pragma}")

        return engine

    async def rows(self, query: Executable, values: dict[str, Any] | None = None) -> list[AnyRow]:
        try:
            return await self._rows(query, values)
        except FAULTS:
            # After the database restarts, the pool's connections are dead until one is tried.
            return await self._rows(query, values)

    async def _rows(self, query: Executable, values: dict[str, Any] | None) -> list[AnyRow]:
        async with self._reads.connect() as connection:
            return list(await connection.execute(query, values))

    @asynccontextmanager
    async def write(self) -> AsyncIterator[AsyncConnection]:
        """Commits on the way out, or raises."""
        if self.shared:
            async with self._engine.begin() as connection:
                yield connection
        else:
            async with self._one_writer, self._engine.begin() as connection:
                await (await driver_of(connection)).execute_fetchall("BEGIN IMMEDIATE")
                yield connection

    @asynccontextmanager
    async def snapshot(self) -> AsyncIterator[AsyncConnection]:
        """Every query sees the database as the first one did."""
        async with self._engine.connect() as connection:
            await connection.exec_driver_sql(
                "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ" if self.shared else "BEGIN"
            )
            yield connection

    @asynccontextmanager
    async def write_alone(self, lock: int) -> AsyncIterator[AsyncConnection]:
        """For a check and a write that no other holder of `lock` may come between."""
        async with self.write() as connection:
            if self.shared:
                await connection.execute(text("SELECT pg_advisory_xact_lock(:lock)"), {"lock": lock})
            yield connection

    async def migrate(self) -> None:
        async with self.write_alone(_SCHEMA_LOCK) as connection:
            await connection.run_sync(upgrade, "head")

    async def close(self) -> None:
        await self._engine.dispose()


def upgrade(connection: Connection, revision: str) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(migrations.__file__).parent).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        detail = f"This database was written by a newer Clockfall. Upgrade Clockfall to open it. ({error})"
        raise Refusal("newer_format", detail) from None


@asynccontextmanager
async def open_database(settings: Settings, *, migrating: bool = True) -> AsyncIterator[Database]:
    database = Database(database_url(settings))
    try:
        try:
            if not database.shared:
                _create_privately(Path(str(database.url.database)))
            await (database.migrate() if migrating else database.rows(text("SELECT 1")))
        except (*FAULTS, ValueError) as error:
            where = (
                database.url.set(drivername="postgresql", query={})
                if database.shared
                else database.url.database
            )
            cause = str(getattr(error, "orig", None) or error) or type(error).__name__
            raise Refusal("store_unavailable", f"Cannot open the database {where}: {cause}") from None
        yield database
    finally:
        await database.close()
