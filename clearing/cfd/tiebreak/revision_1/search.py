"""Branch and bound, in whole numbers, for the most value that items can have within the limits."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import gcd

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Item, fits
from clearing.cfd.tiebreak.revision_1.blocks import BITS_PER_STEP, make_blocks
from clearing.cfd.tiebreak.revision_1.one_limit import by_rate, closest_sum

_MOST_BITS = 1 << 21


def most_value(items: Sequence[Item], rooms: Sequence[int], effort: Effort) -> int:
    return _best(items, rooms, 0, sum(item.value for item in items), effort)


def can_reach(items: Sequence[Item], rooms: Sequence[int], value: int, effort: Effort) -> bool:
    """For a value that the items are known to be unable to pass."""
    return value <= 0 or _best(items, rooms, value - 1, value, effort) >= value


def _best(items: Sequence[Item], rooms: Sequence[int], floor: int, ceiling: int, effort: Effort) -> int:
    effort.spend(8 * len(items))
    if all(item.loads == (item.value,) for item in items):
        groups = by_rate(items, room := min(ceiling, *rooms))
        values = list(chain(*groups))
        # With fewer sums than this, branch and bound lists them all as bits.
        if len(groups) > 1 and sum(values) // gcd(*values) > _MOST_BITS:
            return closest_sum(groups, room, floor, effort)
    return _Search(items, rooms, effort).run(floor, ceiling)


class _Search:
    def __init__(self, items: Sequence[Item], rooms: Sequence[int], effort: Effort) -> None:
        useful = [item for item in items if item.value and fits(item.loads, rooms)]
        self._blocks = blocks = make_blocks(useful, rooms, effort)
        self._rooms, self._effort = rooms, effort
        self._best = self._ceiling = 0
        # For each limit, the blocks from best value for that limit to worst: (depth, value, load) in full.
        self._greedy_orders = [
            sorted(
                (
                    (depth, b.value * b.totals[-1], b.loads[j] * b.totals[-1])
                    for depth, b in enumerate(blocks)
                ),
                key=lambda whole: Fraction(whole[2], whole[1]),
            )
            for j in range(len(rooms))
        ]
        self._steps, self._reachable = self._values_from_each_depth()

    def run(self, floor: int, ceiling: int) -> int:
        """The best value above the floor, or else the floor. The ceiling cannot be passed."""
        self._best, self._ceiling = floor, ceiling
        if self._blocks:
            self._branch(0, 0, self._rooms, self._bound(0, self._rooms))
        return self._best

    def _branch(self, depth: int, value: int, rooms: Sequence[int], bound: int) -> None:
        block = self._blocks[depth]
        count = len(block.totals)
        for room, load in zip(rooms, block.loads, strict=True):
            if load:
                count = bisect_right(block.totals, room // load, 0, count)
        if depth == len(self._blocks) - 1:
            self._best = max(self._best, value + block.value * block.totals[count - 1])
            return
        previous_bound = -1
        for index in reversed(range(count)):
            self._effort.spend(4 + (len(self._blocks) - depth) * len(rooms) // 8)
            total = block.totals[index]
            left = [room - load * total for room, load in zip(rooms, block.loads, strict=True)]
            gained = value + block.value * total
            next_bound = gained + self._bound(depth + 1, left)
            # The bound is concave in the total: once it has begun to fall, it never rises again.
            if next_bound <= self._best and next_bound < previous_bound:
                return
            previous_bound, best_before = next_bound, self._best
            if self._may_improve(depth + 1, gained, next_bound):
                self._branch(depth + 1, gained, left, next_bound)
                if self._best > best_before and not self._may_improve(depth, value, bound):
                    return

    def _bound(self, depth: int, rooms: Sequence[int]) -> int:
        """The most that the remaining blocks could add if they could be cut, taking one limit at a time."""
        bounds = []
        for room, order in zip(rooms, self._greedy_orders, strict=True):
            gained = 0
            for place, value, load in order:
                if place >= depth:
                    if load > room:
                        gained += value * room // load
                        break
                    gained, room = gained + value, room - load
            bounds.append(gained)
        return min(bounds)

    def _may_improve(self, depth: int, value: int, bound: int) -> bool:
        """Whether the remaining blocks have a sum that beats the best so far without passing the bound."""
        step, reachable = self._steps[depth], self._reachable.get(depth)
        lowest = max(0, (self._best - value) // step + 1)
        highest = (min(bound, self._ceiling) - value) // step
        if lowest > highest or reachable is None:
            return lowest <= highest
        return (reachable >> lowest) & ((2 << (highest - lowest)) - 1) != 0

    def _values_from_each_depth(self) -> tuple[dict[int, int], dict[int, int]]:
        """The step of which every sum is a multiple and, where they are few enough, the sums as bits."""
        steps: dict[int, int] = {}
        step = span = 0
        first_listed = len(self._blocks)
        for depth, block in reversed(list(enumerate(self._blocks))):
            steps[depth] = step = gcd(step, block.value * gcd(*block.sizes))
            span += block.value * sum(block.sizes)
            if span // step <= _MOST_BITS and len(self._blocks) > 2:
                first_listed = depth
        reachable, bits = {}, 1
        for depth in reversed(range(first_listed, len(self._blocks))):
            block, steps[depth] = self._blocks[depth], steps[first_listed]
            for size in block.sizes:
                bits |= bits << (block.value * size // steps[depth])
                self._effort.spend(bits.bit_length() // BITS_PER_STEP)
            reachable[depth] = bits
        return steps, reachable
