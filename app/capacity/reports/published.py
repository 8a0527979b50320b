"""The results that are published to all (Guidelines 3.5.2 and 3.5.3, Rule 5.9.4).

Provisional awards are each bidder's own secret, while the CMUs' sizes are in the public register. So a
provisional figure must not be one that could be matched to a few CMUs.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import comb
from typing import Literal

from app.capacity.views import classed_awards
from app.visibility.published import POOLED, Group, Named, grouped, not_published
from clearing.capacity.award_class import ClassedAward, class_of
from clearing.capacity.offer import Cmu
from clearing.capacity.result import Result
from clearing.documents import record, view_of
from clearing.exact import Kilowatts, Pence, round_half_up
from clock.capacity.state import CapacityAuction

NOT_STATED = "Not stated"


FEWEST_CMUS, FEWEST_COMPANIES = 10, 3


@record
class CapacityAward:
    cmu_id: str
    company: str
    technology: str
    category: str
    capacity_kw: Kilowatts
    years: int
    # For DSR, which may bid less than this.
    de_rated_kw: Kilowatts | None


@record
class CapacityResults:
    auction: Named
    stage: Literal["provisional", "final"]
    cleared: bool
    round: int
    price_pence: Pence | None
    # None where so few CMUs entered that even the total would tell who won.
    capacity_kw: Kilowatts | None = None
    annual_cost_pence: Pence | None = None
    total_rounding_kw: Kilowatts | None = None
    group_rounding_kw: Kilowatts | None = None
    by_technology: tuple[Group, ...] = ()
    by_category: tuple[Group, ...] = ()
    by_term: tuple[Group, ...] = ()
    awards: tuple[CapacityAward, ...] | None = None
    lottery_seed: str | None = None
    entered_kw: Kilowatts | None = None
    type: Literal["capacity"] = "capacity"
    version: int = 1


def released(auction: CapacityAuction) -> Result:
    if auction.result is None or auction.results_stage not in ("provisional", "final"):
        raise not_published(auction, "Auction Guidelines 3.5.2")
    return auction.result


def published(auction: CapacityAuction) -> CapacityResults:
    """The same for everyone, the staff too."""
    result = released(auction)
    stage: Literal["provisional", "final"] = "final" if auction.is_final else "provisional"
    results = CapacityResults(
        view_of(Named, auction.created), stage, result.cleared, result.round, result.price_pence
    )
    results = replace(results, entered_kw=auction.published_entered_kw)
    if auction.is_final:
        results = replace(results, lottery_seed=auction.created.lottery_seed)
    # A mock of a real auction never goes further, as its CMUs are the real entrants.
    if auction.is_final and not auction.created.mock_of:
        return _final(results, result, classed_awards(auction, result), auction.book.cmus)
    if not result.cleared:
        return results
    offers = {cmu_id: auction.offer(cmu_id) for cmu_id in auction.book.cmus}
    cmus = {key: replace(offer.cmu, category=class_of(offer, None)) for key, offer in offers.items()}
    return _provisional(results, result, cmus, auction.entrants.group_of)


def _final(
    results: CapacityResults, result: Result, won: Iterable[ClassedAward], cmus: Mapping[str, Cmu]
) -> CapacityResults:
    awards = tuple(
        view_of(
            CapacityAward,
            award,
            technology=cmus[award.cmu_id].technology or NOT_STATED,
            category=award.category or NOT_STATED,
        )
        for award in won
    )
    return replace(
        results,
        capacity_kw=result.capacity_kw,
        annual_cost_pence=result.annual_cost_pence,
        by_technology=grouped((award.technology, award.capacity_kw) for award in awards),
        by_category=grouped((award.category, award.capacity_kw) for award in awards),
        by_term=grouped(((_term(award.years), award.capacity_kw) for award in awards), by_size=False),
        awards=awards,
    )


def _term(years: int) -> str:
    return "1 year" if years == 1 else f"{years} years"


def _is_a_crowd(cmus: Collection[Cmu]) -> bool:
    sizes_kw = [cmu.capacity_kw for cmu in cmus]
    companies = {cmu.company for cmu in cmus}
    return (
        len(cmus) >= FEWEST_CMUS and len(companies) >= FEWEST_COMPANIES and 2 * max(sizes_kw) < sum(sizes_kw)
    )


def _nameable(cmus: Iterable[Cmu], name_of: Callable[[Cmu], str], awarded: Collection[str]) -> set[str]:
    """Judged on who entered and not on who won, or the choice of groups would itself tell of the result."""
    entered: defaultdict[str, list[Cmu]] = defaultdict(list)
    for cmu in cmus:
        entered[name_of(cmu)].append(cmu)
    crowds = sorted(
        (name for name in entered if _is_a_crowd(entered[name])), key=lambda n: (-len(entered[n]), n)
    )
    pool = [cmu for name in entered.keys() - set(crowds) for cmu in entered[name]]
    # The total less the named groups gives the rest, so the rest must be a crowd too.
    while crowds and (pool or set(awarded) - set(crowds)) and not _is_a_crowd(pool):
        pool += entered[crowds.pop()]
    return set(crowds)


def _provisional(
    results: CapacityResults, result: Result, owned: Mapping[str, Cmu], group_of: Mapping[str, str]
) -> CapacityResults:
    # A group knows all of its own awards, so it counts once towards a crowd.
    cmus = {
        key: replace(cmu, company=group_of[cmu.company]) if cmu.company in group_of else cmu
        for key, cmu in owned.items()
    }
    if not _is_a_crowd(cmus.values()):
        return results
    entered_kw = sum(cmu.capacity_kw for cmu in cmus.values())
    step_kw: int = 10 ** max(0, len(str(entered_kw)) - 3)

    def rounded_kw(capacity_kw: int) -> int:
        return round_half_up(Fraction(capacity_kw, step_kw)) * step_kw

    def groups(name_of: Callable[[Cmu], str], *, by_size: bool = True) -> tuple[Group, ...]:
        # A CMU keeps the class that it entered in. Moving it would tell of its switch and its size.
        won = [(name_of(replace(cmus[a.cmu_id], years=a.years)), a.capacity_kw) for a in result.awards]
        named = _nameable(cmus.values(), name_of, {name for name, _ in won})
        # A group is listed though it wins nothing, and sorted once rounded, so its place tells no more.
        sums_kw = Counter(
            dict.fromkeys([*named, *([POOLED] if {*map(name_of, cmus.values())} - named else [])], 0)
        )
        for name, capacity_kw in won:
            sums_kw[name if name in named else POOLED] += capacity_kw
        found = grouped(((name, rounded_kw(kw)) for name, kw in sums_kw.items()), by_size=by_size)
        return tuple(replace(group, awards=None) for group in found) if named else ()

    # An exact total is safe only if many more sets of losers are possible than there are totals.
    fewer = min(len(result.awards), len(cmus) - len(result.awards), 50)
    is_exact = comb(len(cmus), fewer) > 1000 * entered_kw
    capacity_kw = result.capacity_kw if is_exact else rounded_kw(result.capacity_kw)
    return replace(
        results,
        capacity_kw=capacity_kw,
        annual_cost_pence=capacity_kw * (result.price_pence or 0),
        total_rounding_kw=None if is_exact else step_kw,
        group_rounding_kw=step_kw,
        by_technology=groups(lambda cmu: cmu.technology or NOT_STATED),
        by_category=groups(lambda cmu: cmu.category or NOT_STATED),
        by_term=groups(lambda cmu: _term(cmu.years), by_size=False),
    )
