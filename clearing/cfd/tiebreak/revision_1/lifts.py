"""A tied bid that wins also lifts a clearing price, and so what earlier winners cost (Rule 17.4(b) and (d)).

A lift is paid once, however many of the winners cause it. Revision 1 searches each set of lifts in its turn.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from clearing.cfd.prices import PriceKey
from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Candidate, Item
from clearing.cfd.tiebreak.revision_1.draw import Combination, best_combination


def best_with_lifts(
    drawn: Sequence[Candidate],
    lifts: Mapping[PriceKey, tuple[int, ...]],
    rooms: Sequence[int],
    target: int,
    effort: Effort,
) -> list[int]:
    """The places in the draw of the candidates that together take the most from limit `target`."""
    costly = [key for key, loads in lifts.items() if any(loads)]

    def search(paid: tuple[PriceKey, ...], forced: list[int], free: list[int]) -> Iterator[Combination]:
        effort.spend(8 * len(drawn))
        spent = [lifts[key] for key in paid] + [drawn[place].loads for place in forced]
        left = [room - sum(loads[j] for loads in spent) for j, room in enumerate(rooms)]
        if min(left) < 0:
            return
        items = [Item(drawn[place].loads[target], *drawn[place][:2]) for place in free]
        best = best_combination(items, left, effort)
        places = forced + [free[index] for index in best.places]
        uncaused = [key for key in paid if not any(key in drawn[place].lifts for place in places)]
        if not uncaused:
            yield Combination(rooms[target] - left[target] + best.value, places)
            return
        # A lift counts only if a winner causes it, so try each bid that could as the first that does.
        for place in [place for place in free if uncaused[0] in drawn[place].lifts]:
            free = [other for other in free if other != place]
            yield from search(paid, [*forced, place], free)

    def every_search() -> Iterator[Combination]:
        for count in range(len(costly) + 1):
            for paid in combinations(costly, count):
                unpaid = set(costly).difference(paid)
                yield from search(
                    paid, [], [p for p, each in enumerate(drawn) if unpaid.isdisjoint(each.lifts)]
                )

    def merit(combination: Combination) -> tuple[int, list[int]]:
        return combination.value, [-place for place in sorted(combination.places)]

    return max(every_search(), key=merit).places
