"""Opt-outs and defaults that the register has not learnt by itself, and taking one back on appeal."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from clearing.capacity.agreement_terms import AuctionKind, DeliveryYear
from clearing.documents import Identifier, Name, Text, record
from clearing.refusal import Refusal
from settlement.register.entry.records import Exclusion, ExclusionGround
from settlement.register.events import Effect, ExclusionRecorded
from settlement.register.state import Register


@record
class WithdrawExclusion:
    """Takes back an opt-out or a default, so that it bars the CMU no longer."""

    cmu_id: Identifier
    ground: ExclusionGround
    auction: AuctionKind
    delivery_year: DeliveryYear
    reason: Text


@record
class RecordExclusion(WithdrawExclusion):
    """Records an opt-out or a default in the auction for a delivery year. It bars the CMU from later ones."""

    provider: Name | None = None


def exclusions(register: Register) -> Iterator[Exclusion]:
    """Those that stand, with the disqualifications that came in an auction's result."""
    yield from (each for _, each in sorted(register.exclusions.items()) if not each.withdrawn)
    for unit in register.units:
        for each in unit.qualifications:
            if each.disqualified:
                # An auction that gave no agreement leaves no record of its kind, and Rule 5.6 needs none.
                kind = register.auction_kinds.get(each.auction_id or "", "T-4")
                found = Exclusion(
                    unit.cmu_id, "disqualified", kind, each.delivery_year, each.holders[0].provider
                )
                if found.key not in register.exclusions:
                    yield found


def record_exclusion(register: Register, command: RecordExclusion, now: datetime) -> list[Effect]:
    exclusion = Exclusion(
        command.cmu_id, command.ground, command.auction, command.delivery_year, command.provider
    )
    is_known = any(each.key == exclusion.key for each in exclusions(register))
    return [] if is_known else [ExclusionRecorded(exclusion, command.reason)]


def withdraw_exclusion(register: Register, command: WithdrawExclusion, now: datetime) -> list[Effect]:
    key = Exclusion(command.cmu_id, command.ground, command.auction, command.delivery_year).key
    if (was := next((each for each in exclusions(register) if each.key == key), None)) is None:
        raise Refusal(
            "unknown_exclusion", f"The register holds no such record for {command.cmu_id}.", kind="not_found"
        )
    return [ExclusionRecorded(replace(was, withdrawn=True), command.reason)]
