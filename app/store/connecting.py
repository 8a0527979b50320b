"""From the operator's database URL to a connection on which a commit is durable."""

import asyncio
import os
import re
import socket
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import asyncpg
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from app.settings import Settings
from app.store.postgresql_options import ConnectionOptions, connection_options
from app.store.postgresql_url import Host, keywords_of, malformed_url, read_keywords, url_with

COMMAND_TIMEOUT_S = 90
# An acknowledged bid is on disk, here and on the synchronous standbys. "local" does not wait for them, and
# "remote_write" does not wait for their disks. It is set even if it is on, so that a reload cannot lower it.
_MAKE_COMMITS_DURABLE = """
    SELECT set_config('synchronous_commit', CASE current_setting('synchronous_commit')
        WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, false)
"""
# These lead to the next host. As in libpq, a refused password or a missing database does not.
_HOST_FAULTS = (
    OSError,
    asyncpg.CannotConnectNowError,
    asyncpg.PostgresConnectionError,
    asyncpg.TargetServerAttributeNotMatched,
)
_last_good_host: dict[tuple[tuple[Host, ...], str], Host] = {}


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite+aiosqlite", database=str(settings.data_dir / "clockfall.sqlite3"))
    if re.match(r"postgres(ql)?(\+\w+)?://", settings.database_url):
        keywords = read_keywords(settings.database_url)
        connection_options(keywords)  # A bad option is refused at the start, before any host is tried.
        return url_with(keywords)
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername="sqlite+aiosqlite")
    raise malformed_url()


def _tune_socket(connection: Any, options: ConnectionOptions) -> None:
    # asyncpg has no public way to its socket.
    connected = connection._transport.get_extra_info("socket")
    if connected and connected.family in (socket.AF_INET, socket.AF_INET6):
        for option in options.socket_options:
            connected.setsockopt(*option)


async def _connect(host: Host, target: str, options: ConnectionOptions, settings: dict[str, str]) -> Any:
    async with asyncio.timeout(options.timeout_s):
        connection = await asyncpg.connect(
            f"postgresql://?{urlencode(options.for_driver)}",
            host=host.name or None,
            port=int(host.port) if host.port else None,
            target_session_attrs=target,
            timeout=None,
            command_timeout=COMMAND_TIMEOUT_S,
            server_settings=settings,
        )
        try:
            _tune_socket(connection, options)
            await connection.execute(_MAKE_COMMITS_DURABLE)
        except BaseException:
            connection.terminate()
            raise
    return connection


def _cause(error: Exception, target: str, options: ConnectionOptions) -> str:
    if isinstance(error, asyncpg.TargetServerAttributeNotMatched):
        return f"it does not meet target_session_attrs={target}"
    if isinstance(error, TimeoutError) and not error.errno:
        return f"no answer in {options.timeout_s or COMMAND_TIMEOUT_S} s"
    if isinstance(error, FileNotFoundError):  # OpenSSL does not say which file it missed.
        for name in ("sslrootcert", "sslcrl", "sslcert", "sslkey"):
            if (path := options.for_driver.get(name)) and not os.path.exists(path):
                return f"the {name} file {path} does not exist"
    return str(error) or type(error).__name__


async def connect_to_postgresql(url: URL, session_settings: Mapping[str, str]) -> Any:
    """asyncpg would share one timeout among all the hosts, so they are tried here one by one."""
    options, settings = connection_options(keywords_of(url)), dict(session_settings)
    if options.application_name:
        settings["application_name"] = options.application_name
    wanted = options.target_session_attrs
    last_good = _last_good_host.get((options.hosts, wanted))
    causes = {}
    for target in ("standby", "any") if wanted == "prefer-standby" else (wanted,):
        for host in sorted(options.hosts, key=lambda each: each != last_good):
            try:
                connection = await _connect(host, target, options, settings)
            except _HOST_FAULTS as error:
                causes[host] = _cause(error, target, options)
            else:
                _last_good_host[options.hosts, wanted] = host
                return connection
    raise ConnectionError("; ".join(f"{host}: {cause}" for host, cause in causes.items()))
