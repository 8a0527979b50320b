"""The ways to share a value among the families that no bound rules out.

Each way gives every family a total that its bids can make. Whether they fit together is for the filler.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd, prod

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.families import Totals, totals_within
from clearing.cfd.tiebreak.items import Item
from clearing.cfd.tiebreak.remainders import STEPS_PER_ROW, Remainders
from clearing.cfd.tiebreak.shadow_prices import ShadowPrices
from clearing.cfd.tiebreak.split import Split

# A choice's regret is how far it takes a combination below the shadow prices' bound. It is rounded down to
# one of this many levels, of which the last is all that the window allows.
_REGRET_LEVELS = 32
# This bounds the memory. A shorter table is looked up more often.
_MOST_TABLE_ROWS = 1 << 19
# Of the sums with the right remainder, it is supposed that one in this many fits.
_MATCHES_PER_FIT = 512
# These change how long a search takes, and never its answer.
_FIRST_BREADTH = 3
_SAMPLE_SHARE = 16
_MOST_TABLED = 6
_RUN_LENGTH = 2048
_TRIES_PER_STEP = 5
_STEPS_PER_DESCENT = 40


@dataclass
class Window:
    """The values wanted, both ends included. The lowest may be raised while a search is under way."""

    lowest: int
    highest: int


class Shares:
    def __init__(
        self,
        families: Sequence[Sequence[Item]],
        rooms: Sequence[int],
        prices: ShadowPrices,
        window: Window,
        effort: Effort,
    ) -> None:
        self._families, self._rooms, self._window, self._effort = families, rooms, window, effort
        self._bound = prices.bound([item for family in families for item in family], rooms)
        self._scale = prices.scale
        self._level = (self._bound - prices.scale * window.lowest) // _REGRET_LEVELS + 1
        self._totals = [self._totals_of(number, prices) for number in range(len(families))]
        self._searched = sorted(range(len(families)), key=self._count)
        self._table = self._make_table()
        looked_up = self._table.numbers if self._table else []
        self._splits = [
            self._split(number, self._searched[depth + 1 :] + looked_up)
            for depth, number in enumerate(self._searched)
        ]
        # How many totals are tried for each family but the last.
        self._breadth = _FIRST_BREADTH
        # No more than this many ways are tried.
        self.most_tries = prod(map(self._count, self._searched))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """A way may come more than once."""
        if not all(totals.values for totals in self._totals):
            return
        # Ever finer samples come first, so that a long search does not dwell in one barren corner.
        counts = [self._count(number) for number in self._searched[:-1]]
        while _SAMPLE_SHARE * prod(min(count, self._breadth) for count in counts) < prod(counts):
            yield from self._descend(0, [0] * len(self._families), 0, 0, self._rooms)
            self._breadth *= 2
        self._breadth = max(counts, default=1)
        yield from self._descend(0, [0] * len(self._families), 0, 0, self._rooms)

    def _count(self, number: int) -> int:
        return len(self._totals[number].values)

    def _most_regret(self) -> int:
        return (self._bound - self._scale * self._window.lowest) // self._level

    def _split(self, number: int, others: list[int]) -> Split:
        rest = [item for other in others for item in self._families[other]]
        return Split(self._families[number], rest, len(self._rooms), self._effort)

    def _totals_of(self, number: int, prices: ShadowPrices) -> Totals:
        family = self._families[number]
        profits = map(prices.profit, family)
        regrets = [profit // self._level if profit > 0 else -(-profit // self._level) for profit in profits]
        totals = totals_within([item.value for item in family], regrets, self._most_regret(), self._effort)
        split = self._split(number, [other for other in range(len(self._families)) if other != number])
        start, end = split.possible(totals.values, self._window.lowest, self._window.highest, self._rooms)
        return Totals(totals.values[start:end], totals.regrets[start:end])

    def _make_table(self) -> Remainders | None:
        """Takes the families that are quicker to look up than to search, if the window is narrow enough."""
        width = self._window.highest - self._window.lowest + 1
        steps = [gcd(*(item.value for item in family)) for family in self._families]
        coarse = [number for number in self._searched if steps[number] > 2 * width]
        if len(self._searched) < 2 or not coarse:
            return None
        last = max(coarse, key=lambda number: self._count(number) * steps[number].bit_length())
        self._searched.remove(last)
        tabled = self._cheapest_to_table(steps[last], width)
        self._searched = [number for number in self._searched if number not in tabled]
        return Remainders(self._totals, tabled, last, steps[last], width, self._effort)

    def _cheapest_to_table(self, step: int, width: int) -> list[int]:
        most_rows = min(_MOST_TABLE_ROWS * self._effort.memory_multiple, step // width)
        pairs = prod(map(self._count, self._searched)) or 1
        # Where one value is wanted, the first pair that fits ends the search.
        pairs_tried = min(pairs, _MATCHES_PER_FIT * step) if width == 1 else pairs

        def steps(tabled: tuple[int, ...]) -> int:
            *outer, inner = (self._count(number) for number in self._searched if number not in tabled)
            searching = prod(outer) * (_STEPS_PER_DESCENT + inner // _TRIES_PER_STEP)
            return STEPS_PER_ROW * prod(map(self._count, tabled)) + searching * pairs_tried // pairs

        largest = self._searched[-_MOST_TABLED:]
        choices = (each for count in range(len(largest)) for each in combinations(largest, count))
        return list(min((each for each in choices if prod(map(self._count, each)) <= most_rows), key=steps))

    def _descend(
        self, depth: int, shares: list[int], value: int, regret: int, rooms: Sequence[int]
    ) -> Iterator[tuple[int, ...]]:
        window, number, split = self._window, self._searched[depth], self._splits[depth]
        totals, regrets = self._totals[number]
        start, end = split.possible(totals, window.lowest - value, window.highest - value, rooms)
        is_last = depth == len(self._searched) - 1
        places = (
            self._last_places(start, end, value)
            if is_last
            else self._places(depth, start, end, value, regret)
        )
        for place in places:
            shares[number] = total = totals[place]
            reached, regretted = value + total, regret + regrets[place]
            lowest, highest = window.lowest - reached, window.highest - reached
            if lowest > highest:
                return
            if (spare_regret := self._most_regret() - regretted) < 0:
                self._effort.spend(1)
            elif not is_last:
                yield from self._descend(
                    depth + 1, shares, reached, regretted, split.rooms_after(total, rooms)
                )
            elif self._table:
                yield from self._table.complete(shares, lowest, highest, spare_regret)
            elif lowest <= 0:
                yield tuple(shares)

    def _places(self, depth: int, start: int, end: int, value: int, regret: int) -> Iterator[int]:
        self._effort.spend(6 + (end - start) // _TRIES_PER_STEP)
        totals, regrets = self._totals[self._searched[depth]]
        step, spare_regret = self._splits[depth].rest_step, self._most_regret() - regret
        highest, slack = self._window.highest - value, self._window.highest - self._window.lowest
        places = [
            p
            for p in range(start, end)
            if regrets[p] <= spare_regret and (highest - totals[p]) % step <= slack
        ]
        stride = -(-len(places) // self._breadth) or 1
        places = places[stride // 2 :: stride]
        return (places[run.start] for run in _middle_out(0, len(places), 1))

    def _last_places(self, start: int, end: int, value: int) -> Iterator[int]:
        totals, table = self._totals[self._searched[-1]].values, self._table
        for run in _middle_out(start, end, _RUN_LENGTH):
            self._effort.spend(6 + len(run) // (_TRIES_PER_STEP if table else 1))
            if table:
                for total in table.promising(totals[run.start : run.stop], self._window.highest - value):
                    yield bisect_left(totals, total, run.start, run.stop)
            else:
                yield from reversed(run)


def _middle_out(start: int, end: int, length: int) -> Iterator[range]:
    """Runs of places. A total near the middle leaves the other families the most ways to make the rest."""
    count = -((start - end) // length)
    for turn in range(count):
        first = start + length * (count // 2 + (-(turn + 1) // 2 if turn % 2 else turn // 2))
        yield range(first, min(first + length, end))
