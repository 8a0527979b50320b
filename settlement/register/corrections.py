"""Corrections (Rules 7.6 and 7.8), and the facts about providers and CMUs that the operator keeps."""

from dataclasses import fields, replace
from datetime import datetime
from typing import Annotated, Any

from pydantic import Field, StrictBool

from clearing.capacity.agreement_terms import AgreementTerms, DeliveryYear
from clearing.capacity.offer import Years
from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record, write
from clearing.exact import Kilowatts, Pence
from clearing.refusal import Refusal, refuse_all
from clearing.sentences import Sentence
from settlement.periods import DAY, london_day
from settlement.register.amending import amend, conflict
from settlement.register.awards import is_too_long, overlaps, with_milestone_dates
from settlement.register.entries import Holder, Particulars, Qualification, Unit, holder_on, kind_of
from settlement.register.events import Effect, ProviderRecorded, T1Concluded, UnitAmended
from settlement.register.holdings import holders_in
from settlement.register.rule_1_3_dates import check_has_come
from settlement.register.state import Register
from settlement.register.wording import CHANGES
from settlement.year_file import check_obligation


@record
class Correct:
    """Makes a new entry for an agreement. What is left out stays as it was, and so do issued statements.

    `terms` and `particulars` are each replaced whole.
    """

    agreement_id: Name
    reason: Text
    capacity_kw: Kilowatts | None = None
    years: Years | None = None
    price_pence: Pence | None = None
    category: Name | None = None
    technology: Name | None = None
    pre_refurbishment_kw: Kilowatts | None = None
    financial_commitment_by: Day | None = None
    long_stop: Day | None = None
    terms: AgreementTerms | None = None
    particulars: Particulars | None = None

    def __post_init__(self) -> None:
        for capacity_kw in (self.capacity_kw, self.pre_refurbishment_kw):
            if capacity_kw is not None:
                check_obligation(capacity_kw)


@record
class RecordProvider:
    """Sets the details that a notice shows, and whether it may take a whole agreement (Rule 9.2.6)."""

    provider: Name
    registration_number: Name | None = None
    address: Text | None = None
    contact: Text | None = None
    acceptable_transferee: StrictBool | None = None


@record
class AdmitEntrant:
    """Lets a CMU take transfers in a delivery year, up to this de-rated capacity (Rule 9.2.5(d))."""

    cmu_id: Identifier
    provider: Name
    delivery_year: DeliveryYear
    de_rated_kw: Kilowatts
    reason: Text
    category: Name | None = None
    technology: Name | None = None

    def __post_init__(self) -> None:
        check_obligation(self.de_rated_kw)


@record
class RecordArrears:
    """Sets what is due and unpaid for a CMU. While it is above zero, the CMU cannot trade."""

    cmu_id: Identifier
    amount_pence: Annotated[Pence, Field(alias="amount_gbp")]
    reason: Text


@record
class RecordT1Auction:
    """Opens trading for a delivery year whose T-1 auction was held elsewhere (Rule 9.2.4(a))."""

    delivery_year: DeliveryYear
    concluded_on: Day


def _given(command: Any, *others: str) -> dict[str, Any]:
    values = ((each.name, getattr(command, each.name)) for each in fields(command) if each.name not in others)
    return {name: value for name, value in values if value is not None}


def correct(register: Register, command: Correct, now: datetime) -> list[Effect]:
    was, changes = register.agreement(command.agreement_id), _given(command, "agreement_id", "reason")
    if command.terms and command.terms.delivery_year != was.terms.delivery_year:
        raise Refusal(
            "invalid_value", f"The delivery year of {was.id} is {was.terms.delivery_year}, for good."
        )
    agreement = was
    if command.category and kind_of(command.category) != kind_of(was.category):
        agreement = with_milestone_dates(replace(was, category=command.category))
        if agreement.long_stop:
            agreement = replace(agreement, long_stop=agreement.long_stop + DAY * was.extension_days)
    agreement = replace(agreement, **changes)
    if (command.years or command.terms) and is_too_long(register, agreement):
        raise Refusal("term_too_long", "A T-1 term is one year. Give years as 1.", "Rule 1.1")
    if not agreement.prospective and (command.long_stop or command.financial_commitment_by):
        raise conflict("not_prospective", f"{was.cmu_id} has nothing to build, and so no milestone dates.")
    if faults := list(overlaps(register, agreement, now)):
        raise refuse_all(faults, "conflict")
    before = write(was, stored=True)
    after = write(agreement, stored=True)
    differences = [_difference(key, before[key], after[key]) for key in after if after[key] != before[key]]
    if not differences:
        raise conflict("nothing_to_correct", f"That changes nothing in {was.id}.")
    what = CHANGES.say("corrected", changes=differences)
    return amend(register, agreement, what, "Rule 7.8.2", command.reason, now)


def _difference(key: str, before: object, after: object) -> Sentence:
    if isinstance(after, dict):
        return CHANGES.say("part_replaced", key=key)
    nothing = CHANGES.say("no_value")
    return CHANGES.say("value_changed", key=key, before=before or nothing, after=after or nothing)


def record_provider(register: Register, command: RecordProvider, now: datetime) -> list[Effect]:
    was = register.providers.get(command.provider) or ProviderRecorded(command.provider)
    return [replace(was, **_given(command))]


def admit_entrant(register: Register, command: AdmitEntrant, now: datetime) -> list[Effect]:
    unit, year = register.units.get(command.cmu_id) or Unit(command.cmu_id), command.delivery_year
    holders: tuple[Holder, ...] = (Holder(command.provider, london_day(now)),)
    if unit.qualification(year) or any(
        year in each.delivery_years for each in register.agreements_of(unit.cmu_id)
    ):
        holders = holders_in(register, unit.cmu_id, year)
        if (provider := holder_on(holders, london_day(now))) != command.provider:
            raise conflict("wrong_provider", f"{unit.cmu_id} is held by {provider} for {year}.", "Rule 9.2.9")
    admitted = Qualification(year, holders, command.de_rated_kw, None, command.category, command.technology)
    unit = replace(unit, qualifications=(*unit.qualifications, admitted))
    what = CHANGES.say("entrant_admitted", delivery_year=year, de_rated_kw=command.de_rated_kw)
    return [UnitAmended(unit, what, "Rule 9.2.5(d)", command.reason)]


def record_arrears(register: Register, command: RecordArrears, now: datetime) -> list[Effect]:
    unit = replace(register.unit(command.cmu_id), arrears_pence=command.amount_pence)
    what = CHANGES.say("arrears_recorded", amount_pence=command.amount_pence)
    return [UnitAmended(unit, what, "Rule 9.2.4(b)(i)", command.reason)]


def record_t1_auction(register: Register, command: RecordT1Auction, now: datetime) -> list[Effect]:
    check_has_come(command.concluded_on, now)
    return [T1Concluded(command.delivery_year, command.concluded_on)]
