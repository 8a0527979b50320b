"""A capacity auction cleared again on other terms, with every bid left as it was."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from clearing.capacity.clear import run_rounds
from clearing.capacity.offer import Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result


@dataclass(frozen=True, slots=True)
class CapacityScenario:
    parameters: CapacityParameters
    offers: Sequence[Offer]
    lottery_seed: str
    # By company, the group that bids for it.
    group_of: Mapping[str, str] = field(default_factory=dict)

    def bidder_of(self, company: str) -> str:
        return self.group_of.get(company, company)

    def without(self, companies: Collection[str]) -> Self:
        """Rule 5.9.6. Nobody else's lottery number changes, because each is drawn from its own ID."""
        gone = {*companies, *(company for company, group in self.group_of.items() if group in companies)}
        return replace(self, offers=[offer for offer in self.offers if offer.cmu.company not in gone])

    def clear(self) -> Result:
        return run_rounds(self.parameters, self.offers, self.lottery_seed)
