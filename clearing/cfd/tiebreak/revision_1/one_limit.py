"""The search for when the only limit is on the value itself, as when only the final year's budget binds.

The bids are dealt into three lists of sums. The third holds one technology, so its sums are all multiples
of one step. Two sums from the others can then come close to the limit only if their remainders by that
step do, which finds the few pairs worth trying without looking at the rest.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, zip_longest
from math import gcd

from clearing.cfd.tiebreak.effort import Effort, SearchLimitReached
from clearing.cfd.tiebreak.items import Item
from clearing.cfd.tiebreak.revision_1.blocks import subset_totals

# Where combinations abound, this many bids are usually enough to meet the limit exactly.
_SAMPLE_SIZES = (24, 30, 36)
_MOST_SUMS = 1 << 21
_SUMS_PER_STEP = 3


def by_rate(items: Sequence[Item], room: int) -> list[list[int]]:
    """The values that could count, grouped by value for each kW. The largest group is first."""
    groups: dict[Fraction, list[int]] = {}
    for item in items:
        if 0 < item.value <= room:
            groups.setdefault(Fraction(item.value, item.capacity_kw), []).append(item.value)
    return sorted(map(sorted, groups.values()), key=len, reverse=True)


def closest_sum(groups: list[list[int]], room: int, floor: int, effort: Effort) -> int:
    """The largest sum above the floor and within the room, or else the floor."""
    step = gcd(*chain(*groups))
    groups = [[value // step for value in group] for group in groups]
    ceiling = room // step
    best = max(floor // step, _largest_first(chain(*groups), ceiling))
    others_count = sum(map(len, groups[1:]))
    for size in _SAMPLE_SIZES:
        if best < ceiling and size + 4 <= others_count:
            sample, taken = _sample(groups, size, ceiling)
            best = taken + _meet(sample, ceiling - taken, best - taken, effort)
    # A sample's answer stands only if it meets the ceiling, which nothing can beat.
    if best < ceiling:
        best = _meet(groups, ceiling, best, effort)
    return max(floor, best * step)


def _sample(groups: list[list[int]], size: int, room: int) -> tuple[list[list[int]], int]:
    """The smallest bids of each group, and a sum of the rest that leaves about half of them to be chosen."""
    places = ([(number, value) for value in group] for number, group in enumerate(groups) if number)
    in_turn = [place for row in zip_longest(*places) for place in row if place]
    sample = [groups[0], *([] for _ in groups[1:])]
    for number, value in in_turn[:size]:
        sample[number].append(value)
    taken = _largest_first((value for _, value in in_turn[size:]), room - sum(chain(*sample)) // 2)
    return [group for group in sample if group], taken


def _largest_first(values: Iterable[int], room: int) -> int:
    taken = 0
    for value in sorted(values, reverse=True):
        if taken + value <= room:
            taken += value
    return taken


def _meet(groups: list[list[int]], room: int, floor: int, effort: Effort) -> int:
    total = sum(chain(*groups))
    if total <= room:
        return max(floor, total)
    step, thirds = gcd(*groups[0]), subset_totals(groups[0], min(room, sum(groups[0])), effort)
    firsts, seconds = _two_lists(groups[1:], room, total - floor, effort)
    effort.spend(len(firsts) + len(seconds))
    firsts.sort(key=step.__rmod__)  # This mixes large and small, so that the gap narrows early.
    seconds.sort(key=step.__rmod__)
    remainders = [second % step for second in seconds]
    gap = room - floor
    for first in firsts:
        left = room - first
        start = place = bisect_right(remainders, left % step) - 1
        # Down and round from here, the remainder rises. No sum can leave a gap smaller than its remainder.
        while place > start - len(seconds) and (rest := left - seconds[place]) % step < gap:
            if rest >= 0:
                gap = min(gap, rest - thirds[bisect_right(thirds, rest) - 1])
            place -= 1
        if place < start:
            effort.spend(start - place)
            if not gap:
                break
    return room - gap


def _two_lists(groups: list[list[int]], room: int, most_left_out: int, effort: Effort) -> list[list[int]]:
    """The sums that each of two sets of bids can make, less those that are too large or too small."""
    sums, totals = [[0], [0]], [0, 0]
    for side, group in enumerate(groups[:2]):
        totals[side] = sum(group)
        made = subset_totals(group, min(room, totals[side]), effort)
        sums[side] = made[bisect_right(made, totals[side] - most_left_out) :]
    for value in sorted(chain(*groups[2:]), reverse=True):
        side = len(sums[1]) < len(sums[0])
        totals[side] += value
        effort.spend(2 * len(sums[side]) // _SUMS_PER_STEP)
        with_it = [each + value for each in sums[side][: bisect_right(sums[side], room - value)]]
        without_it = sums[side][bisect_right(sums[side], totals[side] - most_left_out) :]
        sums[side] = list(dict.fromkeys(sorted(without_it + with_it)))
        if len(sums[side]) > _MOST_SUMS:
            raise SearchLimitReached
    return sums
