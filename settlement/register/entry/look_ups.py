"""Rules 3.3.3, 4.3.1(c), 5.6 and 10.4.2(a): what the register holds that bars a CMU from an auction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from bidding.prequalification.application import Application
from bidding.prequalification.categories import REFURBISHING
from bidding.prequalification.reasons import REFURBISHMENT_REDUCED, Reason, reason
from clearing.capacity.agreement_terms import TRANSITIONAL, AuctionKind
from clearing.dates import months_after
from settlement.periods import london_day, year_after, year_span
from settlement.register.entries import Agreement
from settlement.register.entry.exclusions import exclusions
from settlement.register.entry.records import DEFAULTS, Exclusion
from settlement.register.history import before_reduction
from settlement.register.state import Register


class LookUp:
    """For one auction. IDs that differ only in case are one CMU, as they are in prequalification."""

    def __init__(self, register: Register, auction: AuctionKind, delivery_year: str, now: datetime) -> None:
        self._register, self._auction, self._year, self._now = register, auction, delivery_year, now
        self._agreements: dict[str, list[Agreement]] = defaultdict(list)
        self._by_component: dict[str, list[Agreement]] = defaultdict(list)
        self._exclusions: dict[str, list[Exclusion]] = defaultdict(list)
        for each in register.agreements:
            self._agreements[each.cmu_id.casefold()].append(each)
            for key in register.components.get(
                (each.cmu_id, each.terms.auction, each.terms.delivery_year), ()
            ):
                self._by_component[key.casefold()].append(each)
        for exclusion in exclusions(register):
            self._exclusions[exclusion.cmu_id.casefold()].append(exclusion)

    def bars_in_decision(self, application: Application, company: str) -> tuple[Reason, ...]:
        """Every bar counts, but the applicant reads the decision, so a rival's record is not described."""
        known = self.bars(application, company)
        unknown = (each for each in self.bars(application) if each not in known)
        # The public register shows a reduction.
        vague = (
            each if each.code == REFURBISHMENT_REDUCED else reason("barred_by_anothers_record", "Rule 3.3.3")
            for each in unknown
        )
        return (*known, *dict.fromkeys(vague))

    def bars(self, application: Application, for_company: str | None = None) -> tuple[Reason, ...]:
        """With `for_company`, only what is public or is its own, so that a rival learns nothing by asking."""

        def may_know(providers: Iterable[str | None]) -> bool:
            return for_company is None or for_company in providers

        key, found = application.cmu_id.casefold(), list[Reason]()
        for agreement in self._agreements.get(key, ()):
            found += self._held(agreement)
            if may_know(each.provider for each in agreement.holders):
                found += self._sanctions(agreement, application)
        for component_id in filter(None, (each.id for each in application.components)):
            # A component may have been a whole CMU, which is public, or part of one, which is not.
            parts_of = self._by_component.get(component_id.casefold(), ())
            known = [each for each in parts_of if may_know(holder.provider for holder in each.holders)]
            for agreement in (*known, *self._agreements.get(component_id.casefold(), ())):
                if agreement.cmu_id.casefold() != key:
                    found += self._held(agreement, component_id)
        for agreement in self._by_component.get(key, ()):
            if agreement.cmu_id.casefold() != key and may_know(each.provider for each in agreement.holders):
                found += self._held(agreement, application.cmu_id)
        for exclusion in self._exclusions.get(key, ()):
            found += self._excluded(exclusion) if may_know([exclusion.provider]) else ()
        return tuple(dict.fromkeys(found))

    def earlier_wins(self, cmu_id: str) -> list[Agreement]:
        """Those that keep it out of a transitional auction."""
        return [each for each in self._agreements.get(cmu_id.casefold(), ()) if self._is_earlier_win(each)]

    def _is_earlier_win(self, agreement: Agreement) -> bool:
        return self._auction == TRANSITIONAL and agreement.terms.auction != TRANSITIONAL

    def _held(self, agreement: Agreement, component_id: str | None = None) -> Iterator[Reason]:
        """3.3.3(a): an agreement counts though it has ended, or has been cut for want of capital.

        One that fell back does not, since 3.3.3(d) lets that CMU apply as it stands.
        """
        as_held = agreement if agreement.fell_back else before_reduction(self._register, agreement)
        about = {"agreement_id": agreement.id, "delivery_year": self._year}
        if as_held.term.within(year_span(self._year)).days:
            if component_id:
                yield reason("component_has_agreement", "Rule 3.3.3(a)", component_id=component_id, **about)
            else:
                yield reason("has_agreement", "Rule 3.3.3(a)", **about)
        elif self._is_earlier_win(agreement):
            yield reason("earlier_winner", "Rule 10.4.2(a)(i)", agreement_id=agreement.id)

    def _is_one_of_two_before(self, year: str) -> bool:
        return year_after(self._year, -2) <= year < self._year

    def _sanctions(self, agreement: Agreement, application: Application) -> Iterator[Reason]:
        ending = agreement.termination
        is_unethical = ending and ending.ground == "ethical_requirements" and agreement.terminated(self._now)
        if is_unethical and any(map(self._is_one_of_two_before, agreement.delivery_years)):
            yield reason("ethical_requirements", "Rule 3.3.3(c)", agreement_id=agreement.id)
        if agreement.fell_back and application.category == REFURBISHING.name:
            day = next(
                london_day(each.at)
                for each in self._register.agreements.entries[agreement.id]
                if each.value.fell_back
            )
            if london_day(self._now) <= months_after(day, 24):
                yield reason(REFURBISHMENT_REDUCED, "Rule 3.3.3(d)", agreement_id=agreement.id, day=day)

    def _excluded(self, exclusion: Exclusion) -> Iterator[Reason]:
        ground, year = exclusion.ground, exclusion.delivery_year
        if ground in DEFAULTS:
            applies, rule = year == self._year or self._is_one_of_two_before(year), "Rule 5.6"
        elif ground == "temporarily_non_operational":
            applies, rule = (
                (exclusion.auction, self._auction, year) == ("T-4", "T-1", self._year),
                "Rule 3.3.3(c)",
            )
        else:
            applies, rule = self._is_one_of_two_before(year), "Rule 3.3.3(c)"
        if applies:
            yield reason(ground, rule, delivery_year=year)
