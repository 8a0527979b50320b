"""Paragraph 8: a CMU's amount is shared between its providers by days."""

from collections import Counter
from datetime import date
from fractions import Fraction

from settlement.obligations import CommittedCmu
from settlement.periods import DAY, Span
from settlement.phrases import Phrase, phrase
from settlement.quantities import pence, share_out
from settlement.working import Inputs, Working, paragraph


def days_registered(cmu: CommittedCmu, period: Span) -> dict[str, int]:
    changes = [since for _, since in cmu.providers[1:]]
    spans = map(Span, [date.min, *changes], [*(since - DAY for since in changes), date.max])
    days: Counter[str] = Counter()
    for (provider, _), span in zip(cmu.providers, spans, strict=True):
        days[provider] += span.within(period).days
    return dict(+days)


def apportion(amount: Working, cmu: CommittedCmu, period: Span) -> dict[str, Working]:
    """Each provider's share in whole pence. The shares add up to the amount as it is stated."""
    days, whole = days_registered(cmu, period), amount.stated()
    if len(days) == 1:
        return dict.fromkeys(days, whole)
    name = phrase("share", amount=amount.name)
    shares = {}
    for provider, share_pence in zip(days, share_out(pence(whole.value), [*days.values()]), strict=True):
        inputs: Inputs = {"AC": whole, "DPcx": days[provider], "DP": period.days}
        value = Fraction(share_pence, 100)
        shares[provider] = Working(name, cmu.cmu_id, value, "£", Phrase("share"), inputs, paragraph("8(3)"))
    return shares
