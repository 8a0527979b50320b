"""One CMU's year: Schedule 1's paragraphs, applied to each obligation that it holds."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import prod
from typing import NamedTuple

from clearing.capacity.agreement_terms import WHOLE_BP
from settlement.basis import Basis
from settlement.obligations import CommittedCmu, Holding, Terms
from settlement.periods import Span, month_span, year_span
from settlement.phrases import Label, Phrase, on_days, phrase
from settlement.quantities import Exact
from settlement.revisions import TRANSFER_KEEPS_ITS_RATE, TRANSFER_KEEPS_WHOLE_CAPS
from settlement.schedule_1 import paragraph_3_capacity_payments as payments
from settlement.schedule_1 import paragraph_5_period_penalty as period_penalty
from settlement.schedule_1 import paragraph_6_monthly_penalty as monthly_penalty
from settlement.schedule_1.paragraph_1_interpretation import Delivery, Obligation
from settlement.transferred_caps import TransferredCaps
from settlement.working import Inputs, Working, paragraph, total

WITHHOLDING_RULES = "Rules 8.3.3 to 8.3.5 and 13.3.12"


class CmuMonth(NamedTuple):
    cmu: CommittedCmu
    payment: Working
    withheld: Working | None
    penalty: Working | None


class Account:
    def __init__(self, cmu: CommittedCmu, basis: Basis) -> None:
        self.cmu, self._basis = cmu, basis
        self._annual = [
            (each, payments.annual_payment(self._subject(each), each.capacity_kw, basis.price(each.terms)))
            for each in cmu.holdings
        ]

    def _subject(self, holding: Holding) -> Label:
        subject: Label = holding.cmu_id
        if side := holding.transfer:
            code = "transferred_out" if side.outgoing else "transferred_in"
            subject = phrase(
                code, cmu_id=subject, transfer_id=side.transfer_id, other_cmu_id=side.other_cmu_id
            )
        if holding.unbuilt:
            subject = phrase("unbuilt", cmu_id=subject)
        return subject if holding.span == year_span(self._basis.year) else on_days(subject, holding.span)

    def _whole(self, name: Phrase, parts: Sequence[Working], source: str) -> Working:
        """A CMU's amount bears the CMU's name, also where it has only one part."""
        cmu_id = self.cmu.cmu_id
        if len(parts) == 1 and parts[0].subject == cmu_id:
            return parts[0]
        return total(phrase("all_obligations", amount=name), cmu_id, parts, paragraph(source))

    @property
    def own_price(self) -> Exact | None:
        return next((self._basis.price(h.terms).value for h in self.cmu.holdings if not h.transfer), None)

    @property
    def annual_payment(self) -> Exact:
        return sum(acp.value * self._basis.share_of_year(holding.span) for holding, acp in self._annual)

    @cached_property
    def _transferred(self) -> dict[str, TransferredCaps]:
        """By agreement, for each that this CMU has given or taken some of."""
        if not TRANSFER_KEEPS_WHOLE_CAPS.is_in(self._basis.revision):
            return {}
        holdings = self.cmu.holdings
        return {
            key: TransferredCaps([each for each in holdings if each.agreement == key], self._basis)
            for key in sorted({each.agreement for each in holdings if each.transfer})
        }

    @cached_property
    def _own_annual_caps(self) -> list[Working]:
        return [
            monthly_penalty.annual_cap(
                acp, holding.terms.annual_cap_bp, self._basis.share_of_year(holding.span)
            )
            for holding, acp in self._annual
            if holding.agreement not in self._transferred
        ]

    def _caps(self, month: str, parts: Sequence[tuple[Holding, Working]]) -> tuple[Working, Working]:
        """MPC and APC. `parts` are the month's payments."""
        monthly = [
            monthly_penalty.monthly_cap(mcp, holding.terms.monthly_cap_bp)
            for holding, mcp in parts
            if holding.agreement not in self._transferred
        ]
        annual = list(self._own_annual_caps)
        for each in self._transferred.values():
            monthly += each.monthly(month)
            annual += each.annual(month)
        return (
            self._whole(monthly_penalty.MONTHLY_CAP, monthly, "6(4)"),
            self._whole(monthly_penalty.ANNUAL_CAP, annual, "6(6)"),
        )

    def month(self, month: str, deliveries: Sequence[Delivery], charged_gbp: Exact) -> CmuMonth | None:
        """`charged_gbp` is what the year's other months have charged. None if the CMU held nothing."""
        span, factor = month_span(month), self._basis.factors[month]
        parts = [
            (holding, payments.monthly_payment(acp, factor, month, holding.span))
            for holding, acp in self._annual
            if holding.span.within(span).days
        ]
        if not parts:
            return None
        payment = self._whole(payments.MONTHLY_PAYMENT, [mcp for _, mcp in parts], "3(3)")
        penalty = None
        if deliveries:
            rated = self.rated(deliveries)
            penalty = monthly_penalty.monthly_penalty(
                self.cmu.cmu_id, rated, list(self._short(rated)), *self._caps(month, parts), charged_gbp
            )
        return CmuMonth(self.cmu, payment, self._withheld(span, factor), penalty)

    def rated(self, deliveries: Iterable[Delivery]) -> period_penalty.Rated:
        """Consecutive deliveries that share a penalty rate."""
        rates: dict[Exact, Working] = {}
        groups: list[tuple[Working, list[Delivery]]] = []
        for (day, held), group in groupby(deliveries, lambda delivery: (delivery.day, delivery.held)):
            price = self._price_of(held, day)
            rate = rates.setdefault(price.value, self._basis.penalty_rate(price))
            if not groups or groups[-1][0] is not rate:
                groups.append((rate, []))
            groups[-1][1].extend(group)
        return groups

    def _short(self, rated: period_penalty.Rated) -> Iterator[tuple[Working, Sequence[Delivery]]]:
        if not (self._transferred and TRANSFER_KEEPS_ITS_RATE.is_in(self._basis.revision)):
            yield from rated
            return
        for rate, group in rated:
            for delivery in group:
                found = rate
                if 0 < delivery.output_wh < delivery.alfco_wh and delivery.held.capacity_kw:
                    price = period_penalty.shortfall_price(delivery, self._taken_first(delivery.held))
                    found = max(rate, period_penalty.penalty_rate(price), key=lambda each: each.value)
                yield found, [delivery]

    def _taken_first(self, held: Obligation) -> list[tuple[Working, int]]:
        """Each agreement's price and kW: those taken by transfer, from the dearest down, and then its own."""
        own = {each.agreement for each in held.holdings if not each.transfer}
        held_kw = Counter[tuple[bool, Terms]]()
        for each in held.holdings:
            held_kw[each.agreement in own, each.terms] += each.capacity_kw
        in_order = sorted(held_kw, key=lambda key: (key[0], -self._basis.price(key[1]).value))
        return [(self._basis.price(terms), held_kw[is_own, terms]) for is_own, terms in in_order]

    def _price_of(self, held: Obligation, day: date) -> Working:
        # A CMU that has transferred everything is paid for over-delivery at the price of what it gave.
        priced = [each for each in held.holdings if held.capacity_kw or each.capacity_kw > 0]
        if len(terms := {holding.terms for holding in priced}) == 1:
            return self._basis.price(terms.pop())
        subject = phrase("cmu_on_day", cmu_id=self.cmu.cmu_id, day=day)
        annual = [acp for holding, acp in self._annual if holding in priced]
        return period_penalty.blended_price(subject, annual, sum(each.capacity_kw for each in priced))

    def _withheld(self, month: Span, factor: Working) -> Working | None:
        """Suspended or scaled-down payments. The penalty caps take no notice (Rule 13.3.12(a)(v))."""
        if not any(each.span.within(month).days for each in self.cmu.withholdings):
            return None
        parts = []
        for (acp, payable), run in groupby(month.each_day(), self._payable_on):
            days = list(run)
            if acp and payable != 1:
                inputs: Inputs = {
                    "ACP": acp,
                    "WF": factor,
                    Phrase("days"): len(days),
                    "DP": month.days,
                    Phrase("payable"): payable,
                }
                value = acp * factor.value * Fraction(len(days), month.days) * (1 - payable)
                subject = on_days(self.cmu.cmu_id, Span(days[0], days[-1]))
                formula = Phrase("withheld")
                parts.append(
                    Working(Phrase("withheld"), subject, value, "£", formula, inputs, WITHHOLDING_RULES)
                )
        return total(Phrase("withheld_in_month"), self.cmu.cmu_id, parts, WITHHOLDING_RULES)

    def _payable_on(self, day: date) -> tuple[Exact, Exact]:
        """The annual payment for what is held that day, and the part of it that is payable."""
        acp = sum(acp.value for holding, acp in self._annual if holding.span.holds(day))
        withholdings = (each for each in self.cmu.withholdings if each.span.holds(day))
        return acp, prod(Fraction(each.payable_bp, WHOLE_BP) for each in withholdings)
