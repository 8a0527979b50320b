"""Whether a database is encrypted and by which key, and changing that. A change is one transaction."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Column, Connection, bindparam, delete, insert, inspect, select, text, tuple_, update

from app.store.cipher import Cipher
from app.store.tables import auctions, code_sheets, documents, draft_bids, events, people, shared_secrets
from clearing.refusal import Refusal

# Its value is sealed like any other, so it opens only with the right key.
_CHECK = "storage_key_check"
# It is there from a change of key until the old values have been cleared out of the files.
_PURGE_DUE = "storage_purge_due"
ENCRYPTED: tuple[Column[Any], ...] = (
    events.c.record,
    documents.c.content,
    people.c.totp_secret,
    shared_secrets.c.value,
    code_sheets.c.secret,
    draft_bids.c.content,
)
_VARIABLE = "CLOCKFALL_STORAGE_KEY_FILE"


def _stored(connection: Connection, name: str) -> str | None:
    if not inspect(connection).has_table(shared_secrets.name):
        return None
    value: str | None = connection.scalar(select(shared_secrets.c.value).where(shared_secrets.c.name == name))
    return value


def is_encrypted(connection: Connection) -> bool:
    return _stored(connection, _CHECK) is not None


def is_under(connection: Connection, cipher: Cipher) -> bool:
    if (check := _stored(connection, _CHECK)) is None or not cipher.is_on:
        return check is None and not cipher.is_on
    try:
        cipher.open(check, (shared_secrets.name, _CHECK))
    except Refusal:
        return False
    return True


def check_opens(connection: Connection, cipher: Cipher, what: str = "database") -> None:
    """One that is not encrypted passes with any key."""
    if is_encrypted(connection) and not is_under(connection, cipher):
        if cipher.is_on:
            raise Refusal(
                "wrong_storage_key",
                f"This {what} is encrypted with another storage key than that in {_VARIABLE}.",
            )
        raise Refusal(
            "storage_key_needed", f"This {what} is encrypted. Set {_VARIABLE} to its storage key's file."
        )


def encrypt_if_new(connection: Connection, cipher: Cipher) -> None:
    if is_under(connection, cipher):
        return
    held = (select(auctions.c.id), select(people.c.id).where(people.c.totp_secret.is_not(None)))
    if any(connection.scalar(query.limit(1)) for query in held):
        detail = f"{_VARIABLE} is set, and this database is not encrypted."
        raise Refusal("not_encrypted", f"{detail} Stop every server, and run: clockfall encrypt")
    # The migration wrote these in the clear, and nothing rests on them yet.
    for name in [*connection.scalars(select(shared_secrets.c.name)), _CHECK]:
        _keep(connection, cipher, name)


def _keep(connection: Connection, cipher: Cipher, name: str) -> None:
    connection.execute(delete(shared_secrets).where(shared_secrets.c.name == name))
    value = cipher.seal(secrets.token_hex(32), (shared_secrets.name, name))
    connection.execute(insert(shared_secrets), {"name": name, "value": value})


@contextmanager
def _log_unlocked(connection: Connection) -> Iterator[None]:
    """If the work fails, the transaction puts the trigger back."""
    if connection.dialect.name == "postgresql":
        before, after = (
            f"ALTER TABLE events {how} TRIGGER events_append_only" for how in ("DISABLE", "ENABLE")
        )
    else:
        before = "DROP TRIGGER events_no_update"
        after = connection.execute(
            text("SELECT sql FROM sqlite_master WHERE name = 'events_no_update'")
        ).scalar_one()
    connection.exec_driver_sql(before)
    yield
    connection.exec_driver_sql(after)


def change_key(connection: Connection, old: Cipher, new: Cipher) -> None:
    with _log_unlocked(connection):
        for column in ENCRYPTED:
            _recode(connection, column, old, new)
    for name in (_CHECK, _PURGE_DUE):
        _keep(connection, new, name)


def _recode(connection: Connection, column: Column[Any], old: Cipher, new: Cipher) -> None:
    table, keys = column.table, list(column.table.primary_key)
    page = (
        select(column, *keys)
        .where(column.is_not(None))
        .order_by(*keys)
        .limit(5 if table is documents else 500)
    )
    change = update(table).where(*(key == bindparam(f"key_{n}") for n, key in enumerate(keys)))
    query = page
    while rows := connection.execute(query).all():
        changes = []
        for value, *key in rows:
            place = (str(table.name), *key)
            if isinstance(value, str):
                recoded: str | bytes = new.seal(old.open(value, place), place)
            else:
                recoded = new.seal_bytes(old.open_bytes(bytes(value), place), place)
            changes.append({"recoded": recoded, **{f"key_{n}": part for n, part in enumerate(key)}})
        connection.execute(change.values({column.name: bindparam("recoded")}), changes)
        query = page.where(tuple_(*keys) > tuple(rows[-1][1:]))


def is_purge_due(connection: Connection) -> bool:
    return _stored(connection, _PURGE_DUE) is not None


def purge(connection: Connection) -> None:
    """Rewrites the files, in which old values would otherwise linger. It must be outside a transaction."""
    if connection.dialect.name == "postgresql":
        # Analysing replaces the samples of old values that the planner keeps.
        connection.exec_driver_sql(
            f"VACUUM (FULL, ANALYZE) {', '.join(each.table.name for each in ENCRYPTED)}"
        )
    else:
        connection.exec_driver_sql("VACUUM")
        if connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()[0]:
            raise Refusal(
                "store_unavailable", "Something else has the database open. Stop it, and try again."
            )
    connection.execute(delete(shared_secrets).where(shared_secrets.c.name == _PURGE_DUE))
