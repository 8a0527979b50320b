"""Given each family's share of the value, the bids that make up those shares within every limit."""

from collections.abc import Sequence
from operator import add, sub

from clearing.cfd.tiebreak.curves import Curve, cheapest_first
from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.families import totals_from_each
from clearing.cfd.tiebreak.items import Item, fits

# These bound the memory. To forget a curve or a dead end costs only time.
_MOST_CURVE_POINTS = 1 << 18
_MOST_DEAD_ENDS = 1 << 17
_DEAD_ENDS_PER_TOTAL = 4
_PARTS = 1 << 20


class _Family:
    """The bids that start latest come first, since they take the least from the early years."""

    def __init__(self, items: Sequence[Item], places: Sequence[int], limits: range, effort: Effort) -> None:
        effort.spend(10 + 2 * len(places) * (1 + len(limits)))
        own = [items[place] for place in places]
        scale = max((item.value for item in own), default=1) ** 2
        self.places = sorted(
            places,
            key=lambda p: ([load * scale // items[p].value for load in items[p].loads], -items[p].value),
        )
        self.items = [items[place] for place in self.places]
        self.totals_from = totals_from_each([item.value for item in self.items], effort)
        self._orders = [cheapest_first(self.items, j) for j in limits]
        self._curves: dict[int, list[Curve]] = {}
        self._effort = effort

    def least_loads(self, start: int, total: int) -> list[int]:
        """No bids from this one on can make the total with less."""
        if start not in self._curves:
            if len(self._curves) * len(self._orders) * len(self.items) > _MOST_CURVE_POINTS:
                self._curves.clear()
            self._effort.spend(len(self._orders) * (2 + len(self.items) // 6))
            self._curves[start] = [
                Curve([self.items[place] for place in order if place >= start], j)
                for j, order in enumerate(self._orders)
            ]
        return [curve.least_load(total) for curve in self._curves[start]]


class Filler:
    def __init__(
        self, items: Sequence[Item], families: Sequence[Sequence[int]], rooms: Sequence[int], effort: Effort
    ) -> None:
        self._rooms, self._effort = rooms, effort
        # The largest family has the most ways to make its share, so it takes up what the others leave.
        self._order = sorted(range(len(families)), key=lambda number: len(families[number]))
        self._families = [_Family(items, families[n], range(len(rooms)), effort) for n in self._order]

    def leeway(self, shares: Sequence[int]) -> int:
        """In parts of the tightest limit, what the least loads leave. Below zero, the shares cannot fit."""
        self._effort.spend(len(shares))
        wanted = self._wanted(shares)
        if any(share not in family.totals_from[0] for family, share in wanted):
            return -1
        _, spare = self._set_aside(wanted)
        return min(
            (left * _PARTS // (room + 1) for left, room in zip(spare, self._rooms, strict=True)), default=0
        )

    def _wanted(self, shares: Sequence[int]) -> list[tuple[_Family, int]]:
        return [
            (family, shares[n]) for family, n in zip(self._families, self._order, strict=True) if shares[n]
        ]

    def _set_aside(self, wanted: list[tuple[_Family, int]]) -> tuple[list[list[int]], list[int]]:
        """Each family's least loads, and the rooms that they leave."""
        self._effort.spend(len(wanted) * (2 + len(self._rooms)))
        reserved = [family.least_loads(0, share) for family, share in wanted]
        return reserved, [room - sum(loads) for room, *loads in zip(self._rooms, *reserved, strict=True)]

    def fill(self, shares: Sequence[int]) -> list[int] | None:
        """The places of such bids, if there are any."""
        if self.leeway(shares) < 0:
            return None
        wanted = self._wanted(shares)
        reserved, spare = self._set_aside(wanted)
        # A family that fails alone would otherwise fail again for each choice of the earlier families' bids.
        for turn in range(1, len(wanted)):
            if self._search([wanted[turn]], [reserved[turn]], spare) is None:
                return None
        return self._search(wanted, reserved, spare)

    def _search(
        self, wanted: list[tuple[_Family, int]], reserved: list[list[int]], spare: list[int]
    ) -> list[int] | None:
        """Depth first. Each family's least loads are set aside until its turn comes."""
        seen: dict[tuple[int, int, int], list[list[int]]] = {}
        most_seen, steps = _MOST_DEAD_ENDS * self._effort.memory_multiple, 3 + len(spare)
        # The family's turn, its next bid, what is left of its share, the rooms, and the places taken as bits.
        stack = [(-1, 0, 0, spare, 0)]
        while stack:
            turn, start, total, rooms, taken = stack.pop()
            if not total:
                turn, start = turn + 1, 0
                if turn == len(wanted):
                    return [place for place in range(taken.bit_length()) if taken >> place & 1]
                total, rooms = wanted[turn][1], list(map(add, rooms, reserved[turn]))
            self._effort.spend(steps)
            family = wanted[turn][0]
            if not fits(family.least_loads(start, total), rooms):
                continue
            # An earlier visit has been searched to its end, so one with no more room fails too.
            visits = seen.setdefault((turn, start, total), [])
            if any(fits(rooms, earlier) for earlier in visits):
                continue
            visits[:] = rooms, *visits[: _DEAD_ENDS_PER_TOTAL - 1]
            if len(seen) > most_seen:
                seen.clear()
            item, later = family.items[start], family.totals_from[start + 1]
            if total in later:
                stack.append((turn, start + 1, total, rooms, taken))
            if total - item.value in later and fits(item.loads, rooms):
                left = list(map(sub, rooms, item.loads))
                stack.append((turn, start + 1, total - item.value, left, taken | 1 << family.places[start]))
        return None
