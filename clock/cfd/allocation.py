"""The round's applications as the allocation rules take them (Rules 9, 13.2 and 23)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, Self

from clearing.cfd.allocate import allocate
from clearing.cfd.application import Application, Status
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.result import PotNeed
from clearing.cfd.rule_09_need_for_auction import assess_need
from clearing.cfd.tiebreak.effort import SearchLimit
from clearing.refusal import Refusal
from clock.cfd import events
from clock.cfd.state import CfdRound
from clock.joint_lottery import LotteryAwaited

Found = events.Allocated | events.AllocationStopped

# By an application's standing, and whether it had qualified at the last valuation. The rest take no part.
_STATUS: dict[tuple[events.ApplicationStanding, bool], Status] = {
    ("qualified", True): "qualifying",
    ("qualified", False): "qualified_late",
    ("withdrawn", True): "withdrawn",
    ("under_appeal", False): "pending",
}


def entrants(state: CfdRound) -> Iterator[Application]:
    for case in state.in_order():
        if status := _STATUS.get((case.standing, case.application.id in state.valued)):
            yield replace(case.application, status=status)


def needs_now(state: CfdRound, notice: BudgetNotice) -> tuple[PotNeed, ...]:
    qualified = frozenset(key for key, case in state.cases.items() if case.standing == "qualified")
    return assess_need(notice, entrants(replace(state, valued=qualified)))


class Search(NamedTuple):
    """All that an allocation rests on."""

    notice: BudgetNotice
    applications: tuple[Application, ...]
    lottery_seed: str
    revision: int
    limit_multiple: int

    @classmethod
    def of(cls, state: CfdRound) -> Self:
        applications = tuple(entrants(state))
        return cls(state.notice, applications, state.lottery_seed, state.rules.revision, state.limit_multiple)

    def run(self, on_steps: Callable[[int], None] | None = None) -> Found:
        limit = SearchLimit(self.limit_multiple, on_steps)
        try:
            result = allocate(self.notice, self.applications, self.lottery_seed, self.revision, limit)
        except Refusal as refusal:  # The window must close even so. No result is better than an inexact one.
            return events.AllocationStopped(refusal.code, refusal.detail)
        return events.Allocated(result)


def allocation(state: CfdRound) -> Found | LotteryAwaited:
    found = Search.of(state).run()
    turns_on_seed = isinstance(found, events.AllocationStopped) or found.result.lottery_decided
    return LotteryAwaited() if turns_on_seed and state.lottery.lacks_secret and not state.is_final else found
