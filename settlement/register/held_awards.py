"""Awards that wait, because their CMU is committed already. The rest of their auction is in the register."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from clearing.documents import Identifier, Text, record
from clearing.refusal import Fault, Refusal, quoted
from settlement.register.awards import next_agreement_id, obstacle
from settlement.register.entries import Agreement
from settlement.register.events import AgreementsCreated, Effect, HeldAwardClosed
from settlement.register.state import Register


@record
class EnterHeldAwards:
    """Enters each award that nothing holds up any more."""


@record
class StrikeOutAward:
    """Drops an award that is held up, for good."""

    auction_id: Identifier
    cmu_id: Identifier
    reason: Text


def held_awards(register: Register, now: datetime) -> Iterator[tuple[Agreement, Fault | None]]:
    """Each as it would be entered now, with what stops that."""
    for _, held in sorted(register.held_awards.items()):
        award = replace(held, id=next_agreement_id(register, held.cmu_id, held.terms.delivery_year))
        de_rated_kw = register.unit(award.cmu_id).qualification_in(award.auction_id).de_rated_kw
        yield award, obstacle(register, award, de_rated_kw, now)


def enter_held_awards(register: Register, command: EnterHeldAwards, now: datetime) -> list[Effect]:
    effects: list[Effect] = []
    entered = set()
    for award, fault in held_awards(register, now):
        # Two awards for one CMU may stand in each other's way, so the second waits for the next turn.
        if fault is None and award.cmu_id not in entered:
            entered.add(award.cmu_id)
            unit = register.unit(award.cmu_id)
            unit = replace(unit, agreement_ids=(*unit.agreement_ids, award.id))
            effects.append(AgreementsCreated(award.auction_id, (award,), (unit,)))
            effects.append(HeldAwardClosed(award.auction_id, award.cmu_id, None))
    return effects


def strike_out_award(register: Register, command: StrikeOutAward, now: datetime) -> list[Effect]:
    if (command.auction_id, command.cmu_id) not in register.held_awards:
        detail = f"No award to {quoted(command.cmu_id)} in {quoted(command.auction_id)} is held up."
        raise Refusal("unknown_award", detail, kind="not_found")
    return [HeldAwardClosed(command.auction_id, command.cmu_id, command.reason)]
