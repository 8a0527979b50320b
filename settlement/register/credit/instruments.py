"""Lodging an instrument, its downgrade, and its substitution (Schedule 2, paragraphs 1, 3 and 6)."""

from dataclasses import replace
from datetime import date, datetime
from typing import Annotated

from pydantic import Field, StrictBool, StrictInt

from clearing.dates import Day
from clearing.documents import Name, Text, record
from clearing.exact import Pence, bad_value, pounds
from clearing.refusal import Refusal
from settlement.periods import london_day
from settlement.register.amending import conflict
from settlement.register.credit.ratings import CASH, Form, Rating, rating_fault
from settlement.register.credit.records import CreditSupport, Instrument
from settlement.register.credit.requiring import (
    instrument_of,
    support_named,
    unknown_support,
    with_instrument,
)
from settlement.register.credit.standing import answerable, cover_pence, paragraph, transferees
from settlement.register.events import CreditSupportEntered, Effect
from settlement.register.rule_1_3_dates import business_day, received
from settlement.register.state import Register
from settlement.register.wording import CHANGES

_MOST_INSTRUMENTS = 100


@record
class RecordInstrument:
    """Records a security that has been received. Cash needs only its amount."""

    support_id: Name
    form: Form
    amount_pence: Annotated[Pence, Field(alias="amount_gbp")]
    issuer: Name | None = None
    rating: Rating | None = None
    # Of the country of an insurer, or of whoever gives a security arrangement.
    sovereign_rating: Rating | None = None
    # A clearing or approved bank, or a guarantor that has had an independent assessment.
    approved: StrictBool = False
    valid_from: Day | None = None
    valid_to: Day | None = None
    # A transferee that gives it in place of the transferor's.
    provider: Name | None = None

    def __post_init__(self) -> None:
        if not self.amount_pence:
            raise bad_value("invalid_value", "amount_gbp must be above zero")
        needed = {"issuer": self.issuer, "valid_from": self.valid_from, "valid_to": self.valid_to}
        if self.form not in CASH and (missing := [key for key, value in needed.items() if value is None]):
            raise bad_value("missing_key", f"any form but cash needs {' and '.join(missing)}")


@record
class NotifyDowngrade:
    """Gives notice that an issuer no longer qualifies. The instrument must be replaced within 21 days.

    Without `rating`, the reason says why: a credit watch, say, or the loss of an approval.
    """

    support_id: Name
    instrument: StrictInt
    reason: Text
    rating: Rating | None = None


@record
class RecordDowngrade(NotifyDowngrade):
    """Records a notice, by either side, that an issuer no longer qualifies. The earliest starts the 21 days.

    Without `rating`, the reason says why: a credit watch, say, or the loss of an approval.
    """

    given_on: Day | None = None


@record
class NotifySubstitution:
    """Gives the 14 days' notice that is needed before another security takes this one's place."""

    support_id: Name
    instrument: StrictInt


@record
class ReleaseInstrument:
    """Gives back one instrument, once the others are enough without it."""

    support_id: Name
    instrument: StrictInt


def record_instrument(register: Register, command: RecordInstrument, now: datetime) -> list[Effect]:
    support, today = support_named(register, command.support_id), london_day(now)
    if support.released_on or len(support.instruments) >= _MOST_INSTRUMENTS:
        cause = "has been released" if support.released_on else f"has {_MOST_INSTRUMENTS} instruments"
        raise conflict("not_required", f"{support.id} {cause}, and takes no more.")
    provider = command.provider or answerable(register, support, today)
    if provider not in {support.provider, *transferees(register, support)}:
        detail = f"{provider} is neither the applicant nor a transferee of the whole agreement or year."
        raise conflict("wrong_provider", detail, "Rule 9.2.7")
    if fault := rating_fault(
        command.form, command.rating, command.sovereign_rating, approved=command.approved
    ):
        raise Refusal("issuer_not_qualified", fault, paragraph("1.1"))
    valid_from, ends_on = command.valid_from or today, support.valid_to(register.calendar)
    if valid_from > (starts_by := max(support.lodge_by, today)):
        detail = f"The instrument begins on {valid_from}, and must be valid from {starts_by}."
        raise Refusal("starts_too_late", detail, paragraph("7.1"))
    if command.valid_to and command.valid_to < ends_on:
        detail = f"The instrument ends on {command.valid_to}, and must be valid to {ends_on}."
        raise Refusal("ends_too_early", detail, paragraph("7.1"))
    number = len(support.instruments) + 1
    issuer = command.issuer, command.rating, command.sovereign_rating, command.approved
    instrument = Instrument(
        number, provider, command.form, command.amount_pence, valid_from, command.valid_to, *issuer
    )
    support = replace(support, instruments=(*support.instruments, instrument))
    what = CHANGES.say("instrument_recorded", number=number, amount_pence=command.amount_pence)
    return [CreditSupportEntered(support, what, paragraph("1.1"), None)]


