"""From the operator's database URL to a connection on which a commit is durable."""

from collections.abc import Mapping
from typing import Any

import asyncpg
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from app.settings import Settings
from clearing.refusal import Refusal

COMMAND_TIMEOUT_S = 90


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite+aiosqlite", database=str(settings.data_dir / "clockfall.sqlite3"))
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+asyncpg")
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername="sqlite+aiosqlite")
    raise Refusal("invalid_value", "A database URL looks like postgresql://USER:PASSWORD@HOST/DATABASE.")


async def connect_to_postgresql(url: URL, session_settings: Mapping[str, str]) -> Any:
    dsn = url.set(drivername="postgresql").render_as_string(hide_password=False)
    connection = await asyncpg.connect(
        dsn, timeout=5, command_timeout=COMMAND_TIMEOUT_S, server_settings=dict(session_settings)
    )
    # An acknowledged bid is on disk, whatever the server's default. A stricter default is kept.
    if await connection.fetchval("SHOW synchronous_commit") == "off":
        await connection.execute("SET synchronous_commit = on")
    return connection
