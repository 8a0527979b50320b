"""Paragraph 3: a CMU's price, and its payments for the year and for each month."""

from collections.abc import Mapping
from fractions import Fraction

from clearing.capacity.agreement_terms import is_indexed
from settlement.obligations import Terms
from settlement.periods import Span, month_span, winter_months, year_after
from settlement.phrases import Label, Phrase, phrase
from settlement.quantities import monthly_values
from settlement.working import MEAN, Inputs, Working, paragraph

_PRICE = Phrase("price")
MONTHLY_PAYMENT = Phrase("monthly_payment")
_WHOLE_MONTH_FORMULA = Phrase("monthly_payment")


def price(terms: Terms, year: str, cpi: Mapping[str, int]) -> Working:
    # Pence per kW are tens of pounds per MW.
    cleared = 10 * terms.price_pence
    subject = phrase("auction_price", auction=terms.auction, price_pence=terms.price_pence)
    if not is_indexed(terms.auction):
        return Working(
            _PRICE, subject, cleared, "£/MW", Phrase("cleared_price"), {"CCP": cleared}, paragraph("3(6)")
        )
    assert terms.base_winter is not None
    base, latest = _winter_cpi(terms.base_winter, cpi), _winter_cpi(year_after(year, -1), cpi)
    value = cleared * Fraction(latest.value, base.value)
    inputs: Inputs = {"CCP": cleared, "CPIx": latest, "CPIbase": base}
    return Working(_PRICE, subject, value, "£/MW", Phrase("indexed_price"), inputs, paragraph("3(5)"))


def _winter_cpi(winter: str, cpi: Mapping[str, int]) -> Working:
    values = monthly_values(cpi, winter_months(winter), "CPI", "Indexation needs", paragraph("3(7)"))
    mean = Fraction(sum(values.values()), len(values))
    subject = phrase("winter", winter=winter)
    return Working(Phrase("average_cpi"), subject, mean, "", MEAN, dict(values.items()), paragraph("3(7)"))


def annual_payment(subject: Label, capacity_kw: int, pe: Working) -> Working:
    co = Fraction(capacity_kw, 1000)
    inputs: Inputs = {"CO": co, "PE": pe}
    return Working(
        Phrase("annual_payment"),
        subject,
        co * pe.value,
        "£",
        Phrase("annual_payment"),
        inputs,
        paragraph("3(2)"),
    )


def monthly_payment(acp: Working, wf: Working, month: str, held: Span) -> Working:
    """An obligation that is held for part of the month is paid by days, in the manner of paragraph 8."""
    value = acp.value * wf.value
    whole = month_span(month)
    inputs: Inputs = {"ACP": acp, "WF": wf}
    if (days := held.within(whole).days) == whole.days:
        return Working(
            MONTHLY_PAYMENT, acp.subject, value, "£", _WHOLE_MONTH_FORMULA, inputs, paragraph("3(3)")
        )
    inputs = {**inputs, Phrase("days"): days, "DP": whole.days}
    value *= Fraction(days, whole.days)
    return Working(
        MONTHLY_PAYMENT, acp.subject, value, "£", Phrase("part_month_payment"), inputs, paragraph("3(3)")
    )


def share_of_year(held: Span, factors: Mapping[str, Working]) -> Fraction:
    """The part of a year's payments that falls on these days. A whole year is 1, whatever WF sums to."""
    spans = {month: month_span(month) for month in factors}
    part = sum(factors[month].value * Fraction(held.within(s).days, s.days) for month, s in spans.items())
    return Fraction(part, sum(factor.value for factor in factors.values()))
