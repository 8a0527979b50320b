"""The General Eligibility Criteria, and who may enter a transitional auction (Rule 10.4.2)."""

from collections.abc import Iterator
from datetime import date

from bidding.prequalification.application import Application
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.reasons import Reason, reason
from bidding.prequalification.requirements import CO_FIRING
from bidding.prequalification.terms import Auction, Terms
from clearing.capacity.agreement_terms import TRANSITIONAL
from clearing.refusal import Refusal, refuse_all

_GRANT_YEARS = 10
_TRANSITIONAL_LIMIT_KW = 50_000


def ineligible(
    terms: Terms, auction: Auction, application: Application, delivery_year: str | None
) -> Iterator[Reason]:
    if application.connection_kw < terms.minimum_capacity_kw:
        sizes = {"connection_kw": application.connection_kw, "minimum_kw": terms.minimum_capacity_kw}
        yield reason("below_minimum", "Regulation 4(2)(d)", **sizes)
    if application.location == "elsewhere":
        yield reason("outside_great_britain", "Regulation 15(3)")
    yield from _supported(application, delivery_year)
    if auction == TRANSITIONAL:
        yield from _not_transitional(application)


def _supported(application: Application, delivery_year: str | None) -> Iterator[Reason]:
    ends_on, granted_on = application.low_carbon_support_ends, application.last_low_carbon_grant
    if not (ends_on or granted_on):
        return
    if delivery_year is None:
        detail = "Dates of low-carbon support are judged against the delivery year. Give that year."
        key = "low_carbon_support_ends" if ends_on else "last_low_carbon_grant"
        raise refuse_all([Refusal("missing_key", detail, "Rule 3.5.7").at(key)])
    first_year = int(delivery_year[:4])
    may_co_fire = (
        CO_FIRING in application.declarations and CATEGORIES[application.category].kind == "generating"
    )
    if ends_on and ends_on >= date(first_year, 10, 1) and not may_co_fire:
        yield reason("low_carbon_support", "Rule 3.5.7(a)", day=ends_on, delivery_year=delivery_year)
    if granted_on and date(first_year - _GRANT_YEARS, 10, 1) <= granted_on < date(first_year + 1, 10, 1):
        yield reason("low_carbon_grant", "Rule 3.5.7(b)", day=granted_on, delivery_year=delivery_year)


def _not_transitional(application: Application) -> Iterator[Reason]:
    kind = CATEGORIES[application.category].kind
    largest_kw = max(each.connection_kw for each in application.components or [application])
    if kind == "interconnector":
        yield reason("not_dsr", "Rule 10.1.3(a)")
    elif kind == "generating" and largest_kw >= _TRANSITIONAL_LIMIT_KW:
        yield reason("too_large_for_transitional", "Rule 10.4.2(a)(ii)", connection_kw=largest_kw)