def _own(register: Register, provider: str, support_id: str, number: int) -> CreditSupport:
    """A rival's credit support and an unknown one get the same answer."""
    support = register.credit.get(support_id)
    if support is None or not any(
        (each.number, each.provider) == (number, provider) for each in support.instruments
    ):
        raise unknown_support(support_id)
    return support


def _downgraded(support: CreditSupport, command: NotifyDowngrade, day: date) -> list[Effect]:
    was = instrument_of(support, command.instrument)
    if was.form in CASH:
        raise conflict("not_rated", "Cash has no issuer to be downgraded.", paragraph("3.1"))
    rating = command.rating or was.rating
    if command.rating and not rating_fault(was.form, rating, was.sovereign_rating, approved=was.approved):
        detail = f"At {rating} the issuer still qualifies, so this is no Downgrade Event."
        raise conflict("still_qualified", detail, paragraph("3.1"))
    instrument = replace(was, rating=rating, downgrade_notice_on=min(day, was.downgrade_notice_on or day))
    what = CHANGES.say("downgrade_notified", number=was.number, day=day, due_on=instrument.replace_by)
    return [
        CreditSupportEntered(with_instrument(support, instrument), what, paragraph("3.4"), command.reason)
    ]


def notify_downgrade(
    register: Register, provider: str, command: NotifyDowngrade, now: datetime
) -> list[Effect]:
    support = _own(register, provider, command.support_id, command.instrument)
    return _downgraded(support, command, business_day(register.calendar, now))


def record_downgrade(register: Register, command: RecordDowngrade, now: datetime) -> list[Effect]:
    support = support_named(register, command.support_id)
    return _downgraded(support, command, received(register.calendar, command.given_on, now))


def notify_substitution(
    register: Register, provider: str, command: NotifySubstitution, now: datetime
) -> list[Effect]:
    support = _own(register, provider, command.support_id, command.instrument)
    if (was := instrument_of(support, command.instrument)).substitution_notice_on:
        return []
    instrument = replace(was, substitution_notice_on=business_day(register.calendar, now))
    what = CHANGES.say("substitution_notified", number=was.number, day=instrument.substitute_from)
    return [CreditSupportEntered(with_instrument(support, instrument), what, paragraph("6.1.2"), None)]


def release_from(support: CreditSupport, instrument: Instrument) -> tuple[date, str] | None:
    """The first day on which it can go back once it is replaced, and the rule, if any allows that."""
    ways = []
    if instrument.downgrade_notice_on:
        ways.append((instrument.downgrade_notice_on, paragraph("3.5")))
    if instrument.substitute_from:
        ways.append((instrument.substitute_from, paragraph("6.1.3")))
    for later in support.instruments[instrument.number :]:
        if later.provider != instrument.provider and later.released_on is None:
            day = later.valid_from
            dates = (date(day.year, 4, 1), date(day.year, 10, 1), date(day.year + 1, 4, 1))
            ways.append((next(each for each in dates if each > day), "Rule 9.2.7"))
    return min(ways, default=None)


def lacking_without_pence(
    register: Register, support: CreditSupport, instrument: Instrument, day: date
) -> int:
    others = (each for each in support.instruments if each.number != instrument.number)
    return max(support.secured_pence - cover_pence(register, support, others, day), 0)


def release_instrument(register: Register, command: ReleaseInstrument, now: datetime) -> list[Effect]:
    support, today = support_named(register, command.support_id), london_day(now)
    instrument = instrument_of(support, command.instrument)
    if (way := release_from(support, instrument)) is None:
        detail = "The provider must first give 14 days' notice that it will substitute this instrument."
        raise conflict("notice_needed", detail, paragraph("6.1.2"))
    if today < way[0]:
        raise conflict("too_early", f"That instrument can be released from {way[0]}.", way[1])
    if lacking_pence := lacking_without_pence(register, support, instrument, today):
        detail = (
            f"Without it, {support.id} would be {pounds(lacking_pence)} short. Record its replacement first."
        )
        raise conflict("not_replaced", detail, paragraph("6.1.1"))
    what = CHANGES.say("instrument_released", number=instrument.number)
    return [
        CreditSupportEntered(
            with_instrument(support, replace(instrument, released_on=today)), what, way[1], None
        )
    ]
