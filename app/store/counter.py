"""A number that is read before every request, and so on a connection of its own, with no layer between."""

import sqlite3
from contextlib import suppress
from typing import Any

from sqlalchemy import text

from app.store.database import FAULTS, Database


class Counter:
    """For one caller at a time."""

    def __init__(self, database: Database, query: str) -> None:
        self._database, self._query = database, query
        self._connection: Any = None

    async def read(self) -> int:
        with suppress(*FAULTS):
            return await self._read_directly()
        self.close()
        return int((await self._database.quick_rows(text(self._query)))[0][0])

    def peek(self) -> int | None:
        """The number, if it can be had without waiting."""
        if self._connection and not self._database.shared:
            with suppress(*FAULTS):
                return int(self._connection.execute(self._query).fetchall()[0][0])
        return None

    async def _read_directly(self) -> int:
        if self._database.shared:
            self._connection = self._connection or await self._database.connect_directly()
            with self._database.watchdog.patience():
                return int(await self._connection.fetchval(self._query))
        # With a write-ahead log a reader waits for nobody, so this is quicker than handing it to a thread.
        self._connection = self._connection or sqlite3.connect(str(self._database.url.database), timeout=0)
        return int(self._connection.execute(self._query).fetchall()[0][0])

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            (connection.terminate if self._database.shared else connection.close)()
