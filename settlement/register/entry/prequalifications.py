"""What the register takes from a prequalification: its dates, opt-outs, components and credit cover."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from pydantic import Field

from bidding.prequalification.terms import Terms
from clearing.capacity.agreement_terms import AuctionKind, DeliveryYear
from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value
from settlement.register import events
from settlement.register.credit.records import CreditSupport, Purpose
from settlement.register.credit.requiring import DAYS_TO_LODGE, required, same_support
from settlement.register.entry.records import AuctionDates, Exclusion, ExclusionGround
from settlement.register.state import Register


@record
class Cover:
    purpose: Purpose
    secured_pence: Annotated[Pence, Field(alias="secured_gbp")]
    capacity_kw: Kilowatts
    # None once it has been lodged, or has lapsed.
    lodge_by: Day | None
    stayed_out: bool


@record
class PrequalifiedCmu:
    cmu_id: str
    company: str
    opted_out: ExclusionGround | None
    component_ids: tuple[str, ...]
    cover: Cover | None


@record
class RecordPrequalification:
    """What has changed in a prequalification that is held here. The server gives it."""

    prequalification_id: str
    auction: AuctionKind
    delivery_year: str
    opens_on: Day
    results_on: Day
    auction_on: Day
    cancelled: bool
    # Nothing more can change.
    ended: bool
    # A T-1 auction's, which serve for that year's entrants (Guidelines 1.3).
    terms: Terms | None
    cmus: tuple[PrequalifiedCmu, ...]


@record
class RecordAuctionDates:
    """For an auction that is held elsewhere, or gives no agreements. No entrant applies in between."""

    auction: AuctionKind
    delivery_year: DeliveryYear
    opens_on: Day
    results_day: Day | None = None
    reason: Text | None = None

    def __post_init__(self) -> None:
        if self.results_day and self.results_day < self.opens_on:
            raise bad_value("invalid_value", "results day is before prequalification opens")


@record
class RecordComponents:
    """Names the components of an agreement's CMU, so that none can win the same year in another CMU."""

    agreement_id: Name
    component_ids: Annotated[tuple[Identifier, ...], Field(max_length=100)]


def effects_of_cmu(
    register: Register, command: RecordPrequalification, cmu: PrequalifiedCmu
) -> Iterator[events.Effect]:
    auction = command.auction, command.delivery_year
    if cmu.opted_out:
        exclusion = Exclusion(cmu.cmu_id, cmu.opted_out, *auction, cmu.company)
        if exclusion.key not in register.exclusions:
            yield events.ExclusionRecorded(exclusion, None)
    if cmu.component_ids and register.components.get((cmu.cmu_id, *auction)) != cmu.component_ids:
        yield events.ComponentsRecorded(cmu.cmu_id, *auction, cmu.component_ids)
    if cover := cmu.cover:
        wanted = CreditSupport(
            "",
            cmu.cmu_id,
            cmu.company,
            cover.purpose,
            *auction,
            cover.secured_pence,
            cover.capacity_kw,
            register.calendar.working_days_after(command.results_on, DAYS_TO_LODGE),
            command.auction_on,
            command.prequalification_id,
            cover.stayed_out,
        )
        was = same_support(register, wanted)
        if cover.secured_pence or was.id in register.credit:
            yield from required(register, replace(wanted, lodge_by=cover.lodge_by or was.lodge_by), None)


def record_prequalification(
    register: Register, command: RecordPrequalification, now: datetime
) -> list[events.Effect]:
    effects: list[events.Effect] = []
    dates = AuctionDates(
        command.auction, command.delivery_year, command.opens_on, cancelled=command.cancelled
    )
    noted = events.PrequalificationNoted(command.prequalification_id, dates, command.ended)
    if register.prequalifications.get(command.prequalification_id) != noted:
        effects.append(noted)
    if command.terms:
        effects.append(events.EntrantTermsRecorded(command.delivery_year, command.terms))
    return [*effects, *(effect for cmu in command.cmus for effect in effects_of_cmu(register, command, cmu))]


def record_auction_dates(
    register: Register, command: RecordAuctionDates, now: datetime
) -> list[events.Effect]:
    dates = AuctionDates(command.auction, command.delivery_year, command.opens_on, command.results_day)
    is_known = register.auction_dates.get((dates.auction, dates.delivery_year)) == dates
    return [] if is_known else [events.AuctionDatesRecorded(dates, command.reason)]


def record_components(register: Register, command: RecordComponents, now: datetime) -> list[events.Effect]:
    agreement = register.agreement(command.agreement_id)
    key = agreement.cmu_id, agreement.terms.auction, agreement.terms.delivery_year
    is_known = register.components.get(key, ()) == command.component_ids
    return [] if is_known else [events.ComponentsRecorded(*key, command.component_ids)]
