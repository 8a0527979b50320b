"""A store in memory that fails when it is told to. It stands in for the database, `log` and `holders`."""

from contextlib import asynccontextmanager
from types import SimpleNamespace

from app.store.entries import unseal
from app.store.log import AuctionRow
from app.store.watchdog import Watchdog


class Store:
    AuctionRow = AuctionRow

    def __init__(self, entries, now, *, shared):
        self.shared, self.entries = shared, list(entries)
        self.row = AuctionRow(len(entries), now, {})
        # One word for each of the next transactions: "down", "rolled back" or "landed unheard".
        self.faults = []
        self.connected = set()
        self.watchdog = Watchdog(lambda: None)
        self.silences_from_s = []

    @asynccontextmanager
    async def turn(self):
        fault = self.faults.pop(0) if self.faults else None
        if fault == "down":
            raise ConnectionRefusedError
        transaction = SimpleNamespace(entries=[], row=self.row)
        yield transaction
        if fault != "rolled back":
            self.entries += transaction.entries
            self.row = transaction.row
        if fault:
            raise ConnectionResetError

    async def lock(self, _source, _auction_id):
        return self.row

    auction_row = lock

    async def append(self, transaction, _auction, entries, after):
        assert not entries or entries[0].sequence == len(self.entries) + 1, "the log would fork"
        transaction.entries, transaction.row = list(entries), after

    async def append_alone(self, _database, *appended):
        async with self.turn() as transaction:
            await self.append(transaction, *appended)

    async def pages_after(self, _source, _auction_id, sequence):
        if rows := self.entries[sequence:]:
            yield rows

    async def entries_at(self, _source, reader, _auction_id, sequences):
        return [unseal(reader, self.entries[sequence - 1].record) for sequence in sequences]

    async def hash_at(self, _source, _auction_id, sequence):
        return self.entries[sequence - 1].hash if sequence <= len(self.entries) else None

    def is_lock_timeout(self, _error):
        return False

    async def still_connected(self, _connection, server_ids):
        return self.connected & set(server_ids)

    async def speak(self, _connection):
        pass
