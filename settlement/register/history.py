"""An agreement's history: its own entries, with those of its CMU and of that CMU's transfers."""

from collections.abc import Iterable
from itertools import pairwise

from settlement.register.books import RecordVersion
from settlement.register.entries import Agreement, Transfer, Unit
from settlement.register.state import Register
from settlement.register.view_records import AgreementHistoryLine


def history(
    register: Register, agreement: Agreement, of_unit: Iterable[RecordVersion[Unit]]
) -> tuple[AgreementHistoryLine, ...]:
    """`of_unit` are the versions of its CMU that the reader may know."""
    lines = [
        AgreementHistoryLine(each.at, each.what, each.rule, each.reason)
        for versions in (register.agreements.entries[agreement.id], of_unit)
        for each in versions
    ]
    lines += [
        AgreementHistoryLine(each.at, f"Transfer {each.value.id}: {each.what}", each.rule, each.reason)
        for versions in register.transfers.entries.values()
        for each in versions
        if _touches(each.value, agreement)
    ]
    # A whole transfer is entered for both the agreement and its CMU.
    unique = {(line.at, line.what): line for line in sorted(lines, key=lambda line: line.at)}
    return tuple(unique.values())


def before_reduction(register: Register, agreement: Agreement) -> Agreement:
    """As it last stood before Rule 6.8.3 or 8.3.7 cut its term or volume."""
    for before, after in pairwise(register.agreements.entries[agreement.id]):
        is_shortened = after.rule.startswith("Rule 8.3.7") and after.value.years < before.value.years
        if is_shortened or after.value.fell_back:
            return before.value
    return agreement


def _touches(transfer: Transfer, agreement: Agreement) -> bool:
    sides = transfer.from_cmu_id, transfer.to_cmu_id
    return agreement.cmu_id in sides and transfer.first_day <= agreement.term.last
