"""Paragraph 2: each month's share of the year, from three years of demand."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.exact import round_half_up
from clearing.refusal import Refusal
from settlement.periods import month_after, months_of
from settlement.phrases import Label, Phrase, phrase
from settlement.quantities import monthly_values
from settlement.working import SUM, Inputs, Working, paragraph

Places = Annotated[StrictInt, Field(ge=1, le=10)]
PLACES_AS_MADE = 3


def usual_weighting_month(year: str) -> str:
    """(1): June is the last month that ends three months before the year starts."""
    return f"{year[:4]}-06"


def weighting_factors(
    year: str, weighting_month: str, places: int, demand: Mapping[str, int]
) -> dict[str, Working]:
    if weighting_month >= months_of(year)[0]:
        detail = f"The weighting month, {weighting_month}, must come before the delivery year {year} starts."
        raise Refusal("late_weighting_month", detail, paragraph("2(1)"))
    period = [month_after(weighting_month, -count) for count in range(36, 0, -1)]
    gwh = monthly_values(demand, period, "Demand", "The weighting factors need", paragraph("2(3)"))
    months = phrase("months", first_month=period[0], last_month=period[-1])
    b = _demand(Phrase("demand_in_period"), months, gwh)
    factors = {}
    for month in months_of(year):
        same_months = {each: value for each, value in gwh.items() if each[5:] == month[5:]}
        a = _demand(Phrase("demand_in_months"), month, same_months)
        value = Fraction(round_half_up(Fraction(a.value, b.value) * 10**places), 10**places)
        inputs: Inputs = {"A": a, "B": b, Phrase("places"): places}
        factors[month] = Working(
            Phrase("weighting_factor"),
            month,
            value,
            "",
            Phrase("weighting_factor"),
            inputs,
            paragraph("2(2)"),
        )
    return factors


def _demand(name: Phrase, subject: Label, gwh: Mapping[str, Fraction]) -> Working:
    return Working(name, subject, sum(gwh.values()), "GWh", SUM, dict(gwh.items()), paragraph("2(3)"))
