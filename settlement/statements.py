"""A provider's statement: for a month, or for the year's over-delivery."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Annotated

from pydantic import Field

from clearing.documents import record
from clearing.exact import Pence, SignedPence
from settlement.account import WITHHOLDING_RULES, CmuMonth
from settlement.obligations import CommittedCmu
from settlement.periods import month_span, year_span
from settlement.phrases import Label, Phrase
from settlement.quantities import pence
from settlement.schedule_1.paragraph_4_provider_payments import provider_payment
from settlement.schedule_1.paragraph_8_apportionment import apportion
from settlement.working import Figure, Working, figures, paragraph, total

# By whether anything is withheld, and whether there are penalties.
_NET_FORMULAS = {
    (False, False): Phrase("net_of_nothing"),
    (True, False): Phrase("net_of_withheld"),
    (False, True): Phrase("net_of_penalty"),
    (True, True): Phrase("net_of_both"),
}


@record
class Statement:
    provider: str
    # A month, or the delivery year for its over-delivery payments.
    period: str
    payment_pence: Annotated[Pence, Field(alias="payment_gbp")]
    withheld_pence: Annotated[Pence, Field(alias="withheld_gbp")]
    penalty_pence: Annotated[Pence, Field(alias="penalty_gbp")]
    over_delivery_pence: Annotated[Pence, Field(alias="over_delivery_gbp")]
    # Negative if the provider owes it.
    net_pence: Annotated[SignedPence, Field(alias="net_gbp")]
    figures: tuple[Figure, ...]


def monthly_statements(month: str, cmu_months: Iterable[CmuMonth], *, working: bool) -> list[Statement]:
    shares: dict[str, tuple[list[Working], ...]] = defaultdict(lambda: ([], [], []))
    for cmu, *amounts in cmu_months:
        for kind, amount in enumerate(amounts):
            for provider, share in apportion(amount, cmu, month_span(month)).items() if amount else ():
                shares[provider][kind].append(share)
    return [_monthly(provider, month, *shares[provider], working=working) for provider in sorted(shares)]


def _monthly(
    provider: str,
    month: str,
    payments: list[Working],
    withholdings: list[Working],
    penalties: list[Working],
    *,
    working: bool,
) -> Statement:
    payment = provider_payment(provider, payments)
    withheld = total(Phrase("total_withheld"), provider, withholdings, WITHHOLDING_RULES)
    penalty = total(Phrase("total_penalty"), provider, penalties, paragraph("6(1)"))
    inputs: dict[Label, Working] = {Phrase("payment"): payment}
    inputs |= {Phrase("withheld"): withheld} if withholdings else {}
    inputs |= {Phrase("penalty"): penalty} if penalties else {}
    value, source = payment.value - withheld.value - penalty.value, "Schedule 1, paragraphs 4 and 6"
    formula = _NET_FORMULAS[bool(withholdings), bool(penalties)]
    net = Working(Phrase("net_amount"), provider, value, "£", formula, inputs, source)
    paid, held_back, charged = (pence(each.value) for each in (payment, withheld, penalty))
    shown = figures([net]) if working else ()
    return Statement(provider, month, paid, held_back, charged, 0, pence(value), shown)


def over_delivery_statements(
    year: str, cmus: Mapping[str, CommittedCmu], payments: Mapping[str, Working], *, working: bool
) -> list[Statement]:
    shares = defaultdict(list)
    for cmu_id, payment in payments.items():
        for provider, share in apportion(payment, cmus[cmu_id], year_span(year)).items():
            shares[provider].append(share)
    statements = []
    for provider in sorted(shares):
        whole = total(Phrase("total_over_delivery"), provider, shares[provider], paragraph("7(1)"))
        amount_pence, shown = pence(whole.value), figures([whole]) if working else ()
        statements.append(Statement(provider, year, 0, 0, 0, amount_pence, amount_pence, shown))
    return statements
