"""An allocation framework: which rule set applies, and the tables of Schedules 2 to 6."""

from collections.abc import Iterator
from dataclasses import field
from datetime import date
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from clearing.cfd.application import Phase
from clearing.cfd.quantities import MILLS_PER_PENNY, Capacity, Factor, Mills
from clearing.cfd.years import Year, year_of
from clearing.documents import Identifier, Name, record
from clearing.exact import bad_value
from clearing.refusal import quoted

RuleSet = Literal["ar5", "2014"]
Count = Annotated[int, Field(strict=True, ge=1, le=120)]
Prices = dict[Identifier, dict[Year, Mills]]

MOST_YEARS = 30
MOST_TECHNOLOGIES = 100
# In all, and in one delivery year: Rule 11.5 and Guidance 1.26.
_USUAL_BID_LIMITS = {"ar5": (4, 2), "2014": (10, 3)}


@record
class Framework:
    rule_set: RuleSet
    # A technology's delivery years (Schedule 4) are those in which it has a price.
    administrative_strike_prices_mills: Annotated[Prices, Field(alias="administrative_strike_prices")]
    reference_prices_mills: Annotated[Prices, Field(alias="reference_prices")]
    applicable_reference_prices: dict[Identifier, Identifier]
    load_factors: dict[Identifier, dict[Year, Factor]]
    transmission_loss_multipliers: dict[Year, Factor]
    renewable_qualifying_multipliers: dict[Identifier, Factor]
    days: dict[Year, Annotated[int, Field(strict=True, ge=365, le=366)]]
    window_months: dict[Identifier, Count] = field(default_factory=dict)
    above_kw: dict[Identifier, Capacity] = field(default_factory=dict)
    below_kw: dict[Identifier, Capacity] = field(default_factory=dict)
    phased_technologies: tuple[Identifier, ...] = ()
    most_bids: Count | None = None
    most_bids_per_year: Count | None = None
    name: Name | None = None
    # For these technologies, it stands in place of most_bids.
    most_bids_by_technology: dict[Identifier, Count] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if gap := next(self._gaps(), None):
            raise bad_value("invalid_framework", gap)

    @property
    def years(self) -> tuple[str, ...]:
        """The budget profile: the delivery years, then the valuation years."""
        return tuple(sorted(self.days))

    @property
    def technologies(self) -> tuple[str, ...]:
        return tuple(sorted(self.administrative_strike_prices_mills))

    def bid_limits(self, technology: str) -> tuple[int, int]:
        """The most bids for an application: in all, and in one delivery year."""
        in_all, in_a_year = _USUAL_BID_LIMITS[self.rule_set]
        in_all = self.most_bids_by_technology.get(technology) or self.most_bids or in_all
        return in_all, self.most_bids_per_year or in_a_year

    def cite(self, rule: str, paragraph: str) -> str:
        """A rule of the AR5 framework, or its counterpart in the 2014 Guidance."""
        return f"Rule {rule}" if self.rule_set == "ar5" else f"Guidance {paragraph}"

    def delivery_years(self, technology: str) -> list[str]:
        return sorted(self.administrative_strike_prices_mills[technology])

    def valued_from(self, phase: Phase) -> date:
        """AR5 goes by the start of the window (Schedule 1), and 2014 by the target date (Guidance 1.16)."""
        return phase.window_start if self.rule_set == "ar5" else phase.target_date

    def delivery_year(self, technology: str, phases: tuple[Phase, ...]) -> str:
        """Schedule 1's Relevant Delivery Year, which the first phase decides (Rule 12.1(b)).

        Where a round's revision lets a varied date pass the last delivery year, it keeps that year's price.
        """
        years = self.administrative_strike_prices_mills[technology]
        return min(max(min(years), year_of(self.valued_from(phases[0]))), max(years))

    def administrative_strike_price_mills(self, technology: str, phases: tuple[Phase, ...]) -> int:
        return self.administrative_strike_prices_mills[technology][self.delivery_year(technology, phases)]

    def _gaps(self) -> Iterator[str]:
        years, technologies = self.years, self.technologies
        if not 0 < len(years) <= MOST_YEARS or not _consecutive(years):
            yield f"days must list from 1 to {MOST_YEARS} years, with none left out between them"
        if not 0 < len(technologies) <= MOST_TECHNOLOGIES:
            yield f"administrative_strike_prices must list from 1 to {MOST_TECHNOLOGIES} technologies"
        for year in years:
            if self.transmission_loss_multipliers.get(year, 1) >= 1:
                yield f'transmission_loss_multipliers needs a fraction such as "0.009" for {year}'
        named = {*self.load_factors, *self.applicable_reference_prices, *self.phased_technologies}
        named |= {*self.renewable_qualifying_multipliers, *self.window_months, *self.above_kw, *self.below_kw}
        named |= {*self.most_bids_by_technology}
        for technology in sorted(named.difference(technologies)):
            yield f"{quoted(technology)} is in a table but has no administrative strike price"
        for technology in technologies:
            yield from self._gaps_of(technology)

    def _gaps_of(self, technology: str) -> Iterator[str]:
        prices_mills = self.administrative_strike_prices_mills[technology]
        delivery_years = tuple(sorted(prices_mills))
        if not delivery_years or not _consecutive(delivery_years) or set(delivery_years) - set(self.days):
            yield f"{technology} needs administrative strike prices for a run of the years listed in days"
        if any(price_mills % MILLS_PER_PENNY for price_mills in prices_mills.values()):
            yield f"{technology} has an administrative strike price finer than a penny"
        if not 0 < self.renewable_qualifying_multipliers.get(technology, 0) <= 1:
            yield f"renewable_qualifying_multipliers needs a figure above 0 and at most 1 for {technology}"
        references = self.reference_prices_mills.get(self.applicable_reference_prices.get(technology, ""))
        if references is None:
            yield f"applicable_reference_prices must name one of reference_prices for {technology}"
            return
        for year in self.years[self.years.index(delivery_years[0]) :]:
            if year not in references:
                yield f"{technology} has no reference price for {year}"
            if not 0 < self.load_factors.get(technology, {}).get(year, 0) <= 1:
                yield f'load_factors needs a fraction such as "0.427" for {technology} in {year}'


def _consecutive(years: tuple[str, ...]) -> bool:
    return all(int(later[:4]) - int(earlier[:4]) == 1 for earlier, later in pairwise(years))
