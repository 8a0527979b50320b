"""Opening SQLite or PostgreSQL, migrating its tables, and transactions that behave alike on both."""

import asyncio
import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakSet

import asyncpg
import structlog
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Executable, Row, event, text
from sqlalchemy.exc import DisconnectionError, SQLAlchemyError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

import migrations
from app.settings import Settings
from app.store import encryption
from app.store.cipher import Cipher
from app.store.connecting import connect_to_postgresql, database_url
from app.store.sqlite_writer import BUSY_TIMEOUT_S, PRAGMAS, SqliteWriter, Statement
from app.store.watchdog import QUICK_QUERY_S, Watchdog
from clearing.documents import Document
from clearing.refusal import Refusal

# What a database that is down, full or unreachable raises.
FAULTS = (
    SQLAlchemyError,
    OSError,
    sqlite3.Error,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)
AnyRow = Row[*tuple[Any, ...]]
SCHEMA_LOCK = 0x436C6F636B
_OWNER = "clockfall_database"
_SESSION = {
    "application_name": "clockfall",
    # A frozen server must not keep any lock for ever.
    "idle_in_transaction_session_timeout": "60s",
    # A server whose machine has gone no longer counts as connected after a minute.
    "tcp_keepalives_idle": "30",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "3",
}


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


def database_of(connection: AsyncConnection) -> "Database":
    database: Database = connection.sync_engine.get_execution_options()[_OWNER]
    return database


def cipher_of(source: "Database | AsyncConnection") -> Cipher:
    return (source if isinstance(source, Database) else database_of(source)).cipher


async def hold_lock(connection: AsyncConnection, lock: int) -> None:
    """Until the transaction ends. On SQLite a writer is alone already."""
    if connection.dialect.name == "postgresql":
        await connection.execute(text("SELECT pg_advisory_xact_lock(:lock)"), {"lock": lock})


async def _rows(engine: AsyncEngine, query: Executable, values: dict[str, Any] | None) -> list[AnyRow]:
    with suppress(*FAULTS):
        async with engine.connect() as connection:
            return list(await connection.execute(query, values))
    # A connection can be dead without having been closed, and a read is safe to repeat.
    async with engine.connect() as connection:
        return list(await connection.execute(query, values))


def _replace_if_closed(connection: Any, *_: object) -> None:
    """After the database restarts, the pool would hand out each dead connection once."""
    if connection.driver_connection.is_closed():
        raise DisconnectionError


