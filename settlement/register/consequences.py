"""What a change to one record does to the transfers and the other agreements of the same CMU."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import reduce

from clearing.exact import megawatts
from settlement.register import events
from settlement.register.amending import conflict
from settlement.register.apply import apply
from settlement.register.holdings import live_transfers, paid_span
from settlement.register.rule_9_2_5_room import rooms
from settlement.register.state import Register
from settlement.register.wording import CHANGES
from settlement.revisions import DAY_IS_PAID_ONCE, TRANSFEREE_CAN_DELIVER


def with_consequences(before: Register, effects: list[events.Effect], now: datetime) -> list[events.Effect]:
    """Every command's effects come through here, so that none can leave a CMU with more than it may hold."""
    if not (cmu_ids := set(_touched(effects))) or not DAY_IS_PAID_ONCE.is_in(before.revision):
        return effects
    after = reduce(lambda register, effect: apply(register, effect, now), effects, before)
    # An award is never refused here. One that does not fit has been held up.
    are_awards = any(isinstance(each, events.AgreementsCreated) for each in effects)
    if TRANSFEREE_CAN_DELIVER.is_in(before.revision) and not are_awards:
        _check_room(before, after, cmu_ids, now)
    return [*effects, *_delays(before, after, cmu_ids, now)]


def _touched(effects: Sequence[events.Effect]) -> Iterator[str]:
    for each in effects:
        match each:
            case events.AgreementsCreated():
                yield from (agreement.cmu_id for agreement in each.agreements)
            case events.AgreementAmended():
                yield each.agreement.cmu_id
            case events.UnitAmended():
                yield each.unit.cmu_id
            case events.TransferEntered(transfer=transfer) if transfer.cancelled:
                yield transfer.from_cmu_id


def _check_room(before: Register, after: Register, cmu_ids: set[str], now: datetime) -> None:
    """An excess that earlier rules allowed stops nothing, unless it grows."""
    for transfer in live_transfers(after):
        if transfer.to_cmu_id not in cmu_ids:
            continue
        source = paid_span(after, after.agreements[transfer.agreement_id], now)
        was = list(rooms(before, transfer, now))
        for room in rooms(after, transfer, now):
            was_kw = next(each.free_kw for each in reversed(was) if each.day <= room.day)
            if room.free_kw < min(was_kw, 0) and source.holds(room.day):
                excess = f"{megawatts(-room.free_kw)} more than its {room.limit}"
                detail = f"On {room.day}, {transfer.to_cmu_id} would then hold {excess}."
                advice = f"Cancel the transfer {transfer.id} first."
                raise conflict("above_de_rated_capacity", f"{detail} {advice}", "Rule 9.2.5(e)")


def _delays(before: Register, after: Register, cmu_ids: set[str], now: datetime) -> Iterator[events.Effect]:
    """An agreement's history says when an extended term puts off its start."""
    for agreement in (each for cmu_id in sorted(cmu_ids) for each in after.agreements_of(cmu_id)):
        was = (
            paid_span(before, agreement, now).first
            if agreement.id in before.agreements
            else agreement.term.first
        )
        if (first_day := paid_span(after, agreement, now).first) == was:
            continue
        for each in live_transfers(after):
            if each.agreement_id == agreement.id and each.first_day < first_day and was <= each.last_day:
                detail = (
                    f"{agreement.id} would then begin on {first_day}. Cancel the transfer {each.id} first."
                )
                raise conflict("more_than_held", detail, "Rule 6.7.7")
        yield events.AgreementAmended(
            agreement, CHANGES.say("start_moved", day=first_day), "Rule 6.7.7", None
        )
