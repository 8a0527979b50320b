"""Each read of bids by the staff goes into the record of access before they are given."""

from datetime import datetime, timedelta

from app.accounts.access_chain import PEOPLE_LOCK, append
from app.accounts.credentials import Caller
from app.store.database import Database

# A page reads again at every change, and one entry stands for this long.
_SAME_READ = timedelta(minutes=1)


class BidReads:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._noted_at: dict[tuple[str, str, str, int], datetime] = {}

    async def note(self, caller: Caller, auction_id: str, what: str, edition: int, now: datetime) -> None:
        """`edition` changes as the auction moves on, and a read after that is a new one."""
        self._noted_at = {key: at for key, at in self._noted_at.items() if now - at < _SAME_READ}
        if (key := (caller.credential_id, auction_id, what, edition)) not in self._noted_at:
            read = {"auctions": [auction_id], "what": what, "credential": caller.credential_id}
            async with self._database.write_alone(PEOPLE_LOCK) as connection:
                await append(connection, caller.actor, now, "bids_read", [(None, read)])
            self._noted_at[key] = now
