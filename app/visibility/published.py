"""The results that are published to all (Guidelines 3.5.2 and 3.5.3, Rule 5.9.4, CfD Rule 22).

Provisional awards are each bidder's own secret, while the CMUs' sizes are in the public register. So a
provisional figure must not be one that could be matched to a few CMUs.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import comb

from app.visibility import capacity_state, cfd_state
from app.visibility import published_shapes as shapes
from app.visibility.audience import PUBLIC, heading, only
from app.visibility.published_shapes import Group
from clearing.capacity.offer import Cmu
from clearing.capacity.result import Award, Result
from clearing.cfd.quantities import Capacity
from clearing.documents import Document, read, write
from clearing.exact import Kilowatts, Pence, round_half_up
from clearing.refusal import Refusal
from clock.auction import of_type
from clock.capacity.state import CapacityAuction
from clock.cfd.state import CfdRound
from clock.life_cycle import AuctionState

NOT_STATED, POOLED = "Not stated", "All others"
FEWEST_CMUS, FEWEST_COMPANIES = 10, 3


def check_published(given: AuctionState) -> CapacityAuction | CfdRound:
    state = given if isinstance(given, CfdRound) else of_type(given, CapacityAuction)
    if state.is_final or (isinstance(state, CapacityAuction) and state.results_stage == "provisional"):
        return state
    cause = "The auction was cancelled" if state.status == "cancelled" else "No results have been released"
    rule = "Rule 22" if isinstance(state, CfdRound) else "Auction Guidelines 3.5.2"
    raise Refusal("no_results", f"{cause}, so there is no results report.", rule, kind="conflict")


def published_results(given: AuctionState) -> shapes.Published:
    """The same for everyone, the staff too."""
    state = check_published(given)
    named = read(shapes.Named, only(heading(state), ("id", "name", "mock")))
    if isinstance(state, CfdRound):
        return _cfd(named, cfd_state.results(PUBLIC, state))
    seen = capacity_state.results(PUBLIC, state)
    told = only(seen, ("stage", "cleared", "round", "price"))
    results = read(shapes.CapacityResults, {"auction": write(named), **told})
    if state.is_final:
        return _final(results, seen, state.book.cmus)
    return (
        _provisional(results, state.result, state.book.cmus)
        if state.result and state.result.cleared
        else results
    )


def _groups(awards: Iterable[tuple[str, int]], *, by_size: bool = True) -> tuple[Group, ...]:
    sums_kw: Counter[str] = Counter()
    counts: Counter[str] = Counter()
    for name, capacity_kw in awards:
        sums_kw[name] += capacity_kw
        counts[name] += 1
    # Shorter names first puts "3 years" before "15 years".
    order = sorted(sums_kw, key=lambda name: (name == POOLED, -sums_kw[name] if by_size else len(name), name))
    return tuple(Group(name, sums_kw[name], counts[name]) for name in order)


def _term(years: int) -> str:
    return "1 year" if years == 1 else f"{years} years"


def _final(
    results: shapes.CapacityResults, seen: Document, cmus: Mapping[str, Cmu]
) -> shapes.CapacityResults:
    awards = tuple(
        shapes.CapacityAward(
            award.cmu_id,
            award.company,
            cmus[award.cmu_id].technology or NOT_STATED,
            cmus[award.cmu_id].category or NOT_STATED,
            award.capacity_kw,
            award.years,
        )
        for award in read(tuple[Award, ...], seen["awards"])
    )
    return replace(
        results,
        capacity_kw=read(Kilowatts, seen["mw"]),
        annual_cost_pence=read(Pence, seen["annual_cost"]),
        by_technology=_groups((award.technology, award.capacity_kw) for award in awards),
        by_category=_groups((award.category, award.capacity_kw) for award in awards),
        by_term=_groups(((_term(award.years), award.capacity_kw) for award in awards), by_size=False),
        awards=awards,
        lottery_seed=seen["lottery_seed"],
    )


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
    results: shapes.CapacityResults, result: Result, cmus: Mapping[str, Cmu]
) -> shapes.CapacityResults:
    if not _is_a_crowd(cmus.values()):
        return results
    entered_kw = sum(cmu.capacity_kw for cmu in cmus.values())
    step_kw: int = 10 ** max(0, len(str(entered_kw)) - 3)

    def rounded_kw(capacity_kw: int) -> int:
        return round_half_up(Fraction(capacity_kw, step_kw)) * step_kw

    def groups(name_of: Callable[[Cmu], str], *, by_size: bool = True) -> tuple[Group, ...]:
        won = [(name_of(replace(cmus[a.cmu_id], years=a.years)), a.capacity_kw) for a in result.awards]
        named = _nameable(cmus.values(), name_of, {name for name, _ in won})
        # A group is listed though it wins nothing, and sorted once rounded, so its place tells no more.
        sums_kw = Counter(
            dict.fromkeys([*named, *([POOLED] if {*map(name_of, cmus.values())} - named else [])], 0)
        )
        for name, capacity_kw in won:
            sums_kw[name if name in named else POOLED] += capacity_kw
        found = _groups(((name, rounded_kw(kw)) for name, kw in sums_kw.items()), by_size=by_size)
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


def _cfd(named: shapes.Named, seen: Document) -> shapes.CfdResults:
    keys = ("id", "company", "pot", "technology", "mw", "strike_price", "delivery_year")
    awards, late_awards = (
        tuple(read(shapes.CfdAward, only(award, keys)) for award in seen[kind])
        for kind in ("awards", "late_awards")
    )
    impacts = seen["budget_impact_gbp"]
    pots = tuple(read(shapes.CfdPot, pot | {"budget_impact_gbp": impacts[pot["id"]]}) for pot in seen["pots"])
    impact_pence: Counter[str] = Counter()
    for pot in pots:
        impact_pence.update(pot.impact_pence)
    return shapes.CfdResults(
        auction=named,
        capacity_kw=read(Capacity, seen["mw"]),
        impact_pence=dict(impact_pence),
        pots=pots,
        by_technology=_groups((award.technology, award.capacity_kw) for award in awards),
        by_pot=_groups(((award.pot, award.capacity_kw) for award in awards), by_size=False),
        by_delivery_year=_groups(
            ((award.delivery_year, award.capacity_kw) for award in awards), by_size=False
        ),
        awards=awards,
        late_awards=late_awards,
        lottery_seed=seen["lottery_seed"],
    )
