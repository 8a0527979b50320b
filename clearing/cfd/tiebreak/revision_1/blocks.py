"""Bids that differ only in size are searched as one block, by the totals that their subsets can make.

Sixty bids have 2**60 subsets, but only as many totals as there are steps of 0.01 MW in their sum.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from math import gcd, prod
from typing import NamedTuple

from clearing.cfd.tiebreak.effort import Effort, SearchLimitReached
from clearing.cfd.tiebreak.items import Item

# Shifting this many bits, or listing this many totals, takes about as long as one step of the search.
BITS_PER_STEP = 16_384
_TOTALS_PER_STEP = 16
# These bound the memory, as the steps bound the time.
_MOST_TOTALS = 1 << 22
_MOST_MERGED_TOTALS = 1 << 20
_MOST_BLOCKS = 500  # Each is one level of recursion in the search.
_PIECE_LENGTH = 3
_DIGITS_TO_FLAGS = bytes.maketrans(b"01", b"\0\1")


class Block(NamedTuple):
    """Its items are whole multiples, `sizes`, of one value and one set of loads."""

    value: int
    loads: tuple[int, ...]
    sizes: list[int]
    # Rising from zero, and none beyond what the limits allow.
    totals: list[int]
    value_per_kw: Fraction


def make_blocks(items: Sequence[Item], rooms: Sequence[int], effort: Effort) -> list[Block]:
    """In the order in which to search them. The last is looked up and not searched."""
    groups: dict[tuple[int, tuple[int, ...], int, int], list[int]] = {}
    for value, loads, capacity_kw in items:
        size, common = gcd(value, *loads), gcd(value, capacity_kw)
        key = value // size, tuple(load // size for load in loads), value // common, capacity_kw // common
        groups.setdefault(key, []).append(size)
    blocks = []
    alike = Counter(key[:2] for key in groups)
    for (value, loads, *rate), group in groups.items():
        allowed = [room // load for room, load in zip(rooms, loads, strict=True) if load]
        # Where nearly every subset has its own total, small blocks lose nothing and can be folded evenly.
        in_pieces = alike[value, loads] > 2 and 1 << len(group) < sum(group) // gcd(*group)
        length = _PIECE_LENGTH if in_pieces else len(group)
        for sizes in (group[start : start + length] for start in range(0, len(group), length)):
            totals = subset_totals(sizes, min([sum(sizes), *allowed]), effort)
            blocks.append(Block(value, loads, sizes, totals, Fraction(*rate)))
        if len(blocks) > _MOST_BLOCKS or sum(len(block.totals) for block in blocks) > 2 * _MOST_TOTALS:
            raise SearchLimitReached
    return _meet_in_the_middle(_in_search_order(blocks, rooms), effort)


def subset_totals(sizes: list[int], most: int, effort: Effort) -> list[int]:
    step = gcd(*sizes)
    span = most // step + 1
    if span > min(_MOST_TOTALS, _TOTALS_PER_STEP << len(sizes)):
        totals = [0]
        for size in sizes:
            totals = _sums(totals, [0, size], most, effort)
        return totals
    effort.spend(len(sizes) * span // BITS_PER_STEP + span // _TOTALS_PER_STEP)
    reachable, mask = 1, (1 << span) - 1
    for size in sizes:
        reachable |= (reachable << size // step) & mask
    flags = f"{reachable:b}"[::-1].encode().translate(_DIGITS_TO_FLAGS)
    return list(compress(range(0, most + 1, step), flags))


def _sums(firsts: list[int], seconds: list[int], most: int, effort: Effort) -> list[int]:
    if len(firsts) * len(seconds) > _MOST_TOTALS:
        raise SearchLimitReached
    effort.spend(len(firsts) * len(seconds))
    sums = sorted(first + second for second in seconds for first in firsts)
    return list(dict.fromkeys(sums[: bisect_right(sums, most)]))


def _in_search_order(blocks: list[Block], rooms: Sequence[int]) -> list[Block]:
    """Best value for the room first. The order changes how long the search takes, and never its answer."""
    bids_at_rate: dict[Fraction, int] = {}
    for block in blocks:
        bids_at_rate[block.value_per_kw] = bids_at_rate.get(block.value_per_kw, 0) + len(block.sizes)
    # Where the value is itself limited, the commonest technology goes last: its sums are easy to bound.
    value_is_limited = any(all(block.loads[j] == block.value for block in blocks) for j in range(len(rooms)))

    def rank(block: Block) -> tuple[int, Fraction | int, Fraction, int]:
        shares = (Fraction(load, room + 1) for load, room in zip(block.loads, rooms, strict=True))
        cost = sum(shares, Fraction(0)) / block.value
        if value_is_limited:
            return bids_at_rate[block.value_per_kw], block.value_per_kw, cost, len(block.totals)
        return 0, 0, cost, len(block.totals)

    return sorted(blocks, key=rank)


def _meet_in_the_middle(blocks: list[Block], effort: Effort) -> list[Block]:
    """Folds like blocks into the last one, for as long as that costs less than searching them would."""
    while len(blocks) > 2:
        last = blocks[-1]
        searched = prod(len(block.totals) for block in blocks[:-1])
        most_totals = min(_MOST_MERGED_TOTALS, 4 * searched) // len(last.totals)
        alike = [block for block in blocks[:-1] if block[:2] == last[:2] and len(block.totals) <= most_totals]
        if not alike:
            break
        other = max(alike, key=lambda block: len(block.totals))
        totals = _sums(last.totals, other.totals, last.totals[-1] + other.totals[-1], effort)
        merged = last._replace(sizes=last.sizes + other.sizes, totals=totals)
        blocks = [*(block for block in blocks[:-1] if block is not other), merged]
    return blocks
