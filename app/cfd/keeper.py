"""What a server does unasked for CfD rounds: it bids for robots, and runs the longer searches."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import cast

import structlog
from sqlalchemy import select

from app.cfd.robots import bid_for_robots
from app.cfd.search_process import SearchFailed, search_apart
from app.live.draft import Order
from app.live.registry import Registry
from app.service import Service
from app.store.database import FAULTS, Database
from app.store.entries import THE_CLOCK
from app.store.tables import auctions
from clearing.refusal import Refusal
from clock.cfd.allocation import Search
from clock.cfd.longer_search import EndSearch
from clock.cfd.state import CfdRound

_IN_RECESS = select(auctions.c.id).where((auctions.c.type == CfdRound.type) & (auctions.c.status == "recess"))
_TURNS_BETWEEN_LOOKS = 20
_RETRY_S, _MOST_RETRY_S = 1, 600


@dataclass
class Running:
    search: Search
    # The round as it was when the search was last found to be the right one.
    state: CfdRound
    task: "asyncio.Task[None]" = field(init=False)
    steps: int = 0
    failures: int = 0

    def add(self, steps: int) -> None:
        self.steps += steps


class RoundKeeper:
    """Each server runs the same search, so that none depends on another. The first to finish logs it."""

    period_s = 0.5

    def __init__(self, database: Database, registry: Registry) -> None:
        self._database, self._registry = database, registry
        self._turns = count()
        self.running: dict[str, Running] = {}

    async def keep(self) -> None:
        await bid_for_robots(self._registry.runners.values())
        if next(self._turns) % _TURNS_BETWEEN_LOOKS == 0:  # After a restart, nobody may have asked for it.
            with suppress(*FAULTS, Refusal):
                for row in await self._database.rows(_IN_RECESS):
                    await self._registry.runner(row.id)
        for auction_id in {*self._registry.runners, *self.running}:
            if auction_id in self.running:  # Asking for it keeps it loaded.
                await self._registry.runner(auction_id)
            runner = self._registry.runners.get(auction_id)
            if runner and isinstance(state := runner.auction.state, CfdRound):
                self._follow(auction_id, state)

    async def results_finalised(self) -> None:
        """Nothing follows from that."""

    def _follow(self, auction_id: str, state: CfdRound) -> None:
        running = self.running.get(auction_id)
        if running and running.state is state and not running.task.done():
            return
        search = Search.of(state) if state.is_searching else None
        if running and running.search == search and not running.task.done():
            running.state = state
            return
        if running:
            self.running.pop(auction_id).task.cancel()
        if search:
            running = self.running[auction_id] = Running(search, state)
            running.task = asyncio.create_task(self._search(auction_id, running))

    async def _search(self, auction_id: str, running: Running) -> None:
        while True:
            try:
                found = await search_apart(running.search, running.add)
                break
            except (SearchFailed, OSError) as error:
                structlog.get_logger().error("search failed", auction=auction_id, cause=str(error))
                running.steps, running.failures = 0, running.failures + 1
                await asyncio.sleep(min(_RETRY_S << running.failures, _MOST_RETRY_S))
        while not await self._logged(auction_id, EndSearch(running.search, found)):  # noqa: ASYNC110 - a retry.
            await asyncio.sleep(_RETRY_S)

    async def _logged(self, auction_id: str, command: EndSearch) -> bool:
        """False if the database failed. A round that has moved on refuses it, and that is the end of it."""
        try:
            runner = await self._registry.runner(auction_id)
            with runner.arrive() as arrival:
                await runner.submit(arrival, Order(command, THE_CLOCK))
        except FAULTS:
            return False
        except Refusal as refusal:
            return refusal.kind != "unavailable"
        return True


def keeper_of(service: Service) -> RoundKeeper:
    return cast(RoundKeeper, service.keepers[CfdRound.type])
