"""A backup is one snapshot of every table, as JSON Lines. It restores to either kind of database."""

import base64
import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import groupby, islice
from typing import Any, BinaryIO

import orjson
from sqlalchemy import (
    Connection,
    DateTime,
    LargeBinary,
    MetaData,
    Table,
    create_engine,
    inspect,
    select,
    text,
)

from app.store import encryption
from app.store.cipher import Cipher
from app.store.database import Database, newest_revision, upgrade
from app.store.tables import metadata
from clearing.refusal import Refusal, quoted

_KIND, _VERSION = "clockfall_backup", 1
# Migrations fill these, so a database that has only them is still empty.
_SET_UP_ONLY = ("alembic_version", "shared_secrets", "account_changes", "presence", "signing_keys")


def _at_a_time(table: Table) -> int:
    return 5 if any(isinstance(column.type, LargeBinary) for column in table.c) else 500


def _line(value: object) -> bytes:
    # SQLite keeps no zone, and every time in it is UTC.
    options = orjson.OPT_APPEND_NEWLINE | orjson.OPT_NAIVE_UTC
    return orjson.dumps(value, lambda data: base64.b64encode(data).decode(), options)


def _not_made(code: str, cause: str) -> Refusal:
    return Refusal(code, f"No backup was made: {cause}.")


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.execute(text("SELECT version_num FROM alembic_version")).scalar()


def _table_names_at(revision: str) -> set[str]:
    """Only the migrations know which tables were Clockfall's then, so they are run on a scratch database."""
    engine = create_engine("sqlite://")
    try:
        with engine.begin() as scratch:
            upgrade(scratch, revision)
            return set(inspect(scratch).get_table_names()) - {"alembic_version"}
    except Refusal:
        cause = f"a newer Clockfall wrote this database (migration {quoted(revision)}). Use that release"
        raise _not_made("newer_format", cause) from None
    finally:
        engine.dispose()


def _tables_at(connection: Connection, revision: str) -> list[Table]:
    names, found = _table_names_at(revision), MetaData()
    if missing := names - set(inspect(connection).get_table_names()):
        raise _not_made("backup_failed", f"the database has lost its table {min(missing)}")
    found.reflect(connection, only=sorted(names), resolve_fks=False)
    return found.sorted_tables


async def is_of_this_release(database: Database) -> bool:
    """Whether it has this release's tables, all of them and no later ones."""

    def look(connection: Connection) -> bool:
        is_whole = set(metadata.tables) <= set(inspect(connection).get_table_names())
        return is_whole and _revision(connection) == newest_revision()

    async with database.snapshot() as connection:
        return await connection.run_sync(look)


async def write_backup(database: Database, file: BinaryIO) -> dict[str, int]:
    """Returns how many rows each table had. It only reads, and holds up no writer."""
    digest, counts = hashlib.sha256(), {}

    def put(value: object) -> None:
        file.write(line := _line(value))
        digest.update(line)

    async with database.snapshot() as connection:
        if (revision := await connection.run_sync(_revision)) is None:
            cause = "Clockfall has never used this database. Check --database-url and --data-dir"
            raise _not_made("store_unavailable", cause)
        put({"kind": _KIND, "version": _VERSION, "revision": revision, "at": datetime.now(UTC)})
        for table in await connection.run_sync(_tables_at, revision):
            counts[table.name], query = 0, select(table).execution_options(yield_per=_at_a_time(table))
            async for rows in (await connection.stream(query)).partitions():
                counts[table.name] += len(rows)
                for row in rows:
                    put([str(table.name), {str(key): value for key, value in row._mapping.items()}])
    put({"sha256": digest.hexdigest()})
    return counts


def _damaged(cause: str) -> Refusal:
    return Refusal("bad_backup", f"Nothing was restored: {cause}.")


def _heading(file: BinaryIO) -> Any:
    try:
        heading = orjson.loads(file.readline(1000))
    except orjson.JSONDecodeError:
        heading = None
    if not isinstance(heading, dict) or heading.get("kind") != _KIND:
        raise _damaged("this is not a Clockfall backup")
    if heading.get("version") != _VERSION:
        raise Refusal("newer_format", "This backup was made by a newer Clockfall. Upgrade to restore it.")
    return heading


def _check_whole(file: BinaryIO) -> None:
    file.seek(0)
    digest, last = hashlib.sha256(), b""
    for line in file:
        digest.update(last)
        last = line
    if last != _line({"sha256": digest.hexdigest()}):
        raise _damaged("the backup has been cut short or changed")


def _rows(file: BinaryIO) -> Iterator[tuple[str, dict[str, Any]]]:
    file.seek(0)
    return (row for line in file if isinstance(row := orjson.loads(line), list))  # type: ignore[misc]


def _typed(table: Table, row: dict[str, Any]) -> dict[str, Any]:
    for name, value in row.items():
        if value is not None and isinstance(table.c[name].type, DateTime):
            row[name] = datetime.fromisoformat(value).astimezone(UTC)
        elif value is not None and isinstance(table.c[name].type, LargeBinary):
            row[name] = base64.b64decode(value)
    return row


def _restore(connection: Connection, file: BinaryIO, revision: str, cipher: Cipher) -> None:
    found = MetaData()
    found.reflect(connection)
    for table in found.tables.values():
        if table.name not in _SET_UP_ONLY and connection.execute(select(table).limit(1)).first():
            raise _damaged("this database is in use. Give an empty one")
    if not inspect(connection).has_table("alembic_version"):
        # The rows go into the tables as they then were, and are migrated like any others.
        upgrade(connection, revision)
    elif _revision(connection) != revision:
        raise _damaged("this database has the tables of another release. Give a new one")
    found.reflect(connection)
    for name, rows in groupby(_rows(file), lambda row: row[0]):
        table = found.tables[name]
        if name in _SET_UP_ONLY:
            connection.execute(table.delete())
        while some := [_typed(table, row) for _, row in islice(rows, _at_a_time(table))]:
            connection.execute(table.insert(), some)
    encryption.check_opens(connection, cipher, "backup")
    upgrade(connection, "head")
    if not encryption.is_under(connection, cipher):
        encryption.change_key(connection, Cipher(), cipher)


async def restore_backup(database: Database, file: BinaryIO) -> str:
    """All of it or none. Returns when the backup was made."""
    heading = _heading(file)
    _check_whole(file)
    async with database.write() as connection:
        await connection.run_sync(_restore, file, heading["revision"], database.cipher)
    await database.finish_encrypting()
    return str(heading["at"])
