"""The tiebreak's search, against brute force and against the search of revision 1."""

from random import Random

import pytest

from clearing.cfd.tiebreak import best, effort, families, filling, shares
from clearing.cfd.tiebreak.effort import Effort, SearchLimit, SearchLimitReached
from clearing.cfd.tiebreak.items import Candidate
from clearing.cfd.tiebreak.revision_1.lifts import best_with_lifts
from clearing.cfd.tiebreak.tie import Tie

# Small ties take the paths of large ones only if the thresholds are small too.
THRESHOLDS = {
    "usual": [],
    "large": [
        (families, "_FEW", 2),
        (families, "_SMALLEST_FAMILY", 1),
        (best, "_MOST_LISTED", 1),
        (shares, "_SAMPLE_SHARE", 1),
        (shares, "_RUN_LENGTH", 3),
        ("clearing.cfd.tiebreak.tie._MANY_BIDS", 2),
    ],
    "short of memory": [
        (families, "_FEW", 3),
        (families, "_MOST_TOTALS", 200),
        (families, "_MOST_BIT_LISTS", 1),
        (best, "_MOST_TRIES_TO_LIST", 0),
        (filling, "_MOST_DEAD_ENDS", 2),
        (filling, "_MOST_CURVE_POINTS", 2),
        (shares, "_MOST_TABLE_ROWS", 4),
    ],
}


def random_tie(random, count):
    """The first limit is on the value. Some bids have no value, and some lift a price."""
    rates = [random.randint(0, random.choice([4, 50, 9000])) for _ in range(random.randint(1, 5))]
    keys, largest = "abc"[: random.choice([0, 0, 1, 3])], random.choice([4, 30, 300])
    other_limits, candidates = range(random.randint(0, 3)), []
    for _ in range(count):
        size = random.randint(1, largest)
        value = size * random.choice(rates)
        loads = [random.choice([0, size, value, size * random.randint(0, 9)]) for _ in other_limits]
        candidates.append(Candidate((value, *loads), size, tuple(k for k in keys if random.random() < 0.4)))
    totals = [sum(loads) for loads in zip(*(each.loads for each in candidates), strict=True)]
    lifts = {key: tuple(random.choice([0, random.randint(0, each // 4)]) for each in totals) for key in keys}
    return candidates, lifts, [total * random.randint(10, 110) // 100 for total in totals], 0


def every_best_combination(candidates, lifts, rooms, target):
    subsets = [(frozenset(), frozenset(), rooms)]
    for place, candidate in enumerate(candidates):
        for places, paid, left in list(subsets):
            spent = [candidate.loads, *(lifts[key] for key in candidate.lifts if key not in paid)]
            after = [room - sum(loads) for room, *loads in zip(left, *spent, strict=True)]
            if min(after) >= 0:
                subsets.append((places | {place}, paid.union(candidate.lifts), after))
    least_left = min(left[target] for _, _, left in subsets)
    return [places for places, _, left in subsets if left[target] == least_left]


@pytest.mark.parametrize("thresholds", THRESHOLDS)
def test_the_winners_are_those_of_brute_force_and_the_lottery(monkeypatch, thresholds):
    for setting in THRESHOLDS[thresholds]:
        monkeypatch.setattr(*setting)
    random, decided = Random(thresholds), set()
    for _ in range(300):
        count = random.randint(1, 12)
        problem = random_tie(random, count)
        tie, combinations = Tie(*problem, Effort()), every_best_combination(*problem)
        for drawn in (random.sample(range(count), count) for _ in range(2)):
            winners = max(combinations, key=lambda places, drawn=drawn: [place in places for place in drawn])
            assert tie.winners(drawn) == winners
            assert tie.lottery_decides == any(places - winners for places in combinations)
        decided.add(tie.lottery_decides)
    assert decided == {False, True}


def test_the_winners_are_those_of_revision_1_where_brute_force_is_too_slow():
    random = Random(19)
    for _ in range(30):
        candidates, *terms = random_tie(random, 22)
        drawn = random.sample(range(22), 22)
        places = best_with_lifts([candidates[place] for place in drawn], *terms, Effort())
        assert Tie(candidates, *terms, Effort()).winners(drawn) == {drawn[place] for place in places}


def test_only_the_stage_before_the_draw_has_a_limit_and_a_multiple_raises_it(monkeypatch):
    problem = [Candidate((size,), size, ()) for size in range(10, 30)], {}, [200], 0
    Tie(*problem, counted := Effort())
    monkeypatch.setattr(effort, "MOST_STEPS", counted.steps - 1)
    with pytest.raises(SearchLimitReached):
        Tie(*problem, Effort())
    Tie(*problem, Effort(SearchLimit(multiple=2)))

    monkeypatch.setattr(effort, "MOST_STEPS", counted.steps)
    tie = Tie(*problem, spent := Effort())
    assert sum(10 + place for place in tie.winners(range(19, -1, -1))) == 200
    assert spent.steps > counted.steps
