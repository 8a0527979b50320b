"""Whether credit support is enough, and whether it may be released or drawn (Schedule 2, 2 to 6)."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal, NamedTuple

from clearing.exact import read_decimal
from settlement.periods import Span, london_day
from settlement.register.credit.records import CreditSupport, Instrument
from settlement.register.entries import Agreement, holder_on
from settlement.register.holdings import live_transfers
from settlement.register.state import Register

ReleaseGround = Literal["unsuccessful", "dsr_test_passed", "financial_commitment_met"]


class Drawing(NamedTuple):
    days: Span
    most_pence: int
    rule: str


def paragraph(number: str) -> str:
    return f"Rules Schedule 2, paragraph {number}"


def agreement_of(register: Register, support: CreditSupport) -> Agreement | None:
    return next(
        (
            each
            for each in register.agreements_of(support.cmu_id)
            if (each.terms.auction, each.terms.delivery_year) == (support.auction, support.delivery_year)
        ),
        None,
    )


def answerable(register: Register, support: CreditSupport, today: date) -> str:
    """The duty to maintain it goes with the agreement (Rule 9.4.3)."""
    agreement = agreement_of(register, support)
    return holder_on(agreement.holders, today) if agreement else support.provider


def transferees(register: Register, support: CreditSupport) -> set[str]:
    """Those whose credit support may take its place (Rule 9.2.7, and paragraph 4.1.1(ii))."""
    if (agreement := agreement_of(register, support)) is None:
        return set()
    own = (each for each in live_transfers(register) if each.agreement_id == agreement.id)
    for_a_year = {each.to_provider for each in own if each.span.days >= 365 and support.purpose == "bid_bond"}
    return for_a_year | {each.provider for each in agreement.holders}


def cover_pence(
    register: Register, support: CreditSupport, instruments: Iterable[Instrument], day: date
) -> int:
    """Paragraph 6.1.1. An instrument counts if its issuer qualifies and it lasts the Validity Period."""
    ends_on = support.valid_to(register.calendar)
    return sum(
        each.drawable_pence(day)
        for each in instruments
        if each.downgrade_notice_on is None and (each.valid_to or date.max) >= ends_on
    )


def shortfall_pence(register: Register, support: CreditSupport, today: date) -> int:
    """Paragraph 2.1."""
    if (
        release_ground(register, support)
        or support.released_on
        or today > support.valid_to(register.calendar)
    ):
        return 0
    held_pence = cover_pence(register, support, support.instruments, max(today, support.lodge_by))
    return max(support.secured_pence - held_pence, 0)


def release_ground(register: Register, support: CreditSupport) -> ReleaseGround | None:
    """Paragraph 4.1."""
    if (agreement := agreement_of(register, support)) is None:
        own = support.cmu_id, support.auction, support.delivery_year
        held = register.held_awards.values()
        is_held_up = any((each.cmu_id, each.terms.auction, each.terms.delivery_year) == own for each in held)
        # A results day alone would not do, since a winner's award may be entered after it.
        has_lost = (support.auction, support.delivery_year) in register.award_days and not is_held_up
        return "unsuccessful" if support.stayed_out or has_lost else None
    if support.purpose == "bid_bond":
        return "dsr_test_passed" if (agreement.proven_kw or 0) >= support.capacity_kw else None
    # A milestone is also closed by its sanction, so only the report itself shows that it was met.
    versions = register.agreements.entries[agreement.id]
    return "financial_commitment_met" if any(each.rule == "Rule 6.6" for each in versions) else None


def drawings(register: Register, support: CreditSupport, now: datetime) -> list[Drawing]:
    """Paragraphs 5.1 and 5.2: each time in which it can be drawn, as things stand."""
    agreement = agreement_of(register, support)
    if agreement is None or support.released_on:
        return []
    found = []
    if (ending := agreement.termination) and ending.fee and agreement.terminated(now):
        fee_pence = int(100 * read_decimal(ending.fee[-1].value))
        found.append(Drawing(Span(london_day(ending.at), date.max), fee_pence, paragraph("5.2")))
    if release_ground(register, support) is None:
        found.append(Drawing(support.drawing, support.secured_pence, paragraph("5.1")))
    return [
        each._replace(most_pence=each.most_pence - support.drawn_pence)
        for each in found
        if each.most_pence > support.drawn_pence
    ]
