"""Who is in a capacity auction: the CMUs, the companies that own them, and who bids for each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from clearing.capacity.offer import Cmu
from clearing.groups import Group, group_by_company


@dataclass(frozen=True, slots=True)
class Entrants:
    cmus: Mapping[str, Cmu]
    groups: tuple[Group, ...]
    group_of: Mapping[str, str]
    # The IDs of the CMUs that each company owns, and that each group bids for.
    watched_by: Mapping[str, Sequence[str]]
    # It is public, so no disqualification changes it.
    entered_kw: int
    disqualified_companies: frozenset[str] = frozenset()
    disqualified_cmus: frozenset[str] = frozenset()

    @classmethod
    def of(cls, cmus: Iterable[Cmu], groups: Iterable[Group] = ()) -> Self:
        by_id, groups = {cmu.cmu_id: cmu for cmu in sorted(cmus, key=lambda cmu: cmu.cmu_id)}, tuple(groups)
        group_of, watched_by = group_by_company(groups), defaultdict(list)
        for cmu in by_id.values():
            watched_by[cmu.company].append(cmu.cmu_id)
            if group := group_of.get(cmu.company):
                watched_by[group].append(cmu.cmu_id)
        return cls(by_id, groups, group_of, dict(watched_by), sum(cmu.capacity_kw for cmu in by_id.values()))

    def amended(
        self, units: Iterable[Cmu], remove: Iterable[str], groups: Iterable[Group] | None
    ) -> "Entrants":
        """A disqualification outlasts any amendment, even one that gives a CMU another owner."""
        cmus = {**self.cmus, **{cmu.cmu_id: cmu for cmu in units}}
        for cmu_id in remove:
            del cmus[cmu_id]
        return Entrants.of(cmus.values(), self.groups if groups is None else groups).disqualifying(
            self.disqualified_companies, [*self.disqualified_cmus, *filter(self.is_withdrawn, self.cmus)]
        )

    def disqualifying(self, companies: Iterable[str] = (), cmu_ids: Iterable[str] = ()) -> Self:
        return replace(
            self,
            disqualified_companies=self.disqualified_companies.union(companies),
            disqualified_cmus=self.disqualified_cmus.union(cmu_ids),
        )

    def bidder_of(self, company: str) -> str:
        return self.group_of.get(company, company)

    @property
    def bidders(self) -> list[str]:
        """Every group, and every company that is in none."""
        return sorted(name for name in self.watched_by if name not in self.group_of)

    def companies_of(self, name: str) -> tuple[str, ...]:
        """A group's companies, or a company itself."""
        return tuple(dict.fromkeys(self.cmus[cmu_id].company for cmu_id in self.watched_by.get(name, ())))

    def is_withdrawn(self, cmu_id: str) -> bool:
        return cmu_id in self.disqualified_cmus or self.cmus[cmu_id].company in self.disqualified_companies

    def is_disqualified(self, name: str) -> bool:
        """Whether all of a company's or a group's CMUs are withdrawn."""
        return name in self.watched_by and all(map(self.is_withdrawn, self.watched_by[name]))

    def capacity_kw(self, cmu_ids: Iterable[str]) -> int:
        """Without what has been withdrawn."""
        return sum(self.cmus[cmu_id].capacity_kw for cmu_id in cmu_ids if not self.is_withdrawn(cmu_id))
