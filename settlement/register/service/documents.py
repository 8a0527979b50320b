"""The Regulations' Schedule 2: whether a document has been given, and on which day."""

import re
from dataclasses import field, replace
from datetime import date, datetime
from typing import Annotated

from pydantic import Field

from bidding.prequalification.names import plain
from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import bad_value
from clearing.refusal import Refusal, quoted
from clock.moments import Moment, london_text
from clock.working_days import Calendar
from settlement.periods import DAY, london_day
from settlement.register.amending import conflict
from settlement.register.events import AddressRecorded, DocumentServed, Effect
from settlement.register.rule_1_3_dates import business_day
from settlement.register.service.records import (
    BUSINESS_DAYS_TO_DISPUTE,
    AddressForService,
    LegalForm,
    Matter,
    Method,
    RecipientRole,
    ServedDocument,
    Under,
)
from settlement.register.state import Register
from settlement.register.termination import notice_runs_from, under_notice

_UNITED_KINGDOM = (
    "uk",
    "unitedkingdom",
    "gb",
    "greatbritain",
    "england",
    "wales",
    "scotland",
    "northernireland",
)
# Paragraph 5.
_MAY_RECEIVE: dict[LegalForm, tuple[tuple[RecipientRole, ...], str]] = {
    "body_corporate": (("management",), "a person who controls or manages it"),
    "partnership": (("partner", "management"), "a partner, or a person who controls or manages the business"),
    "association": (("management",), "a person with management responsibilities"),
    "individual": (("the_provider",), "that person"),
}


def _paragraph(number: str) -> str:
    return f"Regulations Schedule 2, paragraph {number}"


@record
class GiveAddressForService:
    """Says where documents may be given. It replaces all that was said before."""

    legal_form: LegalForm = "body_corporate"
    address: Text | None = None
    country: Name | None = None
    emails: Annotated[tuple[Name, ...], Field(max_length=10)] = ()

    def __post_init__(self) -> None:
        if bool(self.address) != bool(self.country):
            raise bad_value("missing_key", "give both the address and its country, or neither")
        for email in self.emails:
            if not re.fullmatch(r"[^@\s]+@[^@\s]+", email):
                raise bad_value("invalid_value", f"{quoted(email)} is not an email address")


@record
class RecordAddressForService(GiveAddressForService):
    """Records where a provider has said that documents may be given. It replaces all that was said before."""

    provider: Name = field(kw_only=True)


@record
class RecordService:
    """Records that a document has been given to a provider. The time to dispute it runs from that day.

    `delivered_at` is when it arrived, since the Schedule allows no days for the post.
    """

    provider: Name
    title: Name
    matter: Matter
    dated: Day
    method: Method
    delivered_at: Moment
    cmu_id: Identifier | None = None
    # By default the proper address, or the provider's first email address.
    address: Text | None = None
    recipient: Name | None = None
    recipient_role: RecipientRole | None = None
    under: Under = "rules"


def given_on(calendar: Calendar, dated: date, delivered_at: datetime, under: Under, now: datetime) -> date:
    """Paragraph 3. Rule 1.3.1(b)(i) prevails over it (paragraph 1(b)), and ends the day at 17:00."""
    day = london_day(delivered_at)
    if delivered_at > now:
        raise Refusal("date_in_future", f"{london_text(delivered_at)} has not come yet.")
    if dated > day:
        raise Refusal("invalid_value", f"It is dated {dated}, which is after its delivery.", _paragraph("2"))
    return (
        business_day(calendar, delivered_at)
        if under == "rules"
        else calendar.working_days_after(day - DAY, 1)
    )


def give_address_for_service(
    register: Register, provider: str, command: GiveAddressForService, now: datetime
) -> list[Effect]:
    if command.country and plain(command.country) not in _UNITED_KINGDOM:
        detail = (
            f"An address for service must be in the United Kingdom, and this is in {quoted(command.country)}."
        )
        raise Refusal("address_outside_uk", detail, _paragraph("7"))
    address = AddressForService(provider, command.legal_form, command.address, command.emails)
    return [] if register.addresses.get(provider) == address else [AddressRecorded(address)]


def record_address_for_service(
    register: Register, command: RecordAddressForService, now: datetime
) -> list[Effect]:
    return give_address_for_service(register, command.provider, command, now)


def _address(register: Register, command: RecordService) -> str | None:
    """Paragraphs 4 to 8. They go by what the provider had said when the document was delivered."""
    name = command.provider
    # What is first recorded afterwards may have been said on paper before.
    versions = register.addresses.entries.get(name, ())
    said = next((each.value for each in reversed(versions) if each.at <= command.delivered_at), None)
    said = said or (versions[0].value if versions else AddressForService(name))
    if command.method == "in_person":
        roles, words = _MAY_RECEIVE[said.legal_form]
        if not command.recipient or command.recipient_role not in roles:
            detail = f"In person, a document is given to {words}. Give recipient and recipient_role."
            raise Refusal("not_served", detail, _paragraph("5"))
        return command.address
    if command.method == "portal":
        if not command.address:
            raise Refusal("missing_key", "Give the address of the provider's own portal.", _paragraph("4(e)"))
        return command.address
    if command.method == "email":
        proper, what, rule = said.emails, "email address for documents", _paragraph("6")
    else:
        office = recorded.address if (recorded := register.providers.get(name)) else None
        proper, what, rule = tuple(filter(None, [said.address or office])), "proper address", _paragraph("8")
    if not proper:
        raise conflict("missing_address", f"The register has no {what} for {name}. Record it first.", rule)
    alike = str.casefold if command.method == "email" else plain
    if command.address and alike(command.address) not in map(alike, proper):
        raise Refusal("not_served", f"The {what} of {name} is {' or '.join(map(quoted, proper))}.", rule)
    return command.address or proper[0]


def record_service(register: Register, command: RecordService, now: datetime) -> list[Effect]:
    calendar, provider = register.calendar, command.provider
    day = given_on(calendar, command.dated, command.delivered_at, command.under, now)
    if command.matter in ("termination_notice", "spot_test", "entrant_decision") and not command.cmu_id:
        raise Refusal("missing_key", "A document on that matter is about a CMU. Give cmu_id.")
    earlier = register.documents.of(provider)
    document = ServedDocument(
        f"N{len(earlier) + 1}",
        provider,
        command.title,
        command.matter,
        command.cmu_id,
        command.dated,
        command.method,
        command.delivered_at,
        _address(register, command),
        command.recipient,
        command.under,
        day,
        calendar.working_days_after(day, BUSINESS_DAYS_TO_DISPUTE) if command.under == "rules" else None,
    )
    if any(replace(each, id=document.id) == document for each in earlier):
        return []
    effects: list[Effect] = [DocumentServed(document)]
    if command.matter == "termination_notice" and command.cmu_id:
        served = [
            each.given_on
            for each in earlier
            if (each.matter, each.cmu_id) == (command.matter, command.cmu_id)
        ]
        for agreement in under_notice(register, provider, command.cmu_id, now):
            effects += notice_runs_from(register, agreement, [*served, day], now)
    return effects
