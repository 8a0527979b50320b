"""A price for each limit, from the linear programme in which bids can be cut.

Any prices that are not negative give a true bound. The programme's only make it tight.
"""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Item, total_loads

_MOST_PIVOTS = 40
_RATIO_BITS = 128


class ShadowPrices(NamedTuple):
    """Everything here is `scale` times its worth in value, which keeps it whole."""

    scale: int
    prices: list[int]

    def cost(self, loads: Sequence[int]) -> int:
        return sum(map(mul, self.prices, loads))

    def profit(self, item: Item) -> int:
        return self.scale * item.value - self.cost(item.loads)

    def bound(self, items: Sequence[Item], rooms: Sequence[int]) -> int:
        """A combination falls short of this by each profit that it leaves and each loss that it takes."""
        return self.cost(rooms) + sum(max(0, self.profit(item)) for item in items)


def shadow_prices(items: Sequence[Item], rooms: Sequence[int], effort: Effort) -> ShadowPrices:
    """The dual simplex method, without fractions. It starts with every bid taken, and gives up the least."""
    count, limits = len(items), range(len(rooms))
    used = total_loads(items, len(rooms))
    rows = [
        [*(-item.loads[j] for item in items), *(int(j == k) for k in limits), rooms[j] - used[j]]
        for j in limits
    ]
    costs = [*(item.value for item in items), *(0 for _ in limits), 0]
    basis, scale = [count + j for j in limits], 1

    def reverse(column: int) -> None:
        """The column now stands for the part of its bid that it did not stand for."""
        for row in (*rows, costs):
            row[-1] -= row[column]
            row[column] = -row[column]

    for _ in range(_MOST_PIVOTS):
        effort.spend(count * (len(rooms) + 2))
        for j in limits:
            if basis[j] < count and rows[j][-1] > scale:
                reverse(basis[j])
                rows[j] = [-each for each in rows[j]]
        broken = next((j for j in limits if rows[j][-1] < 0), None)
        if broken is None:
            break
        row = rows[broken]
        ratios = [((costs[k] << _RATIO_BITS) // -each, k) for k, each in enumerate(row[:-1]) if each < 0]
        for _, column in sorted(ratios):
            if column >= count or row[-1] >= row[column]:
                break
            reverse(column)
        row[:] = [-each for each in row]
        for other in (*rows, costs):
            if other is not row:
                factor = other[column]
                other[:] = [(row[column] * a - factor * b) // scale for a, b in zip(other, row, strict=True)]
        basis[broken], scale = column, row[column]
    return ShadowPrices(scale, [max(0, cost) for cost in costs[count:-1]])
