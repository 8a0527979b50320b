"""Bids with one value for each kW, as those of one technology have, are a family.

Forty such bids have 2**40 subsets, but only as many totals as there are steps of 0.01 MW in their sum.
"""

from collections.abc import Container, Sequence
from fractions import Fraction
from itertools import compress
from math import gcd
from typing import NamedTuple

from clearing.cfd.tiebreak.effort import Effort, SearchLimitReached
from clearing.cfd.tiebreak.items import Item

# The totals of this many bids are listed one by one, and those of more as bits.
_FEW = 9
_SMALLEST_FAMILY = 3
# These bound the memory. A family with more totals is searched in small pieces, which is slower.
_MOST_TOTALS = 1 << 22
_MOST_FAMILIES = 64
_MOST_BIT_LISTS = 128
_BITS_PER_STEP = 16_384
_TOTALS_PER_STEP = 16
_DIGITS_PER_STEP = 256
_DIGITS_TO_FLAGS = bytes.maketrans(b"01", b"\0\1")


class Totals(NamedTuple):
    # They rise.
    values: list[int]
    # For each, the least regret with which it can be made.
    regrets: bytes


def families_of(items: Sequence[Item], effort: Effort) -> list[list[int]]:
    """The places of the items that have any value, by family."""
    by_rate: dict[Fraction, list[int]] = {}
    for place, item in enumerate(items):
        if item.value:
            by_rate.setdefault(Fraction(item.value, item.capacity_kw), []).append(place)
    families: list[list[int]] = []
    others: list[int] = []
    totals_left = _MOST_TOTALS * effort.memory_multiple
    for family in sorted(by_rate.values(), key=len, reverse=True):
        span = _span([items[place].value for place in family]) if len(family) > _FEW else 0
        if span > totals_left or (families and len(family) < _SMALLEST_FAMILY):
            others += family
        else:
            families.append(family)
            totals_left -= span
    families += [others[start : start + _FEW] for start in range(0, len(others), _FEW)]
    if len(families) > _MOST_FAMILIES * effort.memory_multiple:
        raise SearchLimitReached
    return families


def most_totals(values: Sequence[int]) -> int:
    return min(1 << len(values), _span(values))


def _span(values: Sequence[int]) -> int:
    return sum(values) // (gcd(*values) or 1) + 1


def totals_within(values: Sequence[int], regrets: Sequence[int], most_regret: int, effort: Effort) -> Totals:
    """A regret above zero is for leaving that value out, and one below zero is for taking it."""
    choices = [(v, max(0, regret), max(0, -regret)) for v, regret in zip(values, regrets, strict=True)]
    forced = sum(value for value, leaving, _ in choices if leaving > most_regret)
    choices = [choice for choice in choices if max(choice[1:]) <= most_regret]
    by_method = _totals_one_by_one if len(choices) <= _FEW else _totals_as_bits
    return by_method(forced, choices, min(most_regret, sum(max(choice[1:]) for choice in choices)), effort)


def _totals_one_by_one(
    forced: int, choices: list[tuple[int, int, int]], most_regret: int, effort: Effort
) -> Totals:
    least = {forced: 0}
    for value, leaving, taking in choices:
        effort.spend(1 + len(least) // 2)
        before = least.items()
        least = {total: regret + leaving for total, regret in before if regret + leaving <= most_regret}
        for total, regret in before:
            if regret + taking < least.get(total + value, most_regret + 1):
                least[total + value] = regret + taking
    totals = sorted(least)
    return Totals(totals, bytes(map(least.__getitem__, totals)))


def _totals_as_bits(
    forced: int, choices: list[tuple[int, int, int]], most_regret: int, effort: Effort
) -> Totals:
    values = [value for value, _, _ in choices]
    step, span = gcd(*values), _span(values)
    # For each regret, the totals that can be made with no more than that.
    within = [1] * (most_regret + 1)
    for value, leaving, taking in sorted(choices):
        effort.spend(len(within) * (1 + within[-1].bit_length() // _BITS_PER_STEP))
        within = [
            (within[regret - leaving] if regret >= leaving else 0)
            | (within[regret - taking] << value // step if regret >= taking else 0)
            for regret in range(len(within))
        ]
    effort.spend(len(within) * span // _DIGITS_PER_STEP + span // _TOTALS_PER_STEP)
    # Each total has one byte, which counts the regrets that are too small for it.
    flags = (f"{within[-1] ^ bits:b}".encode().translate(_DIGITS_TO_FLAGS) for bits in within[:-1])
    regrets = sum(map(int.from_bytes, flags)).to_bytes(span, "little")
    made = f"{within[-1]:b}"[::-1].encode().translate(_DIGITS_TO_FLAGS)
    totals = range(forced, forced + span * step, step)
    return Totals(list(compress(totals, made)), bytes(compress(regrets, made)))


class _Multiples:
    def __init__(self, bits: int, step: int) -> None:
        self._bytes, self._step = bits.to_bytes(bits.bit_length() // 8 + 1, "little"), step

    def __contains__(self, total: object) -> bool:
        assert isinstance(total, int)
        count, remainder = divmod(total, self._step)
        place = count >> 3
        return not remainder and 0 <= place < len(self._bytes) and self._bytes[place] >> (count & 7) & 1 == 1


def totals_from_each(values: Sequence[int], effort: Effort) -> list[Container[int]]:
    """For each place, and for the end, the totals that the values from there on can make.

    Far from the end of a long list, it allows some totals that cannot be made.
    """
    listed = {0}
    made: list[Container[int]] = [listed]
    if len(values) <= _FEW:
        effort.spend(1 + (1 << len(values)) // 8)
        for value in reversed(values):
            made.append(listed := listed | {total + value for total in listed})
        return made[::-1]
    bits, step, most = 1, gcd(*values), 0
    for value in reversed(values):
        most += value
        if len(made) > _MOST_BIT_LISTS:
            made.append(range(0, most + 1, step))
        else:
            bits |= bits << value // step
            effort.spend(2 + 4 * bits.bit_length() // _BITS_PER_STEP)
            made.append(_Multiples(bits, step))
    return made[::-1]
