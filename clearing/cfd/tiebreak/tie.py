"""A tie, in two stages. Only the first has a limit, and only the second knows the lottery's order.

Each bid in the order drawn is taken if a best combination holds it together with those already taken
(Rules 19.5(c) and 19.7(c)).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from operator import add, sub
from typing import NamedTuple

from clearing.cfd.prices import PriceKey
from clearing.cfd.tiebreak.best import Search, Way
from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.families import families_of
from clearing.cfd.tiebreak.items import Candidate, Item

_MANY_BIDS = 80


class _Case(NamedTuple):
    """The combinations that pay for these lifts, hold the taken bids, and hold no others but free ones."""

    paid: tuple[PriceKey, ...]
    taken: frozenset[int]
    free: frozenset[int]
    # If they are known, every best combination shares its value among the families in one of these ways.
    ways: list[Way] | None = None


class _Found(NamedTuple):
    value: int
    places: frozenset[int]
    # Every combination that is as good is in one of these.
    cases: list[_Case]


class Tie:
    def __init__(
        self,
        candidates: Sequence[Candidate],
        lifts: Mapping[PriceKey, tuple[int, ...]],
        rooms: Sequence[int],
        target: int,
        effort: Effort,
    ) -> None:
        """The first stage, which may reach the limit. The candidates' order must owe nothing to the seed.

        The best combinations are those that take the most from limit `target`.
        """
        self._candidates, self._lifts, self._rooms, self._target = candidates, lifts, rooms, target
        self._items = [Item(each.loads[target], each.loads, each.capacity_kw) for each in candidates]
        self._families, self._effort = families_of(self._items, effort), effort
        self._best = self._find_best()
        # A tie whose draws are too costly stops here, in a rehearsal that is the same for every seed.
        self._rehearsed = self._draw(range(len(candidates)))
        self.lottery_decides = self._a_loser_could_win()
        effort.remove_limit()

    def winners(self, drawn: Sequence[int]) -> frozenset[int]:
        """The second stage, which never stops. It takes and gives places among the candidates."""
        return self._draw(drawn) if self.lottery_decides else self._rehearsed

    def _find_best(self) -> _Found:
        best = _Found(0, frozenset(), [])
        for first in self._lift_cases():
            waiting = [first]
            while waiting:
                found = self._search(case := waiting.pop(), best.value, self._rooms[self._target])
                if found is None:
                    continue
                if (parts := self._split(case, found.places)) is not None:
                    waiting += parts
                else:
                    as_good = best.cases if found.value == best.value else []
                    best = found._replace(cases=found.cases + as_good)
        return best

    def _draw(self, drawn: Iterable[int]) -> frozenset[int]:
        found, waiting, taken = self._best, list(drawn), frozenset[int]()
        run = 1  # Among many bids it doubles while it succeeds, so that a run of winners costs few searches.
        while waiting:
            tried = taken.union(waiting[:run])
            holding = found if tried <= found.places else self._holding(found.cases, tried, waiting)
            if holding:
                found, waiting, taken = holding, waiting[run:], tried
                run = 2 * run if len(waiting) > _MANY_BIDS else 1
            elif run > 1:
                run = 1
            else:
                del waiting[0]
        return taken

    def _a_loser_could_win(self) -> bool:
        """If one draw's losers could not, every draw has the same winners. Otherwise any draw's could."""
        if not self._best.places <= self._rehearsed:
            return True
        allowed = set(range(len(self._items)))
        for loser in sorted(allowed - self._rehearsed, reverse=True):
            if self._holding(self._best.cases, frozenset([loser]), allowed):
                return True
            allowed.remove(loser)
        return False

    def _holding(self, cases: list[_Case], held: frozenset[int], allowed: Iterable[int]) -> _Found | None:
        """A best combination that holds these bids, and otherwise only allowed ones."""
        others, value = frozenset(allowed) - held, self._best.value
        waiting = [
            case._replace(taken=case.taken | held, free=case.free & others)
            for case in reversed(cases)
            if held <= case.taken | case.free
        ]
        while waiting:
            if found := self._search(waiting.pop(), value, value):
                if (parts := self._split(found.cases[0], found.places)) is None:
                    return found._replace(cases=found.cases + waiting[::-1])
                waiting += parts
        return None

    def _lift_cases(self) -> Iterator[_Case]:
        """A lift is paid once, however many of the winners cause it, so each set of lifts is a case."""
        costly = [key for key, loads in self._lifts.items() if any(loads)]
        for count in reversed(range(len(costly) + 1)):
            for paid in combinations(costly, count):
                unpaid = set(costly).difference(paid)
                free = (place for place, each in enumerate(self._candidates) if unpaid.isdisjoint(each.lifts))
                yield _Case(paid, frozenset(), frozenset(free))

    def _split(self, case: _Case, places: frozenset[int]) -> list[_Case] | None:
        """A lift counts only if a winner causes it. If none of these does, each bid that could is a case."""
        caused = {key for place in places for key in self._candidates[place].lifts}
        uncaused = [key for key in case.paid if key not in caused]
        if not uncaused:
            return None
        causes = [place for place in sorted(case.free) if uncaused[0] in self._candidates[place].lifts]
        return [
            case._replace(taken=case.taken | {place}, free=case.free.difference(causes[: number + 1]))
            for number, place in enumerate(causes)
        ]

    def _search(self, case: _Case, lowest: int, highest: int) -> _Found | None:
        """The case's best combination with a value in that range, whether or not it causes the lifts."""
        self._effort.spend(1 + len(self._items) * len(self._rooms) // 4 + 3 * len(case.ways or ()))
        spent = [self._lifts[key] for key in case.paid] + [self._items[place].loads for place in case.taken]
        left = [room - sum(loads[j] for loads in spent) for j, room in enumerate(self._rooms)]
        if min(left) < 0:
            return None
        value = self._rooms[self._target] - left[self._target]
        shares = [sum(self._items[p].value for p in family if p in case.taken) for family in self._families]
        free = [[place for place in family if place in case.free] for family in self._families]
        search = Search(self._items, free, left, self._effort)
        if case.ways is None:
            best = search.best(lowest - value, highest - value)
        else:
            best = search.fill([tuple(map(sub, way, shares)) for way in case.ways])
        if best is None:
            return None
        ways = best.ways and [tuple(map(add, way, shares)) for way in best.ways]
        return _Found(value + best.value, case.taken.union(best.places), [case._replace(ways=ways)])
