"""From the register's agreements and transfers to the holdings that are settled."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from settlement.obligations import CommittedCmu, Holding, Terms, Withholding, moved
from settlement.periods import Span, year_span
from settlement.register.entries import Agreement, Holder, Transfer, holder_on
from settlement.register.state import Register
from settlement.register.volume import in_force, life


def live_transfers(register: Register) -> list[Transfer]:
    return [transfer for transfer in register.transfers if not transfer.cancelled]


def holdings_of(
    agreement: Agreement, transfers: Iterable[Transfer], span: Span, now: datetime
) -> Iterator[Holding]:
    """Where the agreement's obligation lies. What is transferred ends when the agreement does."""
    given = agreement.terms
    terms = Terms(
        given.auction, agreement.price_pence, given.base_winter, given.annual_cap_bp, given.monthly_cap_bp
    )
    for part, capacity_kw in in_force(agreement, span, now):
        yield Holding(agreement.cmu_id, agreement.id, terms, capacity_kw, part)
    for each in transfers:
        if (
            each.agreement_id == agreement.id
            and (part := each.span.within(span).within(life(agreement, now))).days
        ):
            source = Holding(each.from_cmu_id, agreement.id, terms, each.capacity_kw, part)
            yield from moved(source, each.to_cmu_id, each.id)


def holdings_on(register: Register, cmu_id: str, span: Span, now: datetime) -> list[Holding]:
    transfers = [each for each in live_transfers(register) if cmu_id in (each.from_cmu_id, each.to_cmu_id)]
    keys = {*register.unit(cmu_id).agreement_ids, *(each.agreement_id for each in transfers)}
    found = (each for key in keys for each in holdings_of(register.agreements[key], transfers, span, now))
    return [holding for holding in found if holding.cmu_id == cmu_id]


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


def committed_cmus(register: Register, year: str, now: datetime) -> dict[str, CommittedCmu]:
    transfers, holdings = defaultdict(list), defaultdict(list)
    for transfer in live_transfers(register):
        transfers[transfer.agreement_id].append(transfer)
    for agreement in register.agreements:
        for holding in holdings_of(agreement, transfers[agreement.id], year_span(year), now):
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
