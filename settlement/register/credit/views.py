"""Credit support as its providers and the staff see it, and what is due for it."""

from collections.abc import Iterator
from dataclasses import field
from datetime import date, datetime
from typing import Annotated

from pydantic import Field

from clearing.dates import Day
from clearing.documents import record, view_of
from clearing.exact import Pence, pounds
from settlement.periods import london_day
from settlement.register.credit.instruments import lacking_without_pence, release_from
from settlement.register.credit.records import CreditSupport
from settlement.register.credit.requiring import may_be_released
from settlement.register.credit.standing import (
    ReleaseGround,
    answerable,
    cover_pence,
    drawings,
    paragraph,
    release_ground,
    shortfall_pence,
)
from settlement.register.due import Due, Owed
from settlement.register.state import Register
from settlement.register.view_records import AgreementHistoryLine
from settlement.register.views import Reader


@record
class CreditSupportView(CreditSupport):
    """`instruments` are only the reader's own, since a transferee's bank is its own affair."""

    ends_on: Annotated[Day, Field(alias="valid_to")] = field(kw_only=True)
    cover_pence: Annotated[Pence, Field(alias="cover_gbp")] = field(kw_only=True)
    shortfall_pence: Annotated[Pence, Field(alias="shortfall_gbp")] = field(kw_only=True)
    release_ground: ReleaseGround | None = field(kw_only=True)
    releasable: bool = field(kw_only=True)
    drawable_now: bool = field(kw_only=True)
    drawable_from: Day = field(kw_only=True)
    drawable_to: Day = field(kw_only=True)
    history: tuple[AgreementHistoryLine, ...] = field(kw_only=True)


def credit_support(register: Register, reader: Reader, now: datetime) -> Iterator[CreditSupportView]:
    today = london_day(now)
    for support in register.credit:
        own = tuple(each for each in support.instruments if reader.sees(each.provider))
        if not (own or reader.sees(support.provider) or reader.sees(answerable(register, support, today))):
            continue
        versions = register.credit.entries[support.id] if own == support.instruments else ()
        yield view_of(
            CreditSupportView,
            support,
            instruments=own,
            ends_on=support.valid_to(register.calendar),
            cover_pence=cover_pence(register, support, support.instruments, max(today, support.lodge_by)),
            shortfall_pence=shortfall_pence(register, support, today),
            release_ground=release_ground(register, support),
            releasable=not support.released_on and may_be_released(register, support, now),
            drawable_now=any(each.days.holds(today) for each in drawings(register, support, now)),
            drawable_from=support.drawing.first,
            drawable_to=support.drawing.last,
            history=tuple(view_of(AgreementHistoryLine, each) for each in versions),
        )


def credit_deadlines(register: Register, now: datetime) -> Iterator[Owed]:
    for support in register.credit:
        provider = answerable(register, support, london_day(now))
        for due in () if support.released_on else _due(register, support, now):
            yield Owed(due, provider, support.cmu_id, reference=support.id)


def _due(register: Register, support: CreditSupport, now: datetime) -> Iterator[Due]:
    today = london_day(now)
    held = [
        each
        for each in support.instruments
        if each.released_on is None and each.drawn_pence < each.amount_pence
    ]
    if may_be_released(register, support, now):
        if held:
            yield Due(
                "credit_release",
                "Release the credit support",
                paragraph("4.1"),
                today,
                None,
                "operator",
                soon=True,
            )
        return
    if lacking_pence := shortfall_pence(register, support, today):
        yield _making_good(support, lacking_pence, today)
    for each in held:
        if (way := release_from(support, each)) and not lacking_without_pence(register, support, each, today):
            what = f"Release instrument {each.number}, which has been replaced"
            yield Due("instrument_release", what, way[1], max(way[0], today), None, "operator", soon=True)
    for drawing in drawings(register, support, now) if held else ():
        if drawing.days.holds(today):
            # A termination fee can be drawn for as long as the security is held.
            last_day = min(drawing.days.last, support.valid_to(register.calendar))
            what = f"Draw up to {pounds(drawing.most_pence)}"
            yield Due("credit_drawing", what, drawing.rule, last_day, None, "operator", lapses=True)


def _making_good(support: CreditSupport, lacking_pence: int, today: date) -> Due:
    amount = pounds(lacking_pence)
    downgraded = [each for each in support.instruments if each.replace_by and each.released_on is None]
    # The 21 days are only for what the downgrade took away.
    if lacking_pence <= sum(each.drawable_pence(today) for each in downgraded):
        due_on = min(each.replace_by for each in downgraded if each.replace_by)
        return Due("credit_replacement", f"Replace {amount} of credit support", paragraph("3.4"), due_on)
    if support.drawn_pence:
        return Due(
            "credit_support", f"Restore {amount} of credit support", paragraph("2.1"), today, soon=True
        )
    return Due("credit_support", f"Lodge {amount} of credit support", "Rule 4.6.1", support.lodge_by)
