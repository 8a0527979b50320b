"""Rules 8.5.2 to 8.5.4: the load-following obligation, adjusted for balancing services."""

from fractions import Fraction

from settlement.phrases import Label, Phrase
from settlement.quantities import Exact, mwh
from settlement.stress import Balancing
from settlement.working import Inputs, Working


def load_following_factor(
    period: Phrase, delivered_wh: int, load_reduction_wh: int, total_kw: int, *, market_given: bool
) -> Working:
    """8.5.3. Energy in a half-hour is doubled, to be set against obligations in MW."""
    delivered, reduction, obligations = mwh(delivered_wh), mwh(load_reduction_wh), Fraction(total_kw, 1000)
    return Working(
        Phrase("market_load_following_factor" if market_given else "load_following_factor"),
        period,
        min(2 * (delivered + reduction) / obligations, Fraction(1)),
        "",
        Phrase("load_following_factor"),
        {"ΣCMCC": delivered, "ΣILR": reduction, "ΣAACO": obligations},
        "Rule 8.5.3",
    )


def simulated_factor(period: Phrase) -> Working:
    """No load is shed in a simulation, so it asks for the whole obligation."""
    return Working(Phrase("load_following_factor"), period, 1, "", Phrase("whole"), {}, "Rule 10.4.3(b)")


def lfco_wh(held_kw: int, factor: Working) -> Exact:
    """8.5.3. A kW for half an hour is 500 Wh."""
    return 500 * held_kw * factor.value


def qbsccc_wh(balancing: Balancing) -> int:
    """8.5.4(e)."""
    return max(0, balancing.bsccc_wh - balancing.offers_wh - max(balancing.qas_wh, 0))


def alfco_wh(held_kw: int, factor: Working, balancing: Balancing | None) -> Exact:
    """8.5.2."""
    if balancing is None:
        return lfco_wh(held_kw, factor)
    reductions_wh = balancing.qboa_wh + min(balancing.qbst_wh, 0) + min(balancing.qas_wh, 0)
    return lfco_wh(held_kw, factor) + reductions_wh - qbsccc_wh(balancing)


def floored(subject: Label, adjusted: Working | Exact) -> Working:
    """Below zero, a CMU would be paid for over-delivery though it delivered nothing."""
    name = Phrase("floored_obligation")
    return Working(name, subject, 0, "MWh", name, {"ALFCO": adjusted}, "Rule 8.5.2")


def alfco(subject: Label, held_kw: int, factor: Working, balancing: Balancing | None) -> Working:
    """`alfco_wh`, with its working."""
    lfco = Working(
        Phrase("load_following_obligation"),
        subject,
        mwh(lfco_wh(held_kw, factor)),
        "MWh",
        Phrase("load_following_obligation"),
        {"CO": Fraction(held_kw, 1000), Phrase("factor"): factor},
        "Rule 8.5.3",
    )
    if balancing is None:
        return lfco
    sterilised = Working(
        Phrase("sterilised_capacity"),
        subject,
        mwh(qbsccc_wh(balancing)),
        "MWh",
        Phrase("sterilised_capacity"),
        {
            "BSCCC": mwh(balancing.bsccc_wh),
            Phrase("offers"): mwh(balancing.offers_wh),
            "QAS": mwh(balancing.qas_wh),
        },
        "Rule 8.5.4(e)",
    )
    inputs: Inputs = {
        "LFCO": lfco,
        "QBOA": mwh(balancing.qboa_wh),
        "QBST": mwh(balancing.qbst_wh),
        "QAS": mwh(balancing.qas_wh),
        "QBSCCC": sterilised,
    }
    value = mwh(alfco_wh(held_kw, factor, balancing))
    formula = Phrase("adjusted_obligation")
    return Working(Phrase("adjusted_obligation"), subject, value, "MWh", formula, inputs, "Rule 8.5.2")
