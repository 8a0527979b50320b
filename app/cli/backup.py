"""`clockfall backup`, `clockfall restore` and `clockfall encrypt`."""

import asyncio
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO, cast

import typer

from app.terminal.options import DatabaseUrl, DataDir, settings_from
from app.terminal.progress import working
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.settings import Settings
    from app.store.database import Database

_RECORDING_S = 10


def _check_exists(settings: "Settings") -> None:
    from app.store.connecting import database_url as url_of

    if (url := url_of(settings)).get_backend_name() == "sqlite" and not Path(str(url.database)).exists():
        raise Refusal("store_unavailable", f"There is no database at {url.database}. Check --data-dir.")


async def _record_backup(settings: "Settings", database: "Database") -> bool:
    """A database that cannot be written to, or is of an older release, most needs its backup."""
    from app.accounts.operator import changing
    from app.proofs.keys import sign_access_if_able
    from app.store.backup import is_of_this_release
    from app.store.database import FAULTS

    if await is_of_this_release(database):
        with suppress(*FAULTS):
            async with asyncio.timeout(_RECORDING_S):
                await sign_access_if_able(settings, database)
                async with changing(settings, database) as log:
                    await log.keep("backup_made", [(None, {"encrypted": database.cipher.is_on})])
            return True
    return False


def backup(
    file: Annotated[Path, typer.Argument(help="A new file. It holds every bid, so keep it private.")],
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
) -> None:
    """Copy the whole database to a file, as it is: nothing is migrated. A running auction is not held up.

    Example: clockfall backup before-round-5.backup
    """
    from app.proofs.keys import key_file
    from app.store.backup import write_backup
    from app.store.database import FAULTS, open_database

    settings = settings_from(data_dir=data_dir, database_url=database_url)
    _check_exists(settings)
    if file.exists():
        raise Refusal("file_exists", f"{file} exists already. Give a new name.")

    async def run(draft: BinaryIO) -> tuple[bool, dict[str, int]]:
        async with open_database(settings, migrating=False) as database:
            return await _record_backup(settings, database), await write_backup(database, draft)

    try:  # It gets its name only once it is whole.
        with working("Backing up"), tempfile.TemporaryDirectory(dir=file.parent) as folder:
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as draft:
                is_recorded, counts = asyncio.run(run(cast(BinaryIO, draft)))
                draft.flush()
                os.fsync(draft.fileno())
            os.replace(draft.name, file)
    except FAULTS as error:
        cause = getattr(error, "strerror", None) or "the database stopped answering"
        raise Refusal("backup_failed", f"No backup was made at {file}: {cause}.") from None
    typer.echo(f"{file} holds {counts['events']:,} events in {counts['auctions']:,} logs, and the accounts.")
    typer.echo(f"The signing key is not in it. Keep a copy of {key_file(settings)} apart.")
    if not is_recorded:
        typer.echo("It is not in the record of access, because the database is read-only, busy or older.")
    if settings.storage_key_file:
        typer.echo(
            f"Nor is the storage key, {settings.storage_key_file}. Without it, an encrypted backup is lost."
        )


def restore(
    file: Annotated[Path, typer.Argument(help="What `clockfall backup` wrote.", readable=False)],
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
) -> None:
    """Fill an empty database, of either kind, from a backup.

    Example: clockfall restore before-round-5.backup --data-dir restored
    """
    from app.store.backup import restore_backup
    from app.store.database import FAULTS, open_database

    settings = settings_from(data_dir=data_dir, database_url=database_url)

    async def run(source: BinaryIO) -> str:
        async with open_database(settings, migrating=False) as database:
            return await restore_backup(database, source)

    try:
        with working("Restoring"), file.open("rb") as source:
            made_at = asyncio.run(run(source))
    except FAULTS as error:
        cause = getattr(error, "strerror", None) or "the database refused it"
        raise Refusal("bad_backup", f"Nothing was restored from {file}: {cause}.") from None
    typer.echo(f"Restored as it was at {made_at}. What happened after that is not in it.")
    typer.echo("An auction that was running will come back suspended.")


def encrypt(
    old_key_file: Annotated[
        Path | None, typer.Option(help="The storage key that it has now, if it has one.")
    ] = None,
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
) -> None:
    """Encrypt the database with the key in CLOCKFALL_STORAGE_KEY_FILE. Stop every server first.

    It is done whole or not at all. If it is killed, run it again.

    Example: clockfall encrypt
    """
    from app.store import rekeying

    settings = settings_from(data_dir=data_dir, database_url=database_url)
    _check_exists(settings)
    with working("Encrypting"):
        is_changed = asyncio.run(rekeying.encrypt(settings, old_key_file))
    typer.echo(f"The database {'is now' if is_changed else 'was already'} encrypted with that key.")
    typer.echo("Earlier backups are as they were. Take a new one, and destroy those that you no longer need.")
