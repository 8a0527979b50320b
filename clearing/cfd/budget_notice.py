"""What a round may spend: pots or one overall budget, with capacity caps, minima and maxima."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from pydantic import Field, StrictBool

from clearing.cfd.application import Application
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import Budget, Capacity
from clearing.documents import IF_GIVEN, Name, Note, record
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
    """A minimum or a maximum, for some technologies, a label or both. One in pounds holds in each year."""

    id: Name
    technologies: tuple[Name, ...] = ()
    capacity_kw: Capacity | None = None
    amount_pence: Annotated[Pence | None, Field(alias="gbp")] = None
    soft: StrictBool = False
    label: Annotated[Name | None, IF_GIVEN] = None

    def __post_init__(self) -> None:
        if (self.capacity_kw is None) == (self.amount_pence is None):
            raise bad_value("invalid_value", "a minimum or maximum needs either mw or gbp, and not both")
        if not (self.capacity_kw or self.amount_pence):
            raise bad_value("invalid_value", "a minimum or maximum must be above zero")
        if not (self.technologies or self.label):
            raise bad_value("invalid_value", "a minimum or maximum must name a technology or a label")

    def is_open_to(self, technology: str) -> bool:
        """One that names only a label is open to every technology of its pot."""
        return not self.technologies or technology in self.technologies

    def covers(self, technology: str, labels: tuple[str, ...]) -> bool:
        return (self.label is None or self.label in labels) and self.is_open_to(technology)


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

    @property
    def limits(self) -> tuple[Limit, ...]:
        return self.minima + self.maxima

    def limits_over(self, application: Application) -> list[Limit]:
        """An application that has passed its checks is under one at most."""
        return [limit for limit in self.limits if limit.covers(application.technology, application.labels)]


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

    def labels_for(self, technology: str) -> tuple[str, ...]:
        """The labels that an application of this technology may carry."""
        limits = pot.limits if (pot := self.pot_of(technology)) else ()
        return tuple(limit.label for limit in limits if limit.label and limit.is_open_to(technology))
