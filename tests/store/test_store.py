import asyncio

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import delete, text, update
from sqlalchemy.exc import DBAPIError

from app.store import log, tables
from app.store.database import open_database
from clearing.refusal import Refusal
from tests.support.files import capacity_file
from tests.support.server import ok, refused


async def test_the_migrations_give_the_tables_that_the_code_expects(store):
    async with open_database(store) as database, database.write() as connection:
        differences = await connection.run_sync(
            lambda plain: compare_metadata(MigrationContext.configure(plain), tables.metadata)
        )
    assert differences == []


async def test_commits_are_durable_and_a_newer_database_is_refused(store):
    async with open_database(store) as database, database.write() as connection:
        setting = "SHOW synchronous_commit" if database.shared else "PRAGMA synchronous"
        assert await connection.scalar(text(setting)) == ("on" if database.shared else 2)
        await connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Refusal, match="newer Clockfall"):
        async with open_database(store):
            pass


async def _execute(store, *statements):
    async with open_database(store) as database, database.write() as connection:
        for statement in statements:
            await connection.execute(statement)


def test_the_log_is_append_only(server):
    server.create()
    for statement in (update(tables.events).values(hash=""), delete(tables.events)):
        with pytest.raises(DBAPIError, match="append-only"):
            server.run(_execute(server.settings, statement))


def test_a_log_changed_behind_the_servers_back_is_refused_and_the_others_run(server):
    server.create()
    server.create(capacity_file(id="other"))
    server.stop()
    unguard = "events_append_only ON events" if server.settings.database_url else "events_no_update"
    change = "UPDATE events SET record = replace(record, 'Alder', 'Elder') WHERE auction = 't4'"
    asyncio.run(_execute(server.settings, text(f"DROP TRIGGER {unguard}"), text(change)))
    server.start()
    refused(server.public.get(), 503, "log_damaged")
    assert ok(server.public.at("other").get())["status"] == "scheduled"


def test_large_entries_are_taken_up_a_few_at_a_time(server, monkeypatch):
    server.create()
    server.open_round()
    monkeypatch.setattr(log, "_PAGE", 3)
    monkeypatch.setattr(log, "_PAGE_BYTES", 1)

    async def sizes():
        return [len(rows) async for rows in log.pages_after(server.service.database, "t4", 0)]

    assert server.run(sizes()) == [1, 1, 1, 1]
