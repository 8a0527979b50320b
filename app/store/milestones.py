"""What a bidder has done to get ready. It is noted beside the log, which a read must never change."""

from contextlib import suppress

from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import FAULTS, Database
from app.store.tables import milestones

ATTENDED = "attended"
# It is there from the creation until a server sees that the auction is over.
CONTROLLED = "under two-person control"


def codes_fetched(sheet: int) -> str:
    return f"fetched sheet {sheet}"


async def reach(connection: AsyncConnection, auction_id: str, milestone: str, company: str = "") -> bool:
    """Returns False if it had been reached before."""
    insert = postgresql.insert if connection.dialect.name == "postgresql" else sqlite.insert
    row = insert(milestones).values(auction=auction_id, milestone=milestone, company=company)
    return bool((await connection.execute(row.on_conflict_do_nothing())).rowcount)


class Milestones:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._noted: set[tuple[str, str, str]] = set()

    async def note(self, auction_id: str, milestone: str, company: str) -> None:
        if (key := (auction_id, milestone, company)) not in self._noted:
            with suppress(*FAULTS):  # What the bidder came for matters more.
                async with self._database.write() as connection:
                    await reach(connection, *key)
                self._noted.add(key)
