"""Whole rounds with large ties, under each revision of the rules and each limit."""

import pytest

from bidding.cfd.auction_file import read_cfd_file
from clearing.cfd.allocate import allocate
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.tiebreak import effort
from clearing.cfd.tiebreak.effort import SearchLimit
from clearing.lottery import lottery_number
from clearing.refusal import Refusal
from tests.cfd import ties
from tests.cfd.formula import impact_gbp

PRICE_MILLS = 47_000


def cleared(document, seed="", revision=LATEST_REVISION, **limit):
    file = read_cfd_file(document)
    return allocate(file.notice, file.applications, seed, revision, SearchLimit(**limit))


def winners(result):
    return frozenset(award.id for award in result.awards)


def assert_stops(*arguments, **terms):
    with pytest.raises(Refusal) as caught:
        cleared(*arguments, **terms)
    assert caught.value.code == "tiebreak_too_large"


def final_year_gbp(document, result):
    """By Schedule 2 written out, which must also show that the winners fit every limit."""
    framework, pot = read_cfd_file(document).notice.framework, document["pots"][0]
    for year, budget_gbp in sorted(pot["budget_gbp"].items()):
        spent_gbp = sum(
            impact_gbp(framework, award.technology, award.phases, PRICE_MILLS, year)
            for award in result.awards
        )
        assert spent_gbp <= int(budget_gbp)
    if cap := pot.get("capacity_cap"):
        assert sum(award.capacity_kw for award in result.awards) <= cap["mw"] * 1000
    return spent_gbp


def test_19_5_the_tie_of_64_has_a_result_for_every_seed():
    document = ties.tie_of_64()
    results = {seed: cleared(document, seed) for seed in ties.SEEDS}
    (best_gbp,) = {final_year_gbp(document, result) for result in results.values()}
    # Revision 1 proves this value too, with the seeds for which it finishes.
    assert best_gbp * 100_000_000 == 82_999_999_98241116
    assert all(result.lottery_decided for result in results.values())
    combinations = set(map(winners, results.values()))
    assert len(combinations) > 1
    ids = [application["id"] for application in document["applications"]]
    for seed, result in results.items():
        drawn = sorted(ids, key=lambda each, seed=seed: lottery_number(seed, each))
        assert winners(result) == max(combinations, key=lambda won, drawn=drawn: [i in won for i in drawn])


@pytest.mark.parametrize("number", range(8))
def test_19_5_other_large_ties_reach_one_value_whatever_the_seed(number):
    document = ties.varied_tie(number)
    first, second = (cleared(document, seed) for seed in "ab")
    assert any(step.action == "tiebreak" for step in first.trace)
    assert final_year_gbp(document, first) == final_year_gbp(document, second) > 0


def test_revision_1_stops_where_the_correction_or_a_higher_multiple_finishes(monkeypatch):
    monkeypatch.setattr(effort, "MOST_STEPS", 400_000)
    document = ties.tie_of_64()
    assert_stops(document, "c", revision=1)
    assert cleared(document, "c", revision=1, multiple=2) == cleared(document, "c")


@pytest.mark.parametrize(("seed", "steps"), [("a", 68_601), ("b", 38_252)])
def test_revision_1_takes_the_very_steps_that_its_logs_rest_on(monkeypatch, seed, steps):
    document = ties.tie_of_64()
    document["applications"] = document["applications"][:30]
    document["pots"][0]["budget_gbp"] |= {"2027/28": "5000000", "2029/30": "30000000"}
    corrected = cleared(document, seed)
    monkeypatch.setattr(effort, "MOST_STEPS", steps)
    assert winners(cleared(document, seed, revision=1)) == winners(corrected)
    monkeypatch.setattr(effort, "MOST_STEPS", steps - 1)
    assert_stops(document, seed, revision=1)


def test_a_higher_multiple_relaxes_the_bounds_on_memory():
    document = ties.tie_beyond_the_usual_limit()
    assert_stops(document)
    result = cleared(document, multiple=ties.SUFFICIENT_MULTIPLE)
    assert winners(result) == {f"A{number}" for number in range(1, 577)}


def test_steps_are_reported_in_runs_and_the_listener_can_abandon_the_search():
    runs = []
    cleared(ties.tie_of_64(), on_steps=runs.append)
    assert runs
    assert all(100_000 <= steps < 200_000 for steps in runs)

    def abandon(steps):
        raise InterruptedError

    for revision in (1, LATEST_REVISION):
        with pytest.raises(InterruptedError):
            cleared(ties.tie_of_64(), revision=revision, on_steps=abandon)
