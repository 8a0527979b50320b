"""The capacity that remains at each price."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

from clearing.capacity.offer import Offer


class SupplyCurve:
    def __init__(self, offers: Iterable[Offer]) -> None:
        steps_kw: Counter[int] = Counter({0: 0})
        for offer in offers:
            lowest_pence = offer.exit_price_pence or 0
            counted_kw = offer.terms_at(lowest_pence).capacity_kw
            steps_kw[lowest_pence] += counted_kw
            # Going up past an amendment's price undoes it, which may change the capacity (Rule 5.8.7(a)).
            for price_pence in sorted(
                a.price_pence for a in offer.amendments if a.price_pence > lowest_pence
            ):
                capacity_kw = offer.terms_at(price_pence).capacity_kw
                steps_kw[price_pence] += capacity_kw - counted_kw
                counted_kw = capacity_kw
        self._prices_pence = sorted(steps_kw)
        self._totals_kw = list(accumulate(steps_kw[price] for price in self._prices_pence))

    def remaining_kw(self, price_pence: int) -> int:
        """Every CMU that accepts this price, at the capacity that it has at this price."""
        return self._totals_kw[bisect_right(self._prices_pence, price_pence) - 1]

    def steps(self) -> list[tuple[int, int]]:
        """Each price at which the remaining capacity changes, rising, with the capacity from there up."""
        return list(zip(self._prices_pence, self._totals_kw, strict=True))
