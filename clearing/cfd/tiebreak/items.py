"""A tied bid as the search sees it."""

from collections.abc import Sequence
from operator import le
from typing import NamedTuple

from clearing.cfd.prices import PriceKey


class Candidate(NamedTuple):
    loads: tuple[int, ...]
    capacity_kw: int
    # The clearing prices that it would lift, and so what earlier winners cost (Rule 17.4(b) and (d)).
    lifts: tuple[PriceKey, ...]


class Item(NamedTuple):
    value: int
    # What it takes from each limit.
    loads: tuple[int, ...]
    capacity_kw: int


def fits(loads: Sequence[int], rooms: Sequence[int]) -> bool:
    return all(map(le, loads, rooms))


def total_loads(items: Sequence[Item], limit_count: int) -> list[int]:
    return [sum(item.loads[j] for item in items) for j in range(limit_count)]
