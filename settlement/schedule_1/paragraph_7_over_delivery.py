"""Paragraph 7: the year's penalties pay for what was delivered beyond obligations."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil

from clearing.refusal import Refusal
from settlement.phrases import Phrase
from settlement.quantities import Exact, mwh, shown
from settlement.schedule_1.paragraph_1_interpretation import Delivery
from settlement.schedule_1.paragraph_5_period_penalty import Rated
from settlement.working import SUM, Inputs, Working, paragraph

_FINENESS = 10**30


def penalties_received(charges_gbp: Iterable[Exact]) -> Fraction:
    """TPR, if every charge is paid.

    Each charge has a denominator of its own, so an exact sum takes quadratic time. Each is therefore
    carried to 30 decimal places, and upwards, so that a true half penny still rounds up.
    """
    return Fraction(sum(ceil(charge * _FINENESS) for charge in charges_gbp), _FINENESS)


def _excess_wh(delivery: Delivery) -> Exact:
    return max(delivery.output_wh - delivery.alfco_wh, 0)


def over_delivery_payments(
    rated: Mapping[str, Rated], tpr: Exact, market_todv: Exact | None = None
) -> dict[str, Working]:
    """TODP for each relevant CMU. Without `market_todv`, these CMUs are the whole market."""
    excess = {
        cmu_id: [mwh(sum(map(_excess_wh, group))) for _, group in groups] for cmu_id, groups in rated.items()
    }
    todv: Exact = sum(map(sum, excess.values()))
    if market_todv is not None:
        if market_todv < todv:
            detail = (
                f"These CMUs alone over-delivered {shown(todv)} MWh, which is more than the market's total."
            )
            raise Refusal("market_too_small", detail, paragraph("7(5)"))
        todv = market_todv
    return {
        cmu_id: _total_payment(cmu_id, rated[cmu_id], volumes, tpr, todv)
        for cmu_id, volumes in excess.items()
        if any(volumes)
    }


def _total_payment(cmu_id: str, rated: Rated, volumes: list[Fraction], tpr: Exact, todv: Exact) -> Working:
    rates = [_rate(pr, tpr, todv) for pr, _ in rated]

    def inputs() -> Inputs:
        groups = zip(rates, (group for _, group in rated), strict=True)
        return {
            each.period_label: _payment(odr, each)
            for odr, group in groups
            for each in group
            if _excess_wh(each)
        }

    value = sum(odr.value * volume for odr, volume in zip(rates, volumes, strict=True))
    return Working(Phrase("over_delivery"), cmu_id, value, "£", SUM, inputs, paragraph("7(4)"))


def _rate(pr: Working, tpr: Exact, todv: Exact) -> Working:
    value = min(pr.value, Fraction(tpr, todv))
    formula = Phrase("over_delivery_rate")
    inputs: Inputs = {"PR": pr, "TPR": tpr, "TODV": todv}
    return Working(
        Phrase("over_delivery_rate"), pr.subject, value, "£/MWh", formula, inputs, paragraph("7(2)")
    )


def _payment(odr: Working, delivery: Delivery) -> Working:
    return Working(
        Phrase("period_over_delivery"),
        delivery.subject,
        odr.value * mwh(_excess_wh(delivery)),
        "£",
        Phrase("period_over_delivery"),
        {"ODR": odr, **delivery.inputs},
        paragraph("7(3)"),
    )
