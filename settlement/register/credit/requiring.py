"""Requiring credit support, and releasing or drawing it (Rule 4.6.1; Schedule 2, paragraphs 4 and 5)."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import count
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.capacity.agreement_terms import AuctionKind, DeliveryYear
from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value, pounds, round_half_up
from clearing.refusal import Refusal, quoted
from settlement.periods import london_day
from settlement.register.amending import conflict
from settlement.register.credit.records import CreditSupport, Instrument, Purpose
from settlement.register.credit.standing import agreement_of, drawings, paragraph, release_ground
from settlement.register.events import CreditSupportEntered, Effect
from settlement.register.rule_1_3_dates import check_has_come, received
from settlement.register.state import Register
from settlement.register.wording import CHANGES
from settlement.year_file import check_obligation

DAYS_TO_LODGE = 5


@record
class RequireCreditSupport:
    """Says what a CMU must secure, where it prequalified elsewhere. Giving it again corrects it."""

    cmu_id: Identifier
    provider: Name
    purpose: Purpose
    auction: AuctionKind
    delivery_year: DeliveryYear
    capacity_kw: Kilowatts
    per_mw_pence: Annotated[Pence, Field(alias="gbp_per_mw")]
    notified_on: Day
    auction_on: Day
    reason: Text | None = None

    def __post_init__(self) -> None:
        check_obligation(self.capacity_kw)


@record
class ReleaseCreditSupport:
    """Gives all of it back: the CMU did not win, or has met its milestone, or its validity has ended.

    If the auction's awards are not in the register, a reason must say that the CMU did not win.
    """

    support_id: Name
    reason: Text | None = None


@record
class DrawCreditSupport:
    """Records a Notice of Drawing on one instrument."""

    support_id: Name
    instrument: StrictInt
    amount_pence: Annotated[Pence, Field(alias="amount_gbp")]
    reason: Text

    def __post_init__(self) -> None:
        if not self.amount_pence:
            raise bad_value("invalid_value", "amount_gbp must be above zero")


def support_named(register: Register, support_id: str) -> CreditSupport:
    if (support := register.credit.get(support_id)) is None:
        raise unknown_support(support_id)
    return support


def unknown_support(support_id: str) -> Refusal:
    detail = f"The register has no credit support {quoted(support_id)} for you."
    return Refusal("unknown_credit_support", detail, kind="not_found")


def instrument_of(support: CreditSupport, number: int) -> Instrument:
    if not 1 <= number <= len(support.instruments):
        raise Refusal("unknown_instrument", f"{support.id} has no instrument {number}.", kind="not_found")
    if (instrument := support.instruments[number - 1]).released_on:
        raise conflict("released_already", f"That instrument was released on {instrument.released_on}.")
    return instrument


def with_instrument(support: CreditSupport, changed: Instrument) -> CreditSupport:
    instruments = (changed if each.number == changed.number else each for each in support.instruments)
    return replace(support, instruments=tuple(instruments))


def same_support(register: Register, wanted: CreditSupport) -> CreditSupport:
    """The record for that CMU and auction, or `wanted` under a new ID."""
    for number in count(1):
        key = f"CS-{wanted.delivery_year[:4]}-{wanted.cmu_id}-{number:03}"
        if (was := register.credit.get(key)) is None:
            return replace(wanted, id=key)
        source = was.auction, was.provider, was.prequalification_id
        if source == (wanted.auction, wanted.provider, wanted.prequalification_id):
            return was
    raise AssertionError("the count never ends")


def required(register: Register, wanted: CreditSupport, reason: str | None) -> list[Effect]:
    """Enters what must be secured. What has been lodged for it stays, and a reason undoes a release."""
    was = same_support(register, wanted)
    support = replace(
        wanted, id=was.id, instruments=was.instruments, released_on=None if reason else was.released_on
    )
    if support == register.credit.get(support.id):
        return []
    if support.stayed_out:
        what = CHANGES.say("credit_not_needed")
    else:
        valid_to = support.valid_to(register.calendar)
        what = CHANGES.say(
            "credit_required",
            amount_pence=support.secured_pence,
            first_day=support.lodge_by,
            last_day=valid_to,
        )
    return [CreditSupportEntered(support, what, "Rule 4.6.1", reason)]


def require_credit_support(register: Register, command: RequireCreditSupport, now: datetime) -> list[Effect]:
    check_has_come(command.notified_on, now)
    calendar = register.calendar
    wanted = CreditSupport(
        "",
        command.cmu_id,
        command.provider,
        command.purpose,
        command.auction,
        command.delivery_year,
        round_half_up(Fraction(command.per_mw_pence * command.capacity_kw, 1000)),
        command.capacity_kw,
        calendar.working_days_after(received(calendar, command.notified_on, now), DAYS_TO_LODGE),
        command.auction_on,
    )
    effects = required(register, wanted, command.reason)
    if effects and not command.reason and (was := same_support(register, wanted)).id in register.credit:
        raise conflict(
            "reason_needed", f"{was.id} is recorded with other figures. Give a reason to change it."
        )
    return effects


def release_credit_support(register: Register, command: ReleaseCreditSupport, now: datetime) -> list[Effect]:
    support, today = support_named(register, command.support_id), london_day(now)
    if support.released_on:
        return []
    is_said_to_have_lost = (
        command.reason and support.auction_on <= today and not agreement_of(register, support)
    )
    if not (is_said_to_have_lost or may_be_released(register, support, now)):
        needs = (
            "a DSR test of its whole capacity" if support.purpose == "bid_bond" else "financial commitment"
        )
        detail = (
            f"{support.id} is released when {support.cmu_id} is unsuccessful in its auction, or on {needs}."
        )
        raise conflict("not_releasable", detail, paragraph("4.1"))
    instruments = tuple(replace(each, released_on=each.released_on or today) for each in support.instruments)
    support = replace(support, instruments=instruments, released_on=today)
    return [CreditSupportEntered(support, CHANGES.say("credit_released"), paragraph("4.1"), command.reason)]


def may_be_released(register: Register, support: CreditSupport, now: datetime) -> bool:
    """Cash has no end date, so what is left of it goes back when the Validity Period is over."""
    today = london_day(now)
    return bool(release_ground(register, support)) or today > support.valid_to(register.calendar)


def draw_credit_support(register: Register, command: DrawCreditSupport, now: datetime) -> list[Effect]:
    support, today = support_named(register, command.support_id), london_day(now)
    instrument, possible = instrument_of(support, command.instrument), drawings(register, support, now)
    if not (open_now := [each for each in possible if each.days.holds(today)]):
        when = f"can be drawn from {possible[-1].days}" if possible else "has no ground for a drawing"
        raise conflict("not_drawable", f"{support.id} {when}.", paragraph("5"))
    ground = max(open_now, key=lambda each: each.most_pence)
    if command.amount_pence > (most_pence := min(ground.most_pence, instrument.drawable_pence(today))):
        detail = f"At most {pounds(most_pence)} can be drawn on that instrument today."
        raise conflict("more_than_held", detail, ground.rule)
    drawn = replace(instrument, drawn_pence=instrument.drawn_pence + command.amount_pence)
    what = CHANGES.say("credit_drawn", amount_pence=command.amount_pence, number=instrument.number)
    return [CreditSupportEntered(with_instrument(support, drawn), what, ground.rule, command.reason)]
