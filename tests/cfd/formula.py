"""Schedule 2 written out term by term in fractions, to check the product's valuation against."""

from datetime import date
from fractions import Fraction


def impact_gbp(framework, technology, phases, price_mills, year):
    start, end = date(int(year[:4]), 4, 1), date(int(year[:4]) + 1, 4, 1)
    if year < min(framework.administrative_strike_prices_mills[technology]):
        return Fraction(0)
    reference_mills = framework.reference_prices_mills[framework.applicable_reference_prices[technology]][
        year
    ]
    total = Fraction(0)
    for phase in phases:
        if phase.window_start >= end:
            continue
        in_full = phase.window_start < start or year == max(framework.days)
        total += (
            Fraction(price_mills - reference_mills, 1000)
            * Fraction(framework.load_factors[technology][year])
            * (1 if in_full else 1 - Fraction((phase.window_start - start).days, (end - start).days))
            * Fraction(phase.capacity_kw, 1000)
            * (framework.days[year] * 24)
            * (1 - Fraction(framework.transmission_loss_multipliers[year]))
            * Fraction(framework.renewable_qualifying_multipliers[technology])
        )
    return max(total, Fraction(0))
