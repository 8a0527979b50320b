"""Starting a server: what can go wrong is found first, and told plainly."""

import asyncio
import os
import socket
import sys
from contextlib import suppress
from datetime import UTC, datetime

from app import logs
from app.auction_types import AUCTION_TYPES
from app.proofs.keys import SigningKey
from app.server import create_app
from app.settings import Settings
from app.store.connecting import database_url
from app.store.database import open_database
from app.store.server_lock import only_server
from app.terminal.output import printable
from app.threads import tune_interpreter
from app.uvicorn_parts import WebServer, run_workers
from clearing.refusal import Refusal


def listening_socket(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=4096)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise Refusal("cannot_listen", f"Cannot listen on {host} port {port}: {cause}.") from None
    # Connections inherit this. Without it, an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


async def _check_database(settings: Settings) -> None:
    async with open_database(settings) as database:
        await SigningKey.open(settings, database, datetime.now(UTC))


def _warn_of_unusable_sets() -> None:
    """A slip in next year's figures must not keep today's auction from starting again."""
    kinds = (each.file_format.sets for each in AUCTION_TYPES if each.file_format and each.file_format.sets)
    for fault in dict.fromkeys(fault for sets in kinds for fault in sets.listing().faults):
        print(f"Warning: {printable(fault)}", file=sys.stderr, flush=True)


def run_server(settings: Settings, host: str, port: int, workers: int) -> None:
    url = database_url(settings)
    if workers > 1 and url.get_backend_name() == "sqlite":
        detail = "SQLite allows one server process. For more workers, give a PostgreSQL --database-url."
        raise Refusal("second_server", detail)
    logs.configure()
    with only_server(url), listening_socket(host, port) as listener, suppress(KeyboardInterrupt):
        asyncio.run(_check_database(settings))
        _warn_of_unusable_sets()
        print(f"Clockfall is at {settings.public_url or address_of(listener)}. Ctrl-C stops it.", flush=True)
        if workers == 1:
            server = WebServer.of(create_app(settings))
            tune_interpreter()
            server.run([listener])
            return
        for name, value in settings.model_dump(exclude_none=True).items():
            os.environ[f"CLOCKFALL_{name.upper()}"] = str(value)
        run_workers("app.server:app_from_environment", workers, listener)
