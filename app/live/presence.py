"""The open sockets: who holds them, whether they still may, and their heartbeats."""

import asyncio
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import delete, insert, select

from app.accounts.credentials import Caller, Keyring
from app.live.messages import HeartbeatMessage
from app.live.runner import Server
from app.live.subscribers import Subscriber
from app.live.wire import frame
from app.shapes import dump_json
from app.store.tables import presence
from clearing.documents import Document, record

SIGNED_OUT = (4401, "This session or token has ended.")
_STALE_AFTER = timedelta(seconds=15)


class Connection(NamedTuple):
    auction_id: str
    caller: Caller | None


@record
class Connected:
    name: str
    role: str
    company: str | None


def _may_stay(opener: Caller, latest: Caller | None) -> bool:
    if latest is None:
        return False
    return opener.acting_for in (None, latest.holder.company) or opener.acting_for in latest.members


class Presence:
    def __init__(self, server: Server, keyring: Keyring) -> None:
        self.sockets: dict[Subscriber, Connection] = {}
        self._server, self._keyring = server, keyring

    async def beat(self) -> None:
        """The server drives heartbeats, because a browser slows the timers of a background tab."""
        message = frame(dump_json(HeartbeatMessage(type="heartbeat", server_time=self._server.clock.now())))
        for subscriber in self.sockets:
            subscriber.push(message)

    async def drop_revoked(self) -> None:
        now = self._server.clock.now()
        held = list({(c.kind, c.secret_sha256) for _, c in self.sockets.values() if c})
        found = await asyncio.gather(*(self._keyring.caller(kind, secret, now) for kind, secret in held))
        latest = {secret: caller for (_, secret), caller in zip(held, found, strict=True)}
        for subscriber, (_, caller) in self.sockets.items():
            if caller and not _may_stay(caller, latest.get(caller.secret_sha256, caller)):
                subscriber.drop(*SIGNED_OUT)

    def _here(self) -> list[Document]:
        seats = {(auction_id, caller.actor) for auction_id, caller in self.sockets.values() if caller}
        return [{"auction": auction_id, **actor._asdict()} for auction_id, actor in seats]

    async def share(self) -> None:
        server, now = self._server, self._server.clock.now()
        replaced = (presence.c.server == server.id) | (presence.c.seen_at < now - 10 * _STALE_AFTER)
        async with server.database.write() as connection:
            await connection.execute(delete(presence).where(replaced))
            row = {"server": server.id, "seen_at": now, "connected": self._here()}
            await connection.execute(insert(presence), row)

    async def connected(self, auction_id: str) -> list[Connected]:
        server = self._server
        fresh = (presence.c.server != server.id) & (presence.c.seen_at > server.clock.now() - _STALE_AFTER)
        elsewhere = await server.database.rows(select(presence.c.connected).where(fresh))
        seats = [*self._here(), *(seat for row in elsewhere for seat in row.connected)]
        by_id = {seat["id"]: seat for seat in seats if seat["auction"] == auction_id}
        return [Connected(seat["name"], seat["role"], seat["company"]) for _, seat in sorted(by_id.items())]
