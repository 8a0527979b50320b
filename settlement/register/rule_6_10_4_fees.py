"""Rule 6.10.4: the termination fees."""

from collections.abc import Mapping
from fractions import Fraction

from clearing.capacity.agreement_terms import AgreementTerms
from settlement.periods import delivery_year_of, london_day, months_of, year_after
from settlement.phrases import Phrase, phrase
from settlement.quantities import monthly_values
from settlement.register.amending import conflict
from settlement.register.entries import Agreement, Termination
from settlement.working import MEAN, Inputs, Working

FEE_GROUNDS = {"financial_commitment": 1, "long_stop": 2}
_RULE = "Rule 6.10.4(d)"
_BASE_YEAR = "2013/14"


def fixed_rate_pence(terms: AgreementTerms, number: int) -> int | None:
    """Per MW. Under the draft's formula, TF2 has no rate until it falls due."""
    if number == 2:
        return terms.termination_fee_2_per_mw_pence
    if terms.termination_fee_1_per_mw_pence is None and terms.net_cone_pence is not None:
        return 500 * terms.net_cone_pence
    return terms.termination_fee_1_per_mw_pence


def termination_fee(agreement: Agreement, termination: Termination, cpi: Mapping[str, int]) -> Working:
    terms, number = agreement.terms, FEE_GROUNDS[termination.ground]
    name = phrase("termination_fee", number=number)
    volume_kw = agreement.capacity_kw
    inputs: Inputs
    rate_pence = (terms.termination_fee_1_per_mw_pence, terms.termination_fee_2_per_mw_pence)[number - 1]
    if rate_pence is not None:
        rate, co = Fraction(rate_pence, 100), Fraction(volume_kw, 1000)
        return Working(
            name, agreement.id, rate * co, "£", Phrase("fee_at_rate"), {Phrase("rate"): rate, "CO": co}, _RULE
        )
    if terms.net_cone_pence is None:
        detail = (
            f"The terms of {agreement.id} need net_cone or termination_fee_{number}_per_mw. Correct them."
        )
        raise conflict("missing_fee_rate", detail, _RULE)
    net_cone = Fraction(terms.net_cone_pence, 100)
    value = net_cone * volume_kw / 2
    formula = Phrase("fee_1")
    inputs = {"N": net_cone, "V": volume_kw}
    if number == 2:
        latest = _mean_cpi(year_after(delivery_year_of(london_day(termination.at)), -1), cpi)
        base = _mean_cpi(_BASE_YEAR, cpi)
        value += 10 * Fraction(latest.value, base.value) * volume_kw
        formula = Phrase("fee_2")
        inputs = {**inputs, "CPIx": latest, "CPIbase": base}
    return Working(name, agreement.id, value, "£", formula, inputs, _RULE)


def _mean_cpi(year: str, cpi: Mapping[str, int]) -> Working:
    values = monthly_values(cpi, months_of(year), "CPI", "The fee needs", _RULE)
    mean = Fraction(sum(values.values()), 12)
    return Working(Phrase("average_cpi"), year, mean, "", MEAN, dict(values.items()), _RULE)
