"""Whatever the server's default, a commit waits for the disks of the primary and its synchronous standbys."""

import pytest

from app.settings import Settings
from app.store.connecting import connect_to_postgresql, database_url
from tests.support.postgresql import running_postgresql
from tests.support.server import eventually


@pytest.mark.parametrize(
    ("default", "used"),
    [("off", "on"), ("local", "on"), ("remote_write", "on"), ("on", "on"), ("remote_apply", "remote_apply")],
)
async def test_a_weaker_default_is_raised_and_a_stricter_one_is_kept(
    postgresql, postgresql_url, default, used
):
    url = database_url(Settings(database_url=postgresql_url))
    postgresql.psql(f"ALTER DATABASE {url.database} SET synchronous_commit = {default};")
    connection = await connect_to_postgresql(url, {})
    try:
        assert await connection.fetchval("SHOW synchronous_commit") == used
    finally:
        await connection.close()


async def test_a_reload_does_not_weaken_an_open_connection():
    with running_postgresql() as server:
        connection = await connect_to_postgresql(database_url(Settings(database_url=server.get_uri())), {})
        try:
            server.psql("ALTER SYSTEM SET synchronous_commit = off;")
            server.psql("SELECT pg_reload_conf();")
            eventually(lambda: "off" in server.psql("SHOW synchronous_commit;"))
            assert await connection.fetchval("SHOW synchronous_commit") == "on"
        finally:
            await connection.close()
