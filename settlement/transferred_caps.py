"""The penalty caps of an agreement that a CMU has given or taken in a transfer (Rule 9.4.1).

A cap that moved by days would let a transfer for the day of a stress event cancel the penalty. So the CMU
has the agreement's caps for the whole month and year, in the greatest share that it held in a stress period.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from settlement.basis import Basis
from settlement.obligations import Holding
from settlement.periods import Span, month_span, year_span
from settlement.phrases import on_days, phrase
from settlement.schedule_1 import paragraph_3_capacity_payments as payments
from settlement.schedule_1 import paragraph_6_monthly_penalty as penalty
from settlement.working import Working, only_or_total, paragraph


class TransferredCaps:
    def __init__(self, holdings: Sequence[Holding], basis: Basis) -> None:
        """`holdings` are all that one CMU has of one agreement."""
        self._holdings, self._basis, self._first = holdings, basis, holdings[0]

    def monthly(self, month: str) -> list[Working]:
        def cap(acp: Working, span: Span) -> Working:
            mcp = payments.monthly_payment(acp, self._basis.factors[month], month, span)
            return penalty.monthly_cap(mcp, self._first.terms.monthly_cap_bp)

        return self._share(cap, month_span(month), month_span(month))

    def annual(self, month: str) -> list[Working]:
        """It goes by the periods up to that month's end, so that no later event changes a statement."""

        def cap(acp: Working, span: Span) -> Working:
            return penalty.annual_cap(acp, self._first.terms.annual_cap_bp, self._basis.share_of_year(span))

        year = year_span(self._basis.year)
        return self._share(cap, year, Span(year.first, month_span(month).last))

    def _share(self, cap: Callable[[Working, Span], Working], capped: Span, stressed: Span) -> list[Working]:
        held_kw, whole_kw = max(self._held(stressed), key=lambda pair: Fraction(*pair), default=(0, 0))
        if not held_kw:
            return []
        first = self._first
        whole = phrase("whole_agreement", agreement=first.agreement)
        parts = []
        for span, capacity_kw in first.whole:
            if span.within(capped).days:
                subject = whole if span == year_span(self._basis.year) else on_days(whole, span)
                acp = payments.annual_payment(subject, capacity_kw, self._basis.price(first.terms))
                parts.append(cap(acp, span))
        whole_cap = only_or_total(parts[0].name, whole, parts, paragraph("6(6)"))
        subject = phrase("share_of_agreement", cmu_id=first.cmu_id, agreement=first.agreement)
        return [penalty.share_of_cap(whole_cap, subject, held_kw, whole_kw)]

    def _held(self, span: Span) -> Iterator[tuple[int, int]]:
        """What the CMU held in each stress period, and the agreement's volume then."""
        for period in self._basis.binding:
            if span.holds(period.date):
                held_kw = sum(each.capacity_kw for each in self._holdings if each.binds_in(period))
                yield from ((held_kw, kw) for step, kw in self._first.whole if step.holds(period.date))
