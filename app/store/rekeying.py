"""Encrypting a database that is in use, or giving it another key."""

from pathlib import Path

from sqlalchemy import Connection

from app.settings import Settings
from app.store import encryption, holders
from app.store.cipher import Cipher
from app.store.connecting import database_url
from app.store.database import SCHEMA_LOCK, Database, explained, upgrade
from app.store.server_lock import only_server
from clearing.refusal import Refusal


def _change(connection: Connection, old: Cipher, new: Cipher) -> bool:
    if encryption.is_under(connection, new):
        return False
    if not encryption.is_encrypted(connection):
        old = Cipher()
    elif not encryption.is_under(connection, old):
        detail = "This database is encrypted with another storage key. Give that one with --old-key-file."
        raise Refusal("wrong_storage_key", detail)
    upgrade(connection, "head")
    encryption.change_key(connection, old, new)
    return True


async def encrypt(settings: Settings, old_key_file: Path | None) -> bool:
    """Returns False if the database had that key already."""
    old, new, url = Cipher.of(old_key_file), Cipher.of(settings.storage_key_file), database_url(settings)
    if not new.is_on:
        raise Refusal("storage_key_needed", "Set CLOCKFALL_STORAGE_KEY_FILE to the new storage key's file.")
    database = Database(url, new)
    try:
        with only_server(url), explained(database):
            async with database.write_alone(SCHEMA_LOCK) as connection:
                if database.shared and await holders.any_server(connection):
                    raise Refusal(
                        "second_server", "A Clockfall server is using this database. Stop every one first."
                    )
                is_changed = await connection.run_sync(_change, old, new)
            await database.finish_encrypting()
    finally:
        await database.close()
    return is_changed
