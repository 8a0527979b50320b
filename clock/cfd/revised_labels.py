"""What a revised budget may do with labels, once applications have closed."""

from collections.abc import Iterator

from bidding.cfd.label_checks import overlap_refusals, unknown_label
from clearing.cfd.budget_notice import BudgetNotice
from clearing.refusal import Fault
from clock.cfd.applications import OUT_OF_THE_ROUND
from clock.cfd.state import CfdRound


def revised_label_faults(state: CfdRound, revised: BudgetNotice) -> Iterator[Fault]:
    """It may drop a label's limit. It cannot bring in a label, because nobody could have claimed that."""
    for index, pot in enumerate(revised.pots):
        where = f"pots[{index}]" if revised.has_pots else "overall_budget"
        for limit in pot.limits:
            technologies = limit.technologies or pot.technologies
            offered = sorted({label for each in technologies for label in state.labels_offered[each]})
            if limit.label and limit.label not in offered:
                refusal = unknown_label(limit.label, ", ".join(technologies), offered)
                yield Fault(where, refusal.code, f"{limit.id}: {refusal.detail}")
    # A refused application can still come back, if its deadline is extended after a delay.
    for case in state.in_order():
        if case.standing not in OUT_OF_THE_ROUND:
            for each in overlap_refusals(revised, case.application):
                where = "pots" if revised.has_pots else "overall_budget"
                yield Fault(where, each.code, f"{case.application.id}: {each.detail}", each.rule)
