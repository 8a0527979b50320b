"""The most value that bids can have within the limits: first each family's share, and then its bids."""

from collections.abc import Sequence
from functools import cached_property
from math import gcd, prod
from typing import NamedTuple

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.families import most_totals
from clearing.cfd.tiebreak.filling import Filler
from clearing.cfd.tiebreak.items import Item, fits
from clearing.cfd.tiebreak.shadow_prices import shadow_prices
from clearing.cfd.tiebreak.shares import Shares, Window

# To list every best way to share the value spares the draw from looking for them, if they are few.
_MOST_LISTED = 2048
_MOST_TRIES_TO_LIST = 1 << 20
_WIDENING = 4

# Each family's share of a value.
Way = tuple[int, ...]


class Best(NamedTuple):
    value: int
    # One combination that has it.
    places: list[int]
    # Every such combination shares its value in one of these ways, unless they were too many to list.
    ways: list[Way] | None


class Search:
    def __init__(
        self, items: Sequence[Item], families: Sequence[Sequence[int]], rooms: Sequence[int], effort: Effort
    ) -> None:
        """Only the items that the families name are searched."""
        self._families = [[p for p in family if fits(items[p].loads, rooms)] for family in families]
        free = {place: items[place] for family in self._families for place in family}
        effort.spend(20 + len(items) + len(free) * len(rooms))
        self._effort = effort
        # Each limit is counted in the largest unit that divides its loads, which can make it tighter.
        self._unit = gcd(*(item.value for item in free.values())) or 1
        values = tuple(item.value // self._unit for item in free.values())
        limits: dict[tuple[int, ...], int] = {}
        for j, room in enumerate(rooms):
            loads = [item.loads[j] for item in free.values()]
            if sum(loads) > room:
                unit = gcd(*loads)
                column = tuple(load // unit for load in loads)
                limits[column] = min(room // unit, limits.get(column, room))
        self._ceiling = limits.pop(values, sum(values))
        self._rooms, self._items = list(limits.values()), list(items)
        for place, value, *loads in zip(free, values, *limits, strict=True):
            self._items[place] = Item(value, tuple(loads), items[place].capacity_kw)

    def fill(self, ways: Sequence[Way]) -> Best | None:
        """A combination that shares its value in one of these ways."""
        unit, ceiling = self._unit, self._ceiling * self._unit
        whole = (way for way in ways if sum(way) <= ceiling and not any(share % unit for share in way))
        return self._in_value(self._fill_loosest([tuple(share // unit for share in way) for way in whole]))

    def best(self, lowest: int, highest: int) -> Best | None:
        """The best combination with a value in that range. Ever wider windows are tried, from the top."""
        lowest, highest = max(0, -(-lowest // self._unit)), min(self._ceiling, highest // self._unit)
        if lowest > highest:
            return None
        if not any(self._families):
            return Best(0, [], [(0,) * len(self._families)])
        families = [[self._items[place] for place in family] for family in self._families]
        free = [item for family in families for item in family]
        prices = shadow_prices(free, self._rooms, self._effort)
        highest = min(highest, prices.bound(free, self._rooms) // prices.scale)
        rooms = self._rooms
        if sum(map(bool, prices.prices)) > 1:
            # The limits together, each at its price, are one more limit, and tighter than any alone.
            rooms = [*rooms, prices.cost(rooms)]
            families = [
                [item._replace(loads=(*item.loads, prices.cost(item.loads))) for item in family]
                for family in families
            ]
        width = 1 + highest // prod(most_totals([item.value for item in family]) for family in families)
        while lowest <= highest:
            window = Window(max(lowest, highest - width + 1), highest)
            if best := self._best_of(Shares(families, rooms, prices, window, self._effort), window):
                return self._in_value(best)
            highest, width = highest - width, width * _WIDENING
        return None

    @cached_property
    def _filler(self) -> Filler:
        return Filler(self._items, self._families, self._rooms, self._effort)

    def _in_value(self, best: Best | None) -> Best | None:
        if best is None:
            return None
        ways = best.ways and [tuple(share * self._unit for share in way) for way in best.ways]
        return Best(best.value * self._unit, best.places, ways)

    def _fill_loosest(self, ways: list[Way]) -> Best | None:
        """The way that leaves the most room is the likeliest to fit, and the quickest to fill."""
        ranked = sorted(((self._filler.leeway(way), way) for way in ways), reverse=True)
        ways = [way for leeway, way in ranked if leeway >= 0]
        for tried, way in enumerate(ways):
            if (places := self._filler.fill(way)) is not None:
                return Best(sum(way), places, ways[tried:])
        return None

    def _best_of(self, shares: Shares, window: Window) -> Best | None:
        best = None
        for way in shares:
            value = sum(way)
            if value < window.lowest:
                continue
            if best and best.ways and value == best.value:
                if self._filler.leeway(way) >= 0:
                    best.ways.append(way)
            elif (places := self._filler.fill(way)) is not None:
                best, window.lowest = Best(value, places, [way]), value
            else:
                continue
            slow_to_list = value == window.highest and shares.most_tries > _MOST_TRIES_TO_LIST
            if slow_to_list or len(best.ways or ()) > _MOST_LISTED:
                best, window.lowest = best._replace(ways=None), value + 1
                if value == window.highest:
                    break
        return best
