"""What the published results of every auction type are made of."""

from collections import Counter
from collections.abc import Iterable

from clearing.documents import record
from clearing.exact import Kilowatts
from clearing.refusal import Refusal
from clock.life_cycle import AuctionState

POOLED = "All others"


@record
class Named:
    id: str
    name: str
    mock: bool


@record
class Group:
    name: str
    capacity_kw: Kilowatts
    # Not in provisional results: a count that equals the entrants' would tell of every one of them.
    awards: int | None


def grouped(awards: Iterable[tuple[str, int]], *, by_size: bool = True) -> tuple[Group, ...]:
    sums_kw: Counter[str] = Counter()
    counts: Counter[str] = Counter()
    for name, capacity_kw in awards:
        sums_kw[name] += capacity_kw
        counts[name] += 1
    # Shorter names first puts "3 years" before "15 years".
    order = sorted(sums_kw, key=lambda name: (name == POOLED, -sums_kw[name] if by_size else len(name), name))
    return tuple(Group(name, sums_kw[name], counts[name]) for name in order)


def not_published(state: AuctionState, rule: str) -> Refusal:
    cause = "The auction was cancelled" if state.status == "cancelled" else "No results have been released"
    return Refusal("no_results", f"{cause}, so there is no results report.", rule, kind="conflict")
