"""What a new capacity auction takes from other logs: returned volume, and the order of sub-auctions."""

import asyncio
from dataclasses import replace

from app.service import Service
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.refusal import Fault, Refusal, quoted, refuse_all
from clock.capacity.auction_file import CapacityFile
from clock.capacity.state import CapacityAuction
from settlement.register.entry.look_ups import LookUp
from settlement.register.life_cycle import REGISTER_ID, KeptRegister
from settlement.register.t1_volume import t1_volume

_ORDER = "Rule 10.4.1(c)"


async def complete_file(service: Service, file: CapacityFile) -> CapacityFile:
    terms = file.parameters.agreements
    if file.follows:
        _check_second(file, await first_sub_auction(service, file.follows))
    if terms and terms.product and not file.mock:
        await _check_no_earlier_winner(service, file, terms)
    return await _with_returned_volume(service, file, terms) if file.add_returned_volume else file


async def first_sub_auction(service: Service, auction_id: str) -> CapacityAuction:
    state = await service.registry.state_of(auction_id)
    terms = state.parameters.agreements if isinstance(state, CapacityAuction) else None
    if not isinstance(state, CapacityAuction) or terms is None or terms.product != "load_following":
        raise Refusal("wrong_auction", f"{quoted(auction_id)} is not a load-following sub-auction.", _ORDER)
    if not (state.is_final or state.status == "not_cleared"):
        detail = f"The time-banded sub-auction is held after {auction_id}. Finalise that one first."
        raise Refusal("not_final", detail, _ORDER, kind="conflict")
    return state


def winners_of(auction: CapacityAuction) -> set[str]:
    return {award.cmu_id for award in auction.result.awards} if auction.result else set()


def _check_second(file: CapacityFile, first: CapacityAuction) -> None:
    years = {
        each.agreements and each.agreements.delivery_year for each in (file.parameters, first.parameters)
    }
    if len(years) > 1 or file.mock < first.created.mock:
        detail = f"It must be for the delivery year of {file.follows}, and be a mock if that is one."
        raise Refusal("wrong_auction", detail, _ORDER)
    won = {each.casefold() for each in winners_of(first)}
    if faults := [
        Fault(
            cmu.cmu_id, "cmu_already_committed", f"{cmu.cmu_id} has won in {file.follows}.", "Rule 3.3.3(a)"
        )
        for cmu in file.units
        if cmu.cmu_id.casefold() in won
    ]:
        raise refuse_all(faults, "conflict")


async def _check_no_earlier_winner(service: Service, file: CapacityFile, terms: AgreementTerms) -> None:
    if (kept := await service.kept_state(KeptRegister, REGISTER_ID)) is None:
        return
    found = await asyncio.to_thread(
        LookUp, kept.register, terms.auction, terms.delivery_year, service.clock.now()
    )
    if faults := [
        Fault(
            cmu.cmu_id,
            "earlier_winner",
            f"{cmu.cmu_id} won {each.id}, which is not transitional.",
            "Rule 10.4.2(a)",
        )
        for cmu in file.units
        for each in found.earlier_wins(cmu.cmu_id)[:1]
    ]:
        raise refuse_all(faults, "conflict")


async def _with_returned_volume(
    service: Service, file: CapacityFile, terms: AgreementTerms | None
) -> CapacityFile:
    if terms is None or terms.auction != "T-1":
        raise Refusal(
            "invalid_value", "Volume returns only to a T-1 auction. Remove add_returned_volume.", "Rule 6.8.4"
        )
    returned_kw = 0
    if kept := await service.kept_state(KeptRegister, REGISTER_ID):
        found = await asyncio.to_thread(t1_volume, kept.register, terms.delivery_year, service.clock.now())
        returned_kw = found.returned_kw
    curve = tuple(
        replace(each, capacity_kw=each.capacity_kw + returned_kw) for each in file.parameters.demand_curve
    )
    parameters = replace(file.parameters, demand_curve=curve)
    return replace(file, parameters=parameters, add_returned_volume=False, returned_kw=returned_kw)
