"""Which labels an application may carry. None may leave it under two limits, and so with two prices."""

from collections.abc import Sequence

from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.refusal import Refusal, quoted


def label_refusals(notice: BudgetNotice, application: Application) -> list[Refusal]:
    labels, technology = application.labels, application.technology
    if not labels:
        return []
    offered = notice.labels_for(technology)
    if unknown := next((label for label in labels if label not in offered), None):
        return [unknown_label(unknown, technology, offered)]
    if len(set(labels)) < len(labels):
        return [Refusal("invalid_value", "A label is listed twice. Give it once.")]
    return overlap_refusals(notice, application)


def unknown_label(label: str, subject: str, offered: Sequence[str]) -> Refusal:
    advice = f"Give {' or '.join(map(quoted, offered))}, or no label." if offered else "It has none."
    return Refusal("unknown_label", f"{quoted(label)} is not a label for {subject} in this round. {advice}")


def overlap_refusals(notice: BudgetNotice, application: Application) -> list[Refusal]:
    pot = notice.pot_of(application.technology)
    limits = pot.limits_over(application) if pot else []
    if len(limits) < 2:
        return []
    advice = (
        f"It would be under both {quoted(limits[0].id)} and {quoted(limits[1].id)}, and so have two prices."
        " An application can be under one minimum or maximum at most."
    )
    return [Refusal("application_in_two_limits", advice, notice.framework.cite("17.4(d)", "1.63"))]
