"""Schedule 2: what a project takes from the budget in each year.

The formula is (strike price − reference price) × volume, where the volume holds every other term. Sums
are kept in whole *units*, a fraction of a penny so small that no term is ever rounded.
"""

from decimal import Decimal
from fractions import Fraction
from math import lcm

from clearing.cfd.application import Application, Bid, Phase
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import MILLS_PER_PENNY
from clearing.cfd.years import days_to_year_end, first_day, year_of

# One figure for each year of the budget profile.
Yearly = tuple[int, ...]

_HOURS_PER_DAY = 24
_KW_PER_MW = 1000


class Valuer:
    def __init__(self, framework: Framework, inflator: Decimal = Decimal(1)) -> None:
        self.framework = framework
        self.years = framework.years
        self._calendar_days = [days_to_year_end(first_day(year)) for year in self.years]
        self._inflator = Fraction(inflator)
        rates = {technology: self._daily_rates(technology) for technology in framework.technologies}
        denominators = (rate.denominator for yearly in rates.values() for rate in yearly)
        self._units_per_penny = lcm(*denominators) * self._inflator.denominator
        self._rates = {
            technology: [int(rate * self._units_per_penny) for rate in yearly]
            for technology, yearly in rates.items()
        }
        self._references_mills = {
            technology: [framework.reference_prices_mills[series].get(year, 0) for year in self.years]
            for technology, series in framework.applicable_reference_prices.items()
        }

    def _daily_rates(self, technology: str) -> list[Fraction]:
        """Pence for each kW, calendar day and mill above the reference price. CHPQM is always 1."""
        framework = self.framework
        first_year = framework.delivery_years(technology)[0]
        return [
            Fraction(framework.load_factors[technology][year])
            * Fraction(framework.days[year] * _HOURS_PER_DAY, calendar_days)
            * (1 - Fraction(framework.transmission_loss_multipliers[year]))
            * Fraction(framework.renewable_qualifying_multipliers[technology])
            / (_KW_PER_MW * MILLS_PER_PENNY)
            if year >= first_year
            else Fraction(0)
            for year, calendar_days in zip(self.years, self._calendar_days, strict=True)
        ]

    def volumes(self, technology: str, phases: tuple[Phase, ...]) -> Yearly:
        """Units for each mill above the reference price, phase by phase (Rule 12.1(c))."""
        kw_days = [0] * len(self.years)
        for number, phase in enumerate(phases, 1):
            start = self.framework.valued_from(phase)
            start_year = year_of(start)
            # YR1F is 1 in the last year: for any phase in AR5, and for a final phase in Guidance 1.18.
            in_full = start_year == self.years[-1] and (
                self.framework.rule_set == "ar5" or number == len(phases) > 1
            )
            for index, year in enumerate(self.years):
                if year > start_year or (year == start_year and in_full):
                    kw_days[index] += phase.capacity_kw * self._calendar_days[index]
                elif year == start_year:
                    kw_days[index] += phase.capacity_kw * days_to_year_end(start)
        return tuple(rate * amount for rate, amount in zip(self._rates[technology], kw_days, strict=True))

    def impact_units(self, technology: str, volumes: Yearly, strike_price_mills: int) -> list[int]:
        """A negative impact counts as zero."""
        return [
            (strike_price_mills - reference_mills) * volume if strike_price_mills > reference_mills else 0
            for reference_mills, volume in zip(self._references_mills[technology], volumes, strict=True)
        ]

    def limit_units(self, amount_pence: int) -> int:
        """A sum from the budget notice, inflated."""
        inflator = self._inflator
        return amount_pence * inflator.numerator * (self._units_per_penny // inflator.denominator)

    def shown_pence(self, yearly_units: Yearly | list[int]) -> dict[str, int]:
        """Rounded half up, to be shown and never to be compared."""
        penny = self._units_per_penny
        return {
            year: (2 * units + penny) // (2 * penny)
            for year, units in zip(self.years, yearly_units, strict=True)
        }

    def value_bid(self, application: Application, bid: Bid) -> dict[str, int]:
        """Pence in each year, if a checked bid were paid its own price."""
        volumes = self.volumes(application.technology, application.phases_of(bid))
        return self.shown_pence(self.impact_units(application.technology, volumes, bid.price_mills))

    def value_application(self, application: Application) -> dict[str, int]:
        """Rule 6: pence in each year, for a checked application at its administrative strike price."""
        return self.value_bid(application, default_bid(self.framework, application))


def default_bid(framework: Framework, application: Application) -> Bid:
    """Rule 11.8: the administrative strike price, on the application's own terms."""
    phases = application.current_phases
    return Bid(framework.administrative_strike_price_mills(application.technology, phases), phases)
