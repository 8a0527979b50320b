"""The operator's own decision, where it differs from the assessment (Rules 3.12.1 and 4.4.1)."""

from dataclasses import replace

from pydantic import StrictBool

from bidding.prequalification.application import Application, Capacity
from bidding.prequalification.assessment import Assessment, Decision, conditions, credit_cover_pence
from bidding.prequalification.reasons import Reason
from bidding.prequalification.terms import Auction, Terms, is_one_year_ahead
from clearing.capacity.offer import Years
from clearing.documents import record
from clearing.exact import Pence, megawatts, pounds
from clearing.refusal import Refusal


@record
class Override:
    """What is left out stays as it was assessed."""

    decision: Decision | None = None
    capacity_kw: Capacity | None = None
    price_maker: StrictBool | None = None
    max_years: Years | None = None
    credit_cover_pence: Pence | None = None


def overridden(
    terms: Terms, auction: Auction, application: Application, found: Assessment, override: Override, why: str
) -> Assessment:
    if override == Override():
        return found
    capacity_kw, cover_pence = override.capacity_kw or found.capacity_kw, override.credit_cover_pence
    if cover_pence is None:
        cover_pence = credit_cover_pence(terms, auction, application, capacity_kw)
    accepted: Decision = "conditional" if cover_pence else "prequalified"
    decision = override.decision or ("rejected" if found.decision == "rejected" else accepted)
    failings = found.reasons if found.decision == "rejected" else ()
    decided = replace(
        found,
        capacity_kw=capacity_kw,
        price_maker=found.price_maker if override.price_maker is None else override.price_maker,
        max_years=override.max_years or found.max_years,
        credit_cover_pence=cover_pence,
        decision=decision,
        reasons=(
            Reason("overridden", why, "Rule 4.4.1"),
            *(failings if decision == "rejected" else conditions(cover_pence)),
        ),
    )
    if fault := _fault(auction, application, decided):
        raise Refusal("invalid_override", f"{found.cmu_id}: {fault}", "Rule 4.4.1")
    return decided


def _fault(auction: Auction, application: Application, decided: Assessment) -> str | None:
    if decided.capacity_kw > application.connection_kw:
        return f"De-rated capacity cannot be above the {megawatts(application.connection_kw)} applied for."
    if is_one_year_ahead(auction) and decided.max_years > 1:
        return "Every term in a T-1 auction is one year."
    if decided.decision != "rejected" and not decided.capacity_kw:
        return "It has no de-rated capacity. Give mw."
    if decided.decision == "prequalified" and decided.credit_cover_pence:
        due = pounds(decided.credit_cover_pence)
        return f'Credit cover of {due} is due. Decide "conditional", or waive it with a credit_cover of 0.'
    if decided.decision == "conditional" and not decided.credit_cover_pence:
        return 'No credit cover is due. Decide "prequalified", or give credit_cover.'
    return None
