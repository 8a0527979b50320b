"""A whole SQLite transaction in one visit to a thread. Through SQLAlchemy it would take a dozen."""

import asyncio
import sqlite3
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

PRAGMAS = ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON")
BUSY_TIMEOUT_S = 30

Statement = tuple[str, Sequence[object]]


class SqliteWriter:
    def __init__(self, path: str) -> None:
        self._path = path
        self._thread = ThreadPoolExecutor(1, "sqlite-writer")
        self._connection: sqlite3.Connection | None = None

    async def commit(self, statements: Sequence[Statement]) -> None:
        await asyncio.get_running_loop().run_in_executor(self._thread, self._commit, statements)

    def _commit(self, statements: Sequence[Statement]) -> None:
        if self._connection is None:
            connection = sqlite3.connect(self._path, BUSY_TIMEOUT_S, isolation_level=None)
            for pragma in PRAGMAS:
                connection.execute(f"PRAGMA {pragma}")
            self._connection = connection
        with self._connection:  # It commits, or else rolls back.
            self._connection.execute("BEGIN IMMEDIATE")
            for sql, values in statements:
                self._connection.execute(sql, values)

    async def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            await asyncio.get_running_loop().run_in_executor(self._thread, connection.close)
