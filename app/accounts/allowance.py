"""How often someone may do something: a steady rate, with room for a burst."""

from collections import OrderedDict
from collections.abc import Hashable
from datetime import datetime

_MOST_REMEMBERED = 100_000


class Allowance:
    def __init__(self, per_second: float, burst: int) -> None:
        self._per_second, self._burst = per_second, burst
        self._left: OrderedDict[Hashable, tuple[float, datetime]] = OrderedDict()

    def spend(self, key: Hashable, now: datetime, cost: int = 1) -> bool:
        left, then = self._left.pop(key, (self._burst, now))
        left = min(self._burst, left + (now - then).total_seconds() * self._per_second)
        allowed = left >= (cost := min(cost, self._burst))
        self._left[key] = (left - cost if allowed else left, now)
        if len(self._left) > _MOST_REMEMBERED:
            self._left.popitem(last=False)
        return allowed

    def refund(self, key: Hashable) -> None:
        if key in self._left:
            left, then = self._left[key]
            self._left[key] = (left + 1, then)
