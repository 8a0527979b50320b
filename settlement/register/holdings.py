"""From the register's agreements and transfers to the holdings that are settled."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from settlement.obligations import (
    CommittedCmu,
    Holding,
    Terms,
    VolumeSteps,
    Withholding,
    held_kw,
    moved,
    turning_days,
)
from settlement.periods import DAY, Span, delivery_year_of, year_span
from settlement.register.entries import Agreement, Holder, Transfer, holder_on
from settlement.register.state import Register
from settlement.register.volume import changes_in, in_force, life, steps, volume_kw
from settlement.revisions import DAY_IS_PAID_ONCE, OBLIGATION_ENDS_ON_TIME, UNBUILT_VOLUME_TRADES


def live_transfers(register: Register) -> list[Transfer]:
    return [transfer for transfer in register.transfers if not transfer.cancelled]


def paid_span(register: Register, agreement: Agreement, now: datetime) -> Span:
    """Its life, less the days into which Rule 6.7.7 has carried the same CMU's earlier agreement."""
    first, last = life(agreement, now)
    for other in (
        register.agreements_of(agreement.cmu_id) if DAY_IS_PAID_ONCE.is_in(register.revision) else ()
    ):
        if other.extension_days and other.term.first < agreement.term.first:
            first = max(first, life(other, now).last + DAY)
    return Span(first, last)


def own_steps(register: Register, agreement: Agreement, span: Span, now: datetime) -> VolumeSteps:
    return in_force(agreement, span.within(paid_span(register, agreement, now)), now, register.revision)


def holdings_of(
    register: Register, agreement: Agreement, transfers: Iterable[Transfer], span: Span, now: datetime
) -> list[Holding]:
    """Where the agreement's obligation lies. What is transferred ends when the agreement does."""
    given, ending = agreement.terms, agreement.termination
    span = span.within(paid_span(register, agreement, now))
    caps_bp = given.annual_cap_bp, given.monthly_cap_bp
    terms = Terms(
        given.auction, agreement.price_pence, given.base_winter, *caps_bp, given.product == "time_banded"
    )
    has_ended = agreement.terminated(now) and OBLIGATION_ENDS_ON_TIME.is_in(register.revision)
    in_effect = tuple(own_steps(register, agreement, span, now))
    ends_at = ending.at if ending and has_ended else None
    own = Holding(agreement.cmu_id, agreement.id, terms, 0, span, whole=in_effect, ends_at=ends_at)
    holdings = [replace(own, capacity_kw=capacity_kw, span=part) for part, capacity_kw in in_effect]
    if not (transfers := [each for each in transfers if each.agreement_id == agreement.id]):
        return holdings
    # Another CMU answers for what it takes, whether or not the winner has built it.
    volume = tuple(steps(span, changes_in(agreement), partial(volume_kw, agreement)))
    for each in transfers:
        if (part := each.span.within(span)).days:
            source = replace(own, cmu_id=each.from_cmu_id, capacity_kw=each.capacity_kw, span=part)
            sides = moved(source, each.to_cmu_id, each.id)
            holdings += (side if side.cmu_id == own.cmu_id else replace(side, whole=volume) for side in sides)
    if agreement.prospective and UNBUILT_VOLUME_TRADES.is_in(register.revision):
        holdings += _unbuilt(agreement, own, [each for each in holdings if each.cmu_id == own.cmu_id])
    return holdings


def _unbuilt(agreement: Agreement, own: Holding, holdings: Sequence[Holding]) -> list[Holding]:
    """Rule 9.2.4(a) lets a late CMU transfer its first year. What is not yet in force goes first."""

    def transferred_kw(day: date) -> int:
        built_kw = held_kw((each for each in holdings if not each.transfer), day)
        return min(volume_kw(agreement, day) - built_kw, built_kw - held_kw(holdings, day))

    days = {*turning_days(holdings, own.span), *changes_in(agreement)}
    first_year = own.span.within(year_span(agreement.terms.delivery_year))
    found = steps(first_year, days, lambda day: max(transferred_kw(day), 0))
    return [replace(own, capacity_kw=capacity_kw, span=part, unbuilt=True) for part, capacity_kw in found]


def holdings_on(register: Register, cmu_id: str, span: Span, now: datetime) -> list[Holding]:
    transfers = [each for each in live_transfers(register) if cmu_id in (each.from_cmu_id, each.to_cmu_id)]
    keys = {*register.unit(cmu_id).agreement_ids, *(each.agreement_id for each in transfers)}
    found = (holdings_of(register, register.agreements[key], transfers, span, now) for key in keys)
    return [holding for holdings in found for holding in holdings if holding.cmu_id == cmu_id]


def holders_in(register: Register, cmu_id: str, year: str) -> tuple[Holder, ...]:
    """A CMU's providers go by its agreement for the year, or else by its prequalification."""
    unit, agreements = register.unit(cmu_id), register.agreements_of(cmu_id)
    if current := [each for each in agreements if year in each.delivery_years]:
        return current[-1].holders
    if qualification := unit.qualification(year):
        return qualification.holders
    return agreements[-1].holders if agreements else unit.qualifications[-1].holders


def provider_of(register: Register, cmu_id: str, year: str, day: date) -> str:
    return holder_on(holders_in(register, cmu_id, year), day)


def provider_on(register: Register, cmu_id: str, day: date) -> str | None:
    """None for a CMU that the register does not know."""
    return provider_of(register, cmu_id, delivery_year_of(day), day) if cmu_id in register.units else None


def committed_cmus(register: Register, year: str, now: datetime) -> dict[str, CommittedCmu]:
    transfers, holdings = defaultdict(list), defaultdict(list)
    for transfer in live_transfers(register):
        transfers[transfer.agreement_id].append(transfer)
    for agreement in register.agreements:
        for holding in holdings_of(register, agreement, transfers[agreement.id], year_span(year), now):
            holdings[holding.cmu_id].append(holding)
    cmus = {}
    for cmu_id in sorted(holdings):
        unit = register.units[cmu_id]
        withholdings = (
            *(Withholding(each.span, 0) for each in unit.suspensions),
            *(Withholding(year_span(each.delivery_year), each.payable_bp) for each in unit.scalings),
        )
        providers = tuple((each.provider, each.since) for each in holders_in(register, cmu_id, year))
        cmus[cmu_id] = CommittedCmu(cmu_id, tuple(holdings[cmu_id]), providers, withholdings)
    return cmus
