"""Paragraph 5: the penalty rate, and the penalty for each settlement period."""

from collections.abc import Sequence
from fractions import Fraction

from settlement.phrases import Label, Phrase
from settlement.quantities import Exact, mwh
from settlement.schedule_1.paragraph_1_interpretation import Delivery
from settlement.working import Inputs, Working, paragraph

# A CMU's deliveries under each penalty rate. It has several rates only if transfers change its price.
Rated = Sequence[tuple[Working, Sequence[Delivery]]]


def penalty_rate(pe: Working) -> Working:
    value = Fraction(pe.value, 24)
    return Working(
        Phrase("penalty_rate"),
        pe.subject,
        value,
        "£/MWh",
        Phrase("penalty_rate"),
        {"PE": pe},
        paragraph("5(3)"),
    )


def blended_price(subject: Label, annual_payments: Sequence[Working], held_kw: int) -> Working:
    """The Schedule knows one price to a CMU. One that holds several takes their mean, weighted by MW."""
    acp, co = sum(payment.value for payment in annual_payments), Fraction(held_kw, 1000)
    inputs: Inputs = {"ΣACP": acp, "CO": co}
    return Working(
        Phrase("blended_price"), subject, acp / co, "£/MW", Phrase("blended_price"), inputs, paragraph("5(4)")
    )


def shortfall_price(delivery: Delivery, prices: Sequence[tuple[Working, int]]) -> Working:
    """Rule 9.4.1. At the mean price, a transfer to a CMU with a cheaper obligation would shrink a penalty.

    `prices` gives each price that is held, with its kW, in the order in which they fall short.
    """
    short_kw = left_kw = delivery.held.capacity_kw * Fraction(shortfall_wh(delivery), delivery.alfco_wh)
    acp = Fraction()
    for price, held_kw in prices:
        part_kw = min(Fraction(held_kw), left_kw)
        acp, left_kw = acp + price.value * part_kw / 1000, left_kw - part_kw
    name = Phrase("shortfall_price")
    inputs: Inputs = {"ΣACP": acp, "CO": short_kw / 1000}
    value = 1000 * acp / short_kw
    return Working(name, delivery.subject, value, "£/MW", Phrase("blended_price"), inputs, "Rule 9.4.1")


def shortfall_wh(delivery: Delivery) -> Exact:
    """(4): only a shortfall counts, so delivering more in one period makes up for nothing in another."""
    return max(delivery.alfco_wh - delivery.output_wh, 0)


def period_penalty(rate: Working, delivery: Delivery) -> Working:
    return Working(
        Phrase("period_penalty"),
        delivery.subject,
        rate.value * mwh(shortfall_wh(delivery)),
        "£",
        Phrase("period_penalty"),
        {"PR": rate, **delivery.inputs},
        paragraph("5(2)"),
    )
