"""SQLite serves one server. A second would keep a clock of its own, so it is refused."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import URL

from app.store.database import private_folder
from clearing.refusal import Refusal


@contextmanager
def only_server(url: URL) -> Iterator[None]:
    if url.get_backend_name() != "sqlite":
        yield
        return
    path = Path(f"{url.database}.lock")
    # An empty database's own lock works on every system, and ends with the process, however that dies.
    try:
        private_folder(path.parent)
        lock = sqlite3.connect(path, timeout=1, isolation_level=None)
    except (OSError, sqlite3.Error) as error:
        raise Refusal("store_unavailable", f"Cannot use the folder {path.parent}: {error}.") from None
    with closing(lock):
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            detail = f"Another Clockfall server is using {url.database}. SQLite allows one: stop that server,"
            raise Refusal("second_server", f"{detail} or give both a PostgreSQL --database-url.") from None
        yield
