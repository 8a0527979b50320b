"""Which totals one family could have, given that the other families must make up the rest."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from math import gcd

from clearing.cfd.tiebreak.curves import Curve, cheapest_first, curve_of
from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Item


class _UnderOneLimit:
    def __init__(self, own: Sequence[Item], rest: Sequence[Item], limit: int) -> None:
        both = [*own, *rest]
        order = cheapest_first(both, limit)
        self.own = curve_of(own, limit)
        self._rest = Curve([both[place] for place in order if place >= len(own)], limit)
        self._values = [0, *accumulate(both[place].value for place in order)]
        self._own_values = [0, *accumulate(both[place].value if place < len(own) else 0 for place in order)]

    def narrow(self, totals: Sequence[int], start: int, end: int, value: int, room: int) -> tuple[int, int]:
        """The load is convex in the total, so one total that is too costly rules out all beyond it."""

        def too_costly(total: int) -> bool:
            return self.own.least_load(total) + self._rest.least_load(value - total) > room

        middle = bisect_left(totals, self._cheapest_total(value), start, end)
        if start < middle and too_costly(totals[start]):
            start = bisect_left(totals, True, start + 1, middle, key=lambda total: not too_costly(total))
        if middle < end and too_costly(totals[end - 1]):
            end = bisect_left(totals, True, middle, end - 1, key=too_costly)
        return start, end

    def _cheapest_total(self, value: int) -> int:
        if value <= 0:
            return 0
        cut = bisect_left(self._values, value)
        return max(self._own_values[cut - 1], self._own_values[cut] - (self._values[cut] - value))


class Split:
    def __init__(self, own: Sequence[Item], rest: Sequence[Item], limit_count: int, effort: Effort) -> None:
        effort.spend((4 + len(own) + len(rest)) * (1 + limit_count))
        self._limits = [_UnderOneLimit(own, rest, j) for j in range(limit_count)]
        # Whatever the others add is a multiple of this.
        self.rest_step = gcd(*(item.value for item in rest)) or 1
        self._rest_value, self._effort = sum(item.value for item in rest), effort

    def possible(
        self, totals: Sequence[int], lowest: int, highest: int, rooms: Sequence[int]
    ) -> tuple[int, int]:
        """The slice of the totals outside which no value from `lowest` to `highest` fits the rooms."""
        start, end = bisect_left(totals, lowest - self._rest_value), bisect_right(totals, highest)
        steps = 4
        for limit, room in zip(self._limits, rooms, strict=True):
            if start >= end:
                break
            count = end - start
            start, end = limit.narrow(totals, start, end, lowest, room)
            steps += 4 + (count.bit_length() if end - start < count else 0)
        self._effort.spend(steps)
        return start, max(start, end)

    def rooms_after(self, total: int, rooms: Sequence[int]) -> list[int]:
        return [room - limit.own.least_load(total) for limit, room in zip(self._limits, rooms, strict=True)]
