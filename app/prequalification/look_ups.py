"""What prequalification takes from the register: the bars on a CMU, and the credit support that is held."""

import asyncio
from dataclasses import replace

from app.api.seats import Seat
from app.service import Service
from bidding.prequalification.reasons import Barred
from clock.auction import of_type
from clock.prequalification.decisions import Determine, LookedUp, Redetermine, applications_in
from clock.prequalification.lodgings import RecordCover
from clock.prequalification.state import Prequalification
from settlement.periods import london_day
from settlement.register.credit.standing import cover_pence
from settlement.register.entry.look_ups import LookUp
from settlement.register.life_cycle import REGISTER_ID, KeptRegister
from settlement.register.state import Register


async def _register(service: Service, state: Prequalification, *, fresh: bool = True) -> Register | None:
    """A mock's CMUs may be invented, or be practice copies of real ones, so nothing is held against them."""
    if state.created.mock:
        return None
    if fresh:
        kept = await service.kept_state(KeptRegister, REGISTER_ID)
        return kept.register if kept else None
    found = await service.registry.state_of(REGISTER_ID)
    return of_type(found, KeptRegister).register if found else None


async def look_up(service: Service, state: Prequalification, *, fresh: bool = True) -> LookUp | None:
    if (register := await _register(service, state, fresh=fresh)) is None:
        return None
    return await asyncio.to_thread(
        LookUp, register, state.created.auction, state.delivery_year, service.clock.now()
    )


async def barred_in(
    service: Service, state: Prequalification, *, in_full: bool = False
) -> tuple[Barred, ...]:
    """Only staff may read the bars in full."""
    if (found := await look_up(service, state)) is None:
        return ()
    each_cmu = (
        Barred(given.cmu_id, found.bars(given) if in_full else found.bars_in_decision(given, case.company))
        for case in state.in_order()
        if (given := case.application)
    )
    return await asyncio.to_thread(lambda: tuple(each for each in each_cmu if each.reasons))


async def complete_action(seat: Seat, action: object) -> object:
    """The findings go into the log with the decision, so that it verifies without the register."""
    service = seat.service
    if not isinstance(action, Determine | Redetermine | RecordCover):
        return action
    state = of_type(
        (await service.registry.current(seat.runner.ledger.auction_id)).auction.state, Prequalification
    )
    if not isinstance(action, RecordCover):
        return LookedUp(action, await barred_in(service, state), applications_in(state))
    if action.amount_pence is None and (register := await _register(service, state)):
        wanted = state.created.id, action.cmu_id.casefold()
        for each in register.credit:
            if (each.prequalification_id, each.cmu_id.casefold()) == wanted and each.instruments:
                day = max(london_day(service.clock.now()), each.lodge_by)
                return replace(action, amount_pence=cover_pence(register, each, each.instruments, day))
    return action
