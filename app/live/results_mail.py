"""Word by email that results are ready. It is queued once, by whichever server first sees them released."""

from collections.abc import Mapping
from datetime import timedelta
from weakref import WeakKeyDictionary

from sqlalchemy import select

from app.accounts.people import IS_ACTIVE
from app.live.registry import Registry
from app.live.runner import Runner, Server
from app.mail import letters, outbox
from app.store.milestones import reach
from app.store.tables import group_members, people

# An old auction that is opened again is no news.
_NEWS_FOR = timedelta(days=1)


class ResultsMail:
    def __init__(
        self,
        server: Server,
        registry: Registry,
        results_events: Mapping[str, Mapping[type, str]],
        public_url: str | None,
    ) -> None:
        self._server, self._registry = server, registry
        self._results_events, self._public_url = results_events, public_url
        self._editions_seen: WeakKeyDictionary[Runner, int] = WeakKeyDictionary()

    async def look(self) -> None:
        for runner in list(self._registry.runners.values()):
            ledger, state = runner.ledger, runner.auction.state
            edition, seen = ledger.public_edition, self._editions_seen.get(runner, 0)
            if edition == seen or state.created.mock:
                continue
            for entry in [each for sequence, each in ledger.public_entries.items() if sequence > seen]:
                results = self._results_events[state.type].get(type(entry.event))
                if results and self._server.clock.now() - entry.received_at < _NEWS_FOR:
                    await self._tell(runner, f"mailed entry {entry.sequence}", results)
            self._editions_seen[runner] = edition

    async def _tell(self, runner: Runner, milestone: str, results: str) -> None:
        auction, database = runner.auction, self._server.database
        created, told = auction.state.created, set(auction.state.companies)
        if auction.life_cycle.groups_of is None:
            told |= {
                row.group_name for row in await database.rows(select(group_members)) if row.company in told
            }
        page = self._public_url and f"{self._public_url.rstrip('/')}/auctions/{created.id}"
        readers = select(people.c.email, people.c.company).where(IS_ACTIVE)
        addresses = [row.email for row in await database.rows(readers) if row.company in told]
        async with database.write() as connection:
            if await reach(connection, created.id, milestone):
                mail = (letters.results_ready(each, created.name, results, page) for each in addresses)
                await outbox.queue(connection, mail, self._public_url or "", self._server.clock.now())
