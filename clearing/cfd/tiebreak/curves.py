"""The least that a value could take from a limit if bids could be cut. No whole bids can take less."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from clearing.cfd.tiebreak.items import Item


def cheapest_first(items: Sequence[Item], limit: int) -> list[int]:
    """Their places, by load for each unit of value."""
    # Unequal ratios differ by at least one over this, so the order is exact.
    scale = max((item.value for item in items), default=1) ** 2
    return sorted(range(len(items)), key=lambda p: items[p].loads[limit] * scale // items[p].value)


class Curve:
    """It is convex, and never falls."""

    def __init__(self, cheapest: Sequence[Item], limit: int) -> None:
        self._values = [0, *accumulate(item.value for item in cheapest)]
        self._loads = [0, *accumulate(item.loads[limit] for item in cheapest)]

    def least_load(self, value: int) -> int:
        """Rounded down."""
        values, loads = self._values, self._loads
        if value <= 0:
            return 0
        if value >= values[-1]:
            return loads[-1]
        cut = bisect_right(values, value)
        below, load = values[cut - 1], loads[cut - 1]
        return load + (loads[cut] - load) * (value - below) // (values[cut] - below)


def curve_of(items: Sequence[Item], limit: int) -> Curve:
    return Curve([items[place] for place in cheapest_first(items, limit)], limit)
