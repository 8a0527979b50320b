"""Of the combinations that come equally close, the one that the lottery favours (Rules 19.5(c), 19.7(c)).

The items come in the order drawn. Each in turn is taken if a best combination holds it together with those
already taken.
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import sub
from typing import NamedTuple

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Item, fits, total_loads
from clearing.cfd.tiebreak.revision_1.search import can_reach, most_value


class Combination(NamedTuple):
    value: int
    places: list[int]


def best_combination(items: Sequence[Item], rooms: Sequence[int], effort: Effort) -> Combination:
    """Most limits never bind, so each joins the search only when the answer without it would break it.

    An answer that is the best under fewer limits, and keeps the others too, is the best under them all.
    """
    binding: list[int] = []
    best = Combination(sum(item.value for item in items), list(range(len(items))))
    while True:
        used = total_loads([items[place] for place in best.places], len(rooms))
        broken = [j for j, room in enumerate(rooms) if used[j] > room]
        if not broken:
            return best
        binding.append(min(broken, key=lambda j: Fraction(rooms[j], used[j])))
        narrowed = [item._replace(loads=tuple(item.loads[j] for j in binding)) for item in items]
        best = _favoured(narrowed, [rooms[j] for j in binding], effort)


def _favoured(items: Sequence[Item], rooms: list[int], effort: Effort) -> Combination:
    best_value = wanted = most_value(items, rooms, effort)
    taken: list[int] = []
    waiting = list(range(len(items)))
    run = 1  # Doubles while it succeeds, so that a long run of winners costs few searches.
    while waiting := [place for place in waiting if fits(items[place].loads, rooms)]:
        tried = [items[place] for place in waiting[:run]]
        left = list(map(sub, rooms, total_loads(tried, len(rooms))))
        still_wanted = wanted - sum(item.value for item in tried)
        if min(left) >= 0 and can_reach(
            [items[place] for place in waiting[run:]], left, still_wanted, effort
        ):
            taken += waiting[:run]
            waiting, rooms, wanted, run = waiting[run:], left, still_wanted, 2 * run
        elif run > 1:
            run = 1
        else:
            del waiting[0]
    if wanted:
        raise AssertionError("the drawn combination must have the best value")
    return Combination(best_value, taken)
