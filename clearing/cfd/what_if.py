"""A CfD round allocated again on other terms, with every bid left as it was."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

from clearing.cfd.allocate import allocate
from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.result import CfdResult, ClearingPrice


@dataclass(frozen=True, slots=True)
class CfdScenario:
    notice: BudgetNotice
    applications: Sequence[Application]
    lottery_seed: str
    # The round's own, or a corrected rule would pass for an effect of the other terms.
    revision: int

    def without(self, companies: Collection[str]) -> Self:
        """As if they had never applied, so Rule 9 may find that another auction is needed, or none."""
        return replace(self, applications=[a for a in self.applications if a.company not in companies])

    def only(self, pot_id: str) -> Self:
        """Pots share nothing, so one can be allocated by itself."""
        pot = next(pot for pot in self.notice.pots if pot.id == pot_id)
        inside = [each for each in self.applications if each.technology in pot.technologies]
        return replace(self, notice=replace(self.notice, pots=(pot,)), applications=inside)

    def clear(self) -> CfdResult:
        return allocate(self.notice, self.applications, self.lottery_seed, self.revision)

    def never_invited(self, before: CfdResult, after: CfdResult) -> list[str]:
        """The applications that `after` needs a sealed bid from, and that nobody asked for one."""
        added = _invited(after) - _invited(before)
        return [a.id for a in self.applications if a.id in added and not a.bids and a.status != "pending"]


def _invited(result: CfdResult) -> set[str]:
    return {key for pot in result.pots for key in pot.need.invited}


def price_name(price: ClearingPrice) -> str:
    return " ".join(filter(None, (price.kind, price.limit and f"'{price.limit}'", price.delivery_year)))


def clearing_prices_mills(result: CfdResult) -> dict[tuple[str, str], int]:
    """By pot, and by the price's name within it."""
    return {(pot.id, price_name(p)): p.price_mills for pot in result.pots for p in pot.clearing_prices}
