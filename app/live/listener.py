"""PostgreSQL's NOTIFY tells of another server's commit at once. It is only a hint: the survey follows."""

import asyncio
from contextlib import suppress

from app.live.registry import Registry
from app.store import holders
from app.store.database import FAULTS, Database
from app.store.log import CHANNEL

_CHECK_EVERY_S = 2


async def listen(database: Database, registry: Registry, server_id: str) -> None:
    def heard(_connection: object, _pid: int, _channel: str, payload: str) -> None:
        sequence, _, auction_id = payload.partition(" ")
        if sequence.isdecimal():
            registry.hint(auction_id, int(sequence))

    while True:
        with suppress(*FAULTS):
            connection = await database.connect_directly()
            try:
                await holders.register(connection, server_id)
                await connection.add_listener(CHANNEL, heard)
                while True:  # A dead connection says nothing until it is used.
                    await asyncio.sleep(_CHECK_EVERY_S)
                    await connection.execute("SELECT 1", timeout=_CHECK_EVERY_S)
            finally:
                connection.terminate()
        await asyncio.sleep(0.5)
