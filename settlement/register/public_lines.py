"""The lines of the register as anyone may read them (Rules 7.4 and 7.7)."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from clearing.documents import view_of
from settlement.periods import Span, london_day
from settlement.register.entries import Agreement, Transfer, Unit, holder_on
from settlement.register.rule_6_10_4_fees import fixed_rate_pence
from settlement.register.view_records import (
    AgreementStatus,
    PublicAgreementHolder,
    PublicAgreementLine,
    PublicCmuLine,
    PublicParticulars,
    PublicProgressReport,
    PublicTransfer,
)
from settlement.register.volume import complete_on, in_force, volume_kw


def cmu_line(unit: Unit, provider: str, year: str, transfers: Sequence[Transfer]) -> PublicCmuLine:
    """`transfers` are the CMU's in that year."""
    return PublicCmuLine(
        status="traded" if transfers else "prequalified",
        delivery_years=(year,),
        cmu_id=unit.cmu_id,
        provider=provider,
        transfers=tuple(view_of(PublicTransfer, each) for each in transfers),
        suspended=bool(unit.suspended_for),
        unresolved_spot_test_failure=_has_unresolved_failure(unit),
        payments_scaled_in=_years_scaled(unit),
    )


def agreement_line(
    agreement: Agreement, unit: Unit, transfers: Iterable[Transfer], now: datetime
) -> PublicAgreementLine:
    """`transfers` are the CMU's in any year."""
    today = london_day(now)
    term = agreement.term
    terms = agreement.terms
    reports = agreement.progress_reports
    ending = agreement.termination
    return PublicAgreementLine(
        agreement_id=agreement.id,
        status=_status(agreement, now),
        cmu_id=unit.cmu_id,
        provider=holder_on(agreement.holders, today),
        transfers=tuple(view_of(PublicTransfer, each) for each in transfers if term.holds(each.first_day)),
        suspended=bool(unit.suspended_for),
        unresolved_spot_test_failure=_has_unresolved_failure(unit),
        payments_scaled_in=_years_scaled(unit),
        auction_id=agreement.auction_id,
        auction_name=agreement.auction_name,
        results_day=agreement.results_day,
        price_pence=agreement.price_pence,
        years=agreement.years,
        category=agreement.category,
        technology=agreement.technology,
        holders=tuple(view_of(PublicAgreementHolder, each) for each in agreement.holders),
        particulars=view_of(PublicParticulars, agreement.particulars),
        financial_commitment_by=agreement.financial_commitment_by,
        long_stop=agreement.long_stop,
        connection_offer_by=agreement.connection_offer_by,
        auction=terms.auction,
        product=terms.product,
        base_winter=terms.base_winter,
        annual_cap_bp=terms.annual_cap_bp,
        monthly_cap_bp=terms.monthly_cap_bp,
        kind=agreement.kind,
        delivery_years=tuple(agreement.delivery_years),
        first_day=term.first,
        last_day=term.last,
        capacity_kw=volume_kw(agreement, today),
        termination_fees_per_mw_pence=(fixed_rate_pence(terms, 1), fixed_rate_pence(terms, 2)),
        latest_progress_report=view_of(PublicProgressReport, reports[-1]) if reports else None,
        substantially_complete_on=complete_on(agreement),
        terminated_on=london_day(ending.at) if ending and agreement.terminated(now) else None,
    )


def _has_unresolved_failure(unit: Unit) -> bool:
    """Rule 7.4.8."""
    return "spot_test" in unit.suspended_for


def _years_scaled(unit: Unit) -> tuple[str, ...]:
    """Rule 7.4.9."""
    return tuple(each.delivery_year for each in unit.scalings)


def _status(agreement: Agreement, now: datetime) -> AgreementStatus:
    today = london_day(now)
    if agreement.terminated(now):
        return "terminated"
    if not agreement.term.holds(today):
        return "awarded" if today < agreement.term.first else "expired"
    return "in_force" if in_force(agreement, Span(today, today), now) else "not_in_effect"
