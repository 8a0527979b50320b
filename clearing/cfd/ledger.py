"""What a pot's winners cost at the clearing prices so far.

Winners that are always paid alike are held as one sum, so revaluing them all costs the same however many
there are. A ledger never changes: to try a bid is to make a new one, and to undo it is to keep the old.
"""

from collections.abc import Iterable, Mapping
from operator import add
from typing import NamedTuple

from clearing.cfd.entry import Entry
from clearing.cfd.prices import PriceKey, Pricing
from clearing.cfd.schedule_2_valuation import Valuer, Yearly


class _PaidAlike(NamedTuple):
    technology: str
    limit_id: str | None
    administrative_strike_price_mills: int
    paid: tuple[PriceKey, ...]


class Usage(NamedTuple):
    capacity_kw: int
    yearly_units: Yearly


class Ledger:
    def __init__(
        self,
        valuer: Valuer,
        holdings: Mapping[_PaidAlike, tuple[int, Yearly]] | None = None,
        prices_mills: Mapping[PriceKey, int] | None = None,
    ) -> None:
        self._valuer = valuer
        self._holdings = holdings or {}
        self.prices_mills = prices_mills or {}

    def plus(self, entries: Iterable[Entry], pricing: Pricing) -> "Ledger":
        holdings, prices_mills = dict(self._holdings), dict(self.prices_mills)
        for entry in entries:
            paid, lifts = pricing(entry)
            group = _PaidAlike(
                entry.technology, entry.limit_id, entry.administrative_strike_price_mills, paid
            )
            if held := holdings.get(group):
                holdings[group] = held[0] + entry.capacity_kw, tuple(map(add, held[1], entry.volumes))
            else:
                holdings[group] = entry.capacity_kw, entry.volumes
            for key in lifts:
                prices_mills[key] = max(prices_mills.get(key, 0), entry.price_mills)
        return Ledger(self._valuer, holdings, prices_mills)

    def lifted(self, key: PriceKey, price_mills: int) -> "Ledger":
        return Ledger(self._valuer, self._holdings, {**self.prices_mills, key: price_mills})

    def strike_price_mills(self, paid: tuple[PriceKey, ...], administrative_strike_price_mills: int) -> int:
        if not paid:
            return administrative_strike_price_mills
        return min(administrative_strike_price_mills, max([self.prices_mills.get(key, 0) for key in paid]))

    def usage(self, limit_id: str | None = None) -> Usage:
        """Of the whole pot, or of the winners under one minimum or maximum."""
        total_kw, impacts = 0, [[0] * len(self._valuer.years)]
        for (technology, under_id, cap_mills, paid), (capacity_kw, volumes) in self._holdings.items():
            if limit_id in (None, under_id):
                total_kw += capacity_kw
                price_mills = self.strike_price_mills(paid, cap_mills)
                impacts.append(self._valuer.impact_units(technology, volumes, price_mills))
        return Usage(total_kw, tuple(map(sum, zip(*impacts, strict=True))))
