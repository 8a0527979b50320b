"""A table that finishes a sum, for when only a narrow window of values will do.

The last family's totals are all multiples of one step. So the others can bring the sum into the window
only if their remainders by that step do, which finds the few worth trying without looking at the rest.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from math import prod

from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.families import Totals

STEPS_PER_ROW = 2


class Remainders:
    def __init__(
        self, totals: Sequence[Totals], tabled: list[int], last: int, step: int, width: int, effort: Effort
    ) -> None:
        """It has a row for each choice of the tabled families' totals. No window is wider than `width`."""
        effort.spend(STEPS_PER_ROW * prod(len(totals[number].values) for number in tabled))
        self.numbers = [*tabled, last]
        self._totals, self._tabled, self._last = totals, tabled, last
        self._step, self._width, self._effort = step, width, effort
        self._sums = [0]
        for number in reversed(tabled):
            self._sums = [value + total for value in self._sums for total in totals[number].values]
        remainders = [value % step for value in self._sums]
        self._rows = sorted(range(len(remainders)), key=remainders.__getitem__)
        remainders = [remainders[row] for row in self._rows]
        # A window can straddle a multiple of the step, so the end of the table comes before its start too.
        end = bisect_right(remainders, step - width)
        self._rows[:0] = self._rows[end:]
        self._remainders = [remainder - step for remainder in remainders[end:]] + remainders
        self._bands = {remainder // width for remainder in self._remainders}
        if width > 1:
            self._bands |= {band + 1 for band in self._bands}

    def promising(self, totals: Sequence[int], highest: int) -> list[int]:
        """Leaves out most of the totals that no row has the remainder to complete."""
        step, width, bands = self._step, self._width, self._bands
        return [total for total in totals if (highest - total) % step // width in bands]

    def complete(
        self, shares: list[int], lowest: int, highest: int, most_regret: int
    ) -> Iterator[tuple[int, ...]]:
        """The shares, with each way for the table's families to add from `lowest` to `highest`."""
        wanted, (totals, regrets) = highest % self._step, self._totals[self._last]
        start = bisect_left(self._remainders, wanted - (highest - lowest))
        rows = self._rows[start : bisect_right(self._remainders, wanted)]
        self._effort.spend(4 + 2 * len(rows))
        for row in rows:
            place = bisect_right(totals, highest - self._sums[row]) - 1
            if place < 0 or self._sums[row] + totals[place] < lowest:
                continue
            shares[self._last], regret, digits = totals[place], regrets[place], row
            for number in self._tabled:
                digits, place = divmod(digits, len(self._totals[number].values))
                shares[number] = self._totals[number].values[place]
                regret += self._totals[number].regrets[place]
            if regret <= most_regret:
                yield tuple(shares)
