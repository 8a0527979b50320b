"""Paragraph 2: each month's share of the year, as published or from three years of demand."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.exact import Scale, decimal_text, round_half_up
from clearing.refusal import Refusal
from settlement.periods import delivery_year_of, month_after, month_span, months_of
from settlement.phrases import Label, Phrase, phrase
from settlement.quantities import monthly_values, shown
from settlement.working import SUM, Inputs, Working, paragraph

Places = Annotated[StrictInt, Field(ge=1, le=10)]
PLACES_AS_MADE = 3
_MOST_PLACES = 10
_FACTOR = Scale(_MOST_PLACES, "the Regulations' ten places", "0.1034")
PublishedFactor = Annotated[int, _FACTOR.reader, _FACTOR.writer, _FACTOR.schema]
# Twelve factors that are rounded to two places can be this far from 1 in all.
_LEEWAY = Fraction(6, 100)


def usual_weighting_month(year: str) -> str:
    """(1): June is the last month that ends three months before the year starts."""
    return f"{year[:4]}-06"


def factor_text(factor: Working, least_places: int) -> str:
    whole, _, places = decimal_text(int(factor.value * 10**_MOST_PLACES), _MOST_PLACES).partition(".")
    return f"{whole}.{places.rstrip('0').ljust(least_places, '0')}"


def years_of(published: Mapping[str, int]) -> list[str]:
    return sorted({delivery_year_of(month_span(month).first) for month in published})


def published_factors(year: str, published: Mapping[str, int]) -> dict[str, Working]:
    if published and year not in (years := years_of(published)):
        detail = f"The weighting factors are for {' and '.join(years)}, and the delivery year is {year}."
        raise Refusal("wrong_year", detail, paragraph("2(1)"))
    if missing := [month for month in months_of(year) if not published.get(month)]:
        detail = f"The weighting factor is missing or zero for {', '.join(missing)}. {year} needs all twelve."
        raise Refusal("missing_weighting_factor", detail, paragraph("2(1)"))
    values = {month: Fraction(published[month], 10**_MOST_PLACES) for month in months_of(year)}
    if abs((whole := sum(values.values(), Fraction())) - 1) > _LEEWAY:
        detail = (
            f"The weighting factors of {year} add up to {shown(whole)}. Give fractions of 1, such as 0.1034."
        )
        raise Refusal("invalid_value", detail, paragraph("2(2)"))
    name, formula = Phrase("published_weighting_factor"), Phrase("published")
    return {
        month: Working(name, month, value, "", formula, {formula: value}, paragraph("2(1)"))
        for month, value in values.items()
    }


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
