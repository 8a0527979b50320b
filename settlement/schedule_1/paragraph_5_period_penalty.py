"""Paragraph 5: the penalty rate, and the penalty for each settlement period."""

from collections.abc import Sequence
from fractions import Fraction

from settlement.quantities import Exact, mwh
from settlement.schedule_1.paragraph_1_interpretation import Delivery
from settlement.working import Working, paragraph

# A CMU's deliveries under each penalty rate. It has several rates only if transfers change its price.
Rated = Sequence[tuple[Working, Sequence[Delivery]]]


def penalty_rate(pe: Working) -> Working:
    value = Fraction(pe.value, 24)
    return Working("Penalty rate (PR)", pe.subject, value, "£/MWh", "PE / 24", {"PE": pe}, paragraph("5(3)"))


def blended_price(subject: str, annual_payments: Sequence[Working], held_kw: int) -> Working:
    """The Schedule knows one price to a CMU. One that holds several takes their mean, weighted by MW."""
    acp, co = sum(payment.value for payment in annual_payments), Fraction(held_kw, 1000)
    inputs = {"ΣACP": acp, "CO": co}
    return Working("Blended price (PE)", subject, acp / co, "£/MW", "ΣACP / CO", inputs, paragraph("5(4)"))


def shortfall_wh(delivery: Delivery) -> Exact:
    """(4): only a shortfall counts, so delivering more in one period makes up for nothing in another."""
    return max(delivery.alfco_wh - delivery.row.delivered_wh, 0)


def period_penalty(rate: Working, delivery: Delivery) -> Working:
    return Working(
        "Period penalty (SPP)",
        delivery.subject,
        rate.value * mwh(shortfall_wh(delivery)),
        "£",
        "PR × max(ALFCO − AE, 0)",
        {"PR": rate, **delivery.inputs},
        paragraph("5(2)"),
    )
