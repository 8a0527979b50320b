"""A capacity auction beside what it would have been."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from app.capacity.reports import comparison as shapes
from app.capacity.reports.changed_terms import changed_parameters
from app.reports.what_if.changes import Changes, left_out
from app.reports.what_if.comparison import Caution, differences
from app.reports.words import some
from bidding.capacity.filed_bids import filed_offers
from clearing.capacity.result import Result
from clearing.capacity.what_if import CapacityScenario
from clearing.exact import pounds
from clearing.groups import group_by_company
from clock.capacity.auction_file import CapacityFile
from clock.capacity.state import CapacityAuction


def scenario_of(auction: CapacityAuction) -> CapacityScenario:
    seed, group_of = auction.lottery_seed, auction.entrants.group_of
    return CapacityScenario(auction.parameters, auction.offers(), seed, group_of)


def compare_auction(auction: CapacityAuction, changes: Changes) -> shapes.CapacityComparison | None:
    if auction.result is None:
        return None
    entrants = auction.entrants
    alone = (key for key in entrants.disqualified_cmus if key in entrants.cmus)
    companies = entrants.disqualified_companies
    disqualified = {*companies, *(key for key in alone if entrants.cmus[key].company not in companies)}
    return _compare(scenario_of(auction), auction.result, changes, auction.companies, disqualified)


def compare_file(file: CapacityFile, changes: Changes) -> shapes.CapacityComparison:
    offers = filed_offers(file.parameters, file.units, file.exit_bids, file.amendments)
    scenario = CapacityScenario(
        file.parameters, offers, file.lottery_seed or "", group_by_company(file.groups)
    )
    names = {*(cmu.company for cmu in file.units), *(group.name for group in file.groups)}
    return _compare(scenario, scenario.clear(), changes, names)


def _compare(
    scenario: CapacityScenario,
    before: Result,
    changes: Changes,
    names: Collection[str],
    disqualified: Collection[str] = (),
) -> shapes.CapacityComparison:
    parameters, said = changed_parameters(scenario.parameters, changes)
    said += left_out(changes, names)
    after = replace(scenario, parameters=parameters).without(changes.without).clear()
    was_pence, now_pence = before.price_pence, after.price_pence
    return shapes.CapacityComparison(
        changes=tuple(said),
        before=_outcome(before),
        after=_outcome(after),
        difference=shapes.CapacityDifference(
            None if was_pence is None or now_pence is None else now_pence - was_pence,
            after.capacity_kw - before.capacity_kw,
            after.annual_cost_pence - before.annual_cost_pence,
        ),
        winners=tuple(
            shapes.CapacityWinner(*each) for each in differences(_agreements(before), _agreements(after))
        ),
        warnings=tuple(_cautions(before, after, disqualified)),
    )


def _outcome(result: Result) -> shapes.CapacityOutcome:
    figures = (result.price_pence, result.capacity_kw, result.annual_cost_pence, len(result.awards))
    return shapes.CapacityOutcome(result.cleared, result.round, *figures)


def _agreements(result: Result) -> dict[tuple[str, str], shapes.Agreement]:
    return {(a.cmu_id, a.company): shapes.Agreement(a.capacity_kw, a.years) for a in result.awards}


def _cautions(before: Result, after: Result, disqualified: Collection[str]) -> Iterator[Caution]:
    if after.round > before.round:
        first = before.round + 1
        rounds = f"round {first}" if first == after.round else f"rounds {first} to {after.round}"
        yield Caution(
            "rounds_never_run",
            f"This answer needs bids from {rounds}, which never ran. At"
            f" {pounds(before.calculation.floor_pence)} and below it has only the proxy bids made in advance,"
            " and takes every other CMU to stay in. Bidders could have left sooner, at a higher price.",
        )
    announced = zip(before.announced_excess_kw, after.announced_excess_kw, strict=False)
    if number := next((n for n, (was, now) in enumerate(announced, 2) if was != now), None):
        yield Caution(
            "announcements_differ",
            f"Another excess would have been announced before round {number}, and bidders might have bid"
            " differently. Their bids are taken as they were.",
        )
    if disqualified:
        yield Caution(
            "disqualified_bidder",
            f"Disqualified in the auction: {some(sorted(disqualified))}. The what-if leaves those CMUs out"
            " from round 1, which can change the result by itself.",
        )
