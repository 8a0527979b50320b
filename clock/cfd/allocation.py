"""The round's applications as the allocation rules take them (Rules 9, 13.2 and 23)."""

from collections.abc import Iterator
from dataclasses import replace

from clearing.cfd.allocate import allocate
from clearing.cfd.application import Application, Status
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.result import PotNeed
from clearing.cfd.rule_09_need_for_auction import assess_need
from clearing.refusal import Refusal
from clock.cfd import events
from clock.cfd.state import CfdRound
from clock.joint_lottery import LotteryAwaited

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


def allocation(state: CfdRound) -> events.Allocated | events.AllocationStopped | LotteryAwaited:
    may_wait = state.lottery.lacks_secret and not state.is_final
    try:
        result = allocate(state.notice, entrants(state), state.lottery_seed, state.rules.revision)
    except Refusal as refusal:  # The window must close even so. No result is better than an inexact one.
        return LotteryAwaited() if may_wait else events.AllocationStopped(refusal.code, refusal.detail)
    return LotteryAwaited() if may_wait and result.lottery_decided else events.Allocated(result)
