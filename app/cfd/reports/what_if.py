"""A CfD round beside what it would have been."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from app.cfd.reports import comparison as shapes
from app.cfd.reports.changed_terms import changed_notice
from app.reports.what_if.changes import Changes, left_out
from app.reports.what_if.comparison import Caution, differences
from app.reports.words import counted, some
from bidding.cfd.auction_file import CfdFile
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.result import CfdResult
from clearing.cfd.what_if import CfdScenario, clearing_prices_mills
from clock.cfd.allocation import entrants
from clock.cfd.state import CfdRound


def scenario_of(state: CfdRound) -> CfdScenario:
    return CfdScenario(state.notice, list(entrants(state)), state.lottery_seed, state.rules.revision)


def compare_auction(state: CfdRound, changes: Changes) -> shapes.CfdComparison | None:
    if state.result is None:
        return None
    return _compare(scenario_of(state), state.result, changes, state.companies)


def compare_file(file: CfdFile, changes: Changes) -> shapes.CfdComparison:
    scenario = CfdScenario(file.notice, file.applications, file.lottery_seed or "", LATEST_REVISION)
    return _compare(scenario, scenario.clear(), changes, {each.company for each in file.applications})


def _compare(
    scenario: CfdScenario, before: CfdResult, changes: Changes, companies: Collection[str]
) -> shapes.CfdComparison:
    notice, said = changed_notice(scenario.notice, changes)
    said += left_out(changes, companies)
    changed = replace(scenario, notice=notice).without(changes.without)
    after = changed.clear()
    was, now = _outcome(before), _outcome(after)
    was_mills, now_mills = clearing_prices_mills(before), clearing_prices_mills(after)
    uninvited = changed.never_invited(before, after)
    return shapes.CfdComparison(
        changes=tuple(said),
        before=was,
        after=now,
        difference=shapes.CfdDifference(
            now.capacity_kw - was.capacity_kw,
            {year: now.impact_pence[year] - pence for year, pence in was.impact_pence.items()},
        ),
        prices=tuple(
            shapes.CfdPrice(*key, was_mills.get(key), now_mills.get(key))
            for key in sorted(was_mills | now_mills)
        ),
        winners=tuple(shapes.CfdWinner(*each) for each in differences(_contracts(before), _contracts(after))),
        warnings=(_never_invited(uninvited),) if uninvited else (),
    )


def _outcome(result: CfdResult) -> shapes.CfdOutcome:
    """Awards on appeal are outside the budget (Rule 23), so they are outside these totals too."""
    impact_pence: Counter[str] = Counter()
    for by_year in result.impact_pence.values():
        impact_pence.update(by_year)
    return shapes.CfdOutcome(result.capacity_kw, dict(impact_pence), len(result.awards))


def _contracts(result: CfdResult) -> dict[tuple[str, str], shapes.Contract]:
    return {
        (award.id, award.company): shapes.Contract(
            award.capacity_kw, award.strike_price_mills, award.delivery_year
        )
        for award in (*result.awards, *result.late_awards)
    }


def _never_invited(ids: list[str]) -> Caution:
    return Caution(
        "bids_never_invited",
        f"This answer needs sealed bids that were never invited, for {counted(len(ids), 'application')}:"
        f" {some(ids)}. Each is taken to bid its administrative strike price, so the real prices could be"
        " lower and the winners different.",
    )
