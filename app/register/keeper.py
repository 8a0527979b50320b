"""Opens the register when it is first needed, and enters what other logs lead to."""

import asyncio
from contextlib import suppress
from datetime import datetime
from typing import cast

from sqlalchemy import select

from app.live.draft import Order
from app.live.registry import Registry
from app.live.runner import Runner
from app.register.prequalification_news import news_of
from app.service import Service
from app.store.database import FAULTS, Database
from app.store.entries import THE_CLOCK
from app.store.tables import auctions
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.documents import write
from clearing.refusal import Refusal
from clock.auction import of_type
from clock.capacity.state import CapacityAuction
from clock.prequalification.state import Prequalification
from settlement.register.awards import from_auction
from settlement.register.commands import Give
from settlement.register.held_awards import EnterHeldAwards, enter_held_awards
from settlement.register.life_cycle import REGISTER_ID, KeptRegister, RegisterFile
from settlement.register.state import Register

_CLEARED = select(auctions.c.id).where(
    (auctions.c.type == "capacity") & (auctions.c.status == "cleared") & ~auctions.c.mock
)
_PREQUALIFICATIONS = (
    select(auctions.c.id, auctions.c.sequence)
    .where((auctions.c.type == "prequalification") & ~auctions.c.mock)
    .order_by(auctions.c.created_at)
)


def awards_of(auction: Runner, terms: AgreementTerms | None = None) -> Give:
    state = of_type(auction.auction.state, CapacityAuction)
    # The last commitment of a final auction is that of its final results.
    if (
        found := from_auction(state, datetime.fromisoformat(auction.ledger.commitments[-1]["at"]), terms)
    ) is None:
        detail = "Only an auction that is no mock, has cleared and is final gives agreements."
        raise Refusal("no_results", detail, "Rule 6.3.1", kind="conflict")
    return Give("create-agreements", None, write(found))


class RegisterKeeper:
    period_s = 5.0

    def __init__(self, database: Database, registry: Registry) -> None:
        self._database, self._registry = database, registry
        self._busy = asyncio.Lock()
        # Why an auction's awards are not entered, and the register as it then was.
        self._held_up: dict[str, tuple[Refusal, Register]] = {}
        self._empty = Register()
        # The length of each prequalification's log when the register last had all its news.
        self._followed: dict[str, int] = {}

    async def read(self) -> Register:
        state = await self._registry.state_of(REGISTER_ID)
        return of_type(state, KeptRegister).register if state else self._empty

    async def open(self) -> Runner:
        if REGISTER_ID not in self._registry.runners:
            with suppress(Refusal):  # It has been opened before, or by another server just now.
                await self._registry.create(RegisterFile(), THE_CLOCK)
        return await self._registry.runner(REGISTER_ID)

    async def held_up(self) -> dict[str, Refusal]:
        await self.keep()
        return {auction_id: refusal for auction_id, (refusal, _) in self._held_up.items()}

    async def keep(self) -> None:
        await self.enter_awards()
        async with self._busy:
            with suppress(*FAULTS, Refusal):
                await self._enter_held_awards()
                for row in await self._database.rows(_PREQUALIFICATIONS):
                    with suppress(Refusal):  # One damaged log must not hold up the others.
                        await self._follow(row.id, row.sequence)

    async def results_finalised(self) -> None:
        await self.keep()

    async def _give(self, command: Give) -> None:
        runner = await self.open()
        with runner.arrive() as arrival:
            await runner.submit(arrival, Order(command, THE_CLOCK))

    async def _enter_held_awards(self) -> None:
        if (register := await self.read()).held_awards:
            now = self._registry.now()
            if await asyncio.to_thread(enter_held_awards, register, EnterHeldAwards(), now):
                await self._give(Give("enter-held-awards", None, {}))

    async def _follow(self, prequalification_id: str, sequence: int) -> None:
        register = await self.read()
        noted = register.prequalifications.get(prequalification_id)
        if (noted and noted.ended) or self._followed.get(prequalification_id) == sequence:
            return
        runner = await self._registry.current(prequalification_id)
        state = of_type(runner.auction.state, Prequalification)
        if news := await asyncio.to_thread(news_of, register, state, self._registry.now()):
            await self._give(Give("record-prequalification", None, write(news)))
        self._followed[prequalification_id] = sequence

    async def enter_awards(self) -> None:
        """Safe to repeat, and repeated, so a crash just after an auction is finalised loses no agreement."""
        async with self._busy:
            with suppress(*FAULTS, Refusal):
                cleared = await self._database.rows(_CLEARED)
                entered = (await self.read()).auction_ids if cleared else frozenset()
                for row in cleared:
                    if row.id in entered:
                        self._held_up.pop(row.id, None)
                        continue
                    with suppress(Refusal):  # One damaged log must not hold up the others.
                        await self._enter(row.id)

    async def _enter(self, auction_id: str) -> None:
        register = await self.read()
        if auction_id in self._held_up and self._held_up[auction_id][1] is register:
            return
        auction = await self._registry.current(auction_id)
        if not auction.auction.state.is_final:
            return
        try:
            await self._give(await asyncio.to_thread(awards_of, auction))
            self._held_up.pop(auction_id, None)
        except Refusal as refusal:
            if refusal.kind != "unavailable":
                self._held_up[auction_id] = refusal, register


def keeper_of(service: Service) -> RegisterKeeper:
    return cast(RegisterKeeper, service.keepers[KeptRegister.type])
