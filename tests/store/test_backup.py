"""A backup only reads, whichever release last wrote the database."""

import io
from pathlib import Path

import orjson
import pytest
from sqlalchemy import MetaData, select, text

import migrations
from app.settings import Settings
from app.store import backup
from app.store.database import open_database, upgrade
from tests.support.commands import clockfall

REVISIONS = sorted(path.name[:4] for path in Path(migrations.__file__).with_name("versions").glob("0*.py"))
FIRST_BACKUP = Path(__file__).with_name("formats") / "1.backup"


async def execute(store, *statements):
    async with open_database(store, migrating=False) as database, database.write() as connection:
        for statement in statements:
            await connection.execute(text(statement))


async def fill_at(store, revision):
    """The first release's rows, migrated no further than `revision`."""

    def stop_early(connection, wanted):
        upgrade(connection, revision if wanted == "head" else wanted)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(backup, "upgrade", stop_early)
        async with open_database(store, migrating=False) as database:
            await backup.restore_backup(database, io.BytesIO(FIRST_BACKUP.read_bytes()))


async def contents(store):
    def read(connection):
        found = MetaData()
        found.reflect(connection)
        return {
            name: sorted(map(repr, connection.execute(select(table)))) for name, table in found.tables.items()
        }

    async with open_database(store, migrating=False) as database, database.snapshot() as connection:
        return await connection.run_sync(read)


@pytest.mark.parametrize("revision", REVISIONS)
async def test_a_database_is_copied_at_its_own_migration_and_the_copy_restores(
    store, revision, tmp_path, monkeypatch
):
    await fill_at(store, revision)
    before, file = await contents(store), tmp_path / "backup"
    assert before["alembic_version"] == [repr((revision,))]
    # A time that had lost its zone would move by the local offset.
    monkeypatch.setenv("TZ", "JST-9")
    said = clockfall("backup", file, store=store).out
    after, is_newest = await contents(store), revision == REVISIONS[-1]
    assert [name for name in after if after[name] != before[name]] == ["access_changes"] * is_newest
    assert ("not in the record of access" in said) != is_newest
    assert orjson.loads(file.read_bytes().splitlines()[0])["revision"] == revision

    restored, expected = Settings(data_dir=tmp_path / "restored"), Settings(data_dir=tmp_path / "expected")
    clockfall("restore", file, store=restored)
    await fill_at(expected, "head")
    found, wanted = await contents(restored), await contents(expected)
    assert len(found["access_changes"]) == len(wanted["access_changes"]) + is_newest
    # Each restore sets off the counter's triggers, and each migration draws its own salts.
    unequal = {"account_changes": None, "access_changes": None}
    assert found | unequal == wanted | unequal


async def test_a_session_that_cannot_write_makes_a_backup(postgresql_url, tmp_path):
    await fill_at(Settings(database_url=postgresql_url), REVISIONS[0])
    url = f"{postgresql_url}&default_transaction_read_only=on"
    said = clockfall("backup", tmp_path / "backup", store=Settings(data_dir=tmp_path, database_url=url))
    assert "in 2 logs" in said.out


async def test_a_table_that_is_not_clockfalls_is_left_out(store):
    await fill_at(store, "head")
    await execute(store, "CREATE TABLE notes (note TEXT)", "INSERT INTO notes VALUES ('mine')")
    async with open_database(store) as database:
        counts = await backup.write_backup(database, io.BytesIO())
    assert set(counts) == set(await contents(store)) - {"notes", "alembic_version"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (None, "never used this database"),
        ("UPDATE alembic_version SET version_num = '9999'", "a newer Clockfall wrote this database"),
        ("DROP TABLE presence", "lost its table presence"),
    ],
)
async def test_a_database_that_cannot_be_copied_is_refused_and_left_alone(store, change, message, tmp_path):
    if change:
        await fill_at(store, "head")
        await execute(store, change)
    before, folder = await contents(store), tmp_path / "backups"
    folder.mkdir()
    assert message in clockfall("backup", folder / "backup", store=store, status=2).err
    assert (await contents(store), list(folder.iterdir())) == (before, [])
