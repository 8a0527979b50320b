"""Paragraph 4: a provider's payment for a month, over all of its CMUs."""

from collections.abc import Iterable

from settlement.phrases import Phrase
from settlement.working import Working, paragraph, total


def provider_payment(provider: str, shares: Iterable[Working]) -> Working:
    """`shares` are (a) whole monthly payments and (b) the provider's proportions of others, as stated."""
    return total(Phrase("total_payment"), provider, shares, paragraph("4(2)"))
