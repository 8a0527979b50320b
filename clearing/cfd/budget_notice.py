"""What a round may spend: pots or one overall budget, with capacity caps, minima and maxima."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from pydantic import Field, StrictBool

from clearing.cfd.framework import Framework
from clearing.cfd.quantities import Budget, Capacity
from clearing.documents import Name, Note, record
from clearing.exact import Pence, bad_value


@record
class CapacityCap:
    capacity_kw: Capacity
    soft: StrictBool = False

    def __post_init__(self) -> None:
        if not self.capacity_kw:
            raise bad_value("invalid_value", "a capacity cap must be above zero")


@record
class Limit:
    """A minimum or a maximum. One in pounds holds in each year."""

    id: Name
    technologies: tuple[Name, ...]
    capacity_kw: Capacity | None = None
    amount_pence: Annotated[Pence | None, Field(alias="gbp")] = None
    soft: StrictBool = False

    def __post_init__(self) -> None:
        if (self.capacity_kw is None) == (self.amount_pence is None):
            raise bad_value("invalid_value", "a minimum or maximum needs either mw or gbp, and not both")
        if not (self.capacity_kw or self.amount_pence) or not self.technologies:
            raise bad_value("invalid_value", "a minimum or maximum must be above zero and name a technology")


@record
class Pot:
    id: Name
    technologies: tuple[Name, ...]
    budget_pence: Budget
    capacity_cap: CapacityCap | None = None
    # Each in the order of its auctions (Rule 15.2).
    minima: tuple[Limit, ...] = ()
    maxima: tuple[Limit, ...] = ()
    name: Name | None = None
    note: Note | None = None


@record
class OverallBudget:
    budget_pence: Budget
    capacity_cap: CapacityCap | None = None
    minima: tuple[Limit, ...] = ()
    maxima: tuple[Limit, ...] = ()

    def as_pot(self, framework: Framework) -> Pot:
        """The rules treat an undivided budget as they treat a pot (Rules 9.3 and 9.4)."""
        every_technology = framework.technologies
        return Pot(
            "overall", every_technology, self.budget_pence, self.capacity_cap, self.minima, self.maxima
        )


@dataclass(frozen=True, slots=True)
class BudgetNotice:
    framework: Framework
    pots: tuple[Pot, ...]
    # Takes every sum in the notice to the price base of the bids.
    inflator: Decimal = Decimal(1)
    has_pots: bool = True

    def pot_of(self, technology: str) -> Pot | None:
        return next((pot for pot in self.pots if technology in pot.technologies), None)