class Database:
    def __init__(self, url: URL, cipher: Cipher) -> None:
        self.url, self.cipher = url, cipher
        # It signs the record of access. A command that is run away from the signing key has none.
        self.sign: Callable[[Document], Document] | None = None
        # Whether other servers may be using it too.
        self.shared = url.get_backend_name() == "postgresql"
        self.watchdog = Watchdog(self._cut_connections)
        # For each time that the connections were cut, when the database had gone silent, by `time.monotonic`.
        self.silences_from_s: list[float] = []
        self._connections: WeakSet[Any] = WeakSet()
        self._engine = self._reads = self._urgent = (
            self._postgresql(_SESSION) if self.shared else self._sqlite()
        )
        if self.shared:
            self._reads = self._engine.execution_options(isolation_level="AUTOCOMMIT")
            # Turns, the clock and accounts have a pool of their own, so that no crowd can keep them waiting.
            self._urgent = self._postgresql(_SESSION | {"lock_timeout": "1s"}, isolation_level="AUTOCOMMIT")
        self._appender = SqliteWriter(str(url.database))
        self._one_writer = asyncio.Lock()

    async def connect_directly(self, session_settings: Mapping[str, str] = _SESSION) -> Any:
        connection = await connect_to_postgresql(self.url, session_settings)
        self._connections.add(connection)
        return connection

    def _cut_connections(self) -> None:
        if self.shared:
            structlog.get_logger().error("database silent")
            self.silences_from_s.append(time.monotonic() - QUICK_QUERY_S)
        for connection in list(self._connections):
            connection.terminate()

    def _postgresql(self, session_settings: Mapping[str, str], **options: Any) -> AsyncEngine:
        # Parameters are hidden because they hold bids, and errors are logged.
        engine = create_async_engine(
            "postgresql+asyncpg://",
            async_creator=partial(self.connect_directly, session_settings),
            pool_size=6,
            max_overflow=8,
            **options,
            execution_options={_OWNER: self},
            hide_parameters=True,
        )
        event.listen(engine.sync_engine, "checkout", _replace_if_closed)
        return engine

    def _sqlite(self) -> AsyncEngine:
        engine = create_async_engine(
            self.url,
            connect_args={"timeout": BUSY_TIMEOUT_S},
            hide_parameters=True,
            execution_options={_OWNER: self},
        )

        @event.listens_for(engine.sync_engine, "connect")
        def prepare(connection: Any, _: object) -> None:
            connection.isolation_level = None  # `write` begins its own transactions.
            for pragma in PRAGMAS:
                connection.cursor().execute(f"PRAGMA {pragma}")

        return engine

    async def rows(self, query: Executable, values: dict[str, Any] | None = None) -> list[AnyRow]:
        return await _rows(self._reads, query, values)

    async def urgent_rows(self, query: Executable) -> list[AnyRow]:
        """For a query on which bids depend, and which may be large."""
        return await _rows(self._urgent, query, None)

    async def quick_rows(self, query: Executable, values: dict[str, Any] | None = None) -> list[AnyRow]:
        """For a small query on which bids depend. It fails within seconds if the database is silent."""
        with self.watchdog.patience():
            return await _rows(self._urgent, query, values)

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
    async def turn(self) -> AsyncIterator[AsyncConnection]:
        """As `write`, for an auction's writer on PostgreSQL. SQLAlchemy's transactions cost several bids."""
        async with self._urgent.connect() as connection:
            driver = await driver_of(connection)
            try:
                await driver.execute("BEGIN")
                yield connection
                await driver.execute("COMMIT")
            except BaseException:
                driver.terminate()  # That rolls it back, and waits for nothing.
                await connection.invalidate()
                raise

    async def commit_alone(self, statements: Sequence[Statement]) -> None:
        """For an auction's writer on SQLite: all of these or none."""
        async with self._one_writer:
            await self._appender.commit(statements)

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
            await hold_lock(connection, lock)
            yield connection

    async def migrate(self) -> None:
        async with self.write_alone(SCHEMA_LOCK) as connection:
            await connection.run_sync(encryption.check_opens, self.cipher)
            await connection.run_sync(upgrade, "head")
            await connection.run_sync(encryption.encrypt_if_new, self.cipher)
        await self.finish_encrypting()

    async def finish_encrypting(self) -> None:
        """For after a change of key, which may have been killed once it had committed."""
        async with self._reads.connect() as connection:
            if await connection.run_sync(encryption.is_purge_due):
                await connection.run_sync(encryption.purge)

    async def check_key(self) -> None:
        async with self._reads.connect() as connection:
            await connection.run_sync(encryption.check_opens, self.cipher)

    async def close(self) -> None:
        await self._engine.dispose()
        await self._urgent.dispose()
        await self._appender.close()


def newest_revision() -> str | None:
    return ScriptDirectory(str(Path(migrations.__file__).parent)).get_current_head()


def upgrade(connection: Connection, revision: str) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(migrations.__file__).parent).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        detail = f"This database was written by a newer Clockfall. Upgrade Clockfall to open it. ({error})"
        raise Refusal("newer_format", detail) from None


@contextmanager
def explained(database: Database) -> Iterator[None]:
    """Turns a failure to reach the database into a refusal that says where it was sought."""
    try:
        yield
    except (*FAULTS, ValueError) as error:
        url = database.url
        where = url.set(drivername="postgresql", query={}) if database.shared else url.database
        cause = str(getattr(error, "orig", None) or error) or type(error).__name__
        raise Refusal("store_unavailable", f"Cannot open the database {where}: {cause}") from None


@asynccontextmanager
async def open_database(settings: Settings, *, migrating: bool = True) -> AsyncIterator[Database]:
    database = Database(database_url(settings), Cipher.of(settings.storage_key_file))
    try:
        with explained(database):
            if not database.shared:
                _create_privately(Path(str(database.url.database)))
            await (database.migrate() if migrating else database.check_key())
        yield database
    finally:
        await database.close()
