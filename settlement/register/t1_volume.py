"""The volume contracted before a T-1 auction, and what returns to it (Rules 5.3.5(c), 6.8.4 and 6.8.6)."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal

from clearing.capacity.agreement_terms import DeliveryYear, is_indexed
from clearing.documents import record
from clearing.exact import Kilowatts
from clock.moments import Moment
from settlement.periods import delivery_year_of, london_day, year_span
from settlement.register.entries import Agreement
from settlement.register.events import Effect, T1VolumeAnnounced
from settlement.register.history import before_reduction
from settlement.register.state import Register
from settlement.register.volume import complete_on, life, volume_fixed_on, volume_kw

Cause = Literal["fell_back", "partly_built", "terminated", "term_shortened", "partly_proven", "delayed"]


@record
class LostVolume:
    agreement_id: str
    cause: Cause
    capacity_kw: Kilowatts
    # The rule that adds it to the volume sought, if one does.
    returned_by: str | None


@record
class AnnouncedVolume:
    at: Moment
    awarded_kw: Kilowatts
    contracted_kw: Kilowatts
    returned_kw: Kilowatts


@record
class T1Volume:
    delivery_year: str
    # By T-4 and T-3 auctions, for this year. `contracted_mw` is that less what is `lost`.
    awarded_kw: Kilowatts
    contracted_kw: Kilowatts
    returned_kw: Kilowatts
    lost: tuple[LostVolume, ...]
    announced: AnnouncedVolume | None


@record
class AnnounceT1Volume:
    """Puts on record the volume that is contracted for a year, and what returns to its T-1 auction."""

    delivery_year: DeliveryYear


def t1_volume(register: Register, year: str, now: datetime) -> T1Volume:
    awarded_kw, lost = 0, list[LostVolume]()
    for agreement in register.agreements:
        if (
            is_indexed(agreement.terms.auction)
            and year in (was := before_reduction(register, agreement)).delivery_years
        ):
            awarded_kw += was.capacity_kw
            lost += (each for each in _lost(agreement, was, year, now) if each.capacity_kw > 0)
    contracted_kw = awarded_kw - sum(each.capacity_kw for each in lost)
    returned_kw = sum(each.capacity_kw for each in lost if each.returned_by)
    announced = None
    for version in register.t1_volumes.entries.get(year, ())[-1:]:
        figures = version.value
        announced = AnnouncedVolume(
            version.at, figures.awarded_kw, figures.contracted_kw, figures.returned_kw
        )
    return T1Volume(year, awarded_kw, contracted_kw, returned_kw, tuple(lost), announced)


def _lost(agreement: Agreement, was: Agreement, year: str, now: datetime) -> Iterator[LostVolume]:
    """It rests on what is public, so a notice of termination counts only when it has run out."""
    today, span, left_kw = london_day(now), year_span(year), was.capacity_kw

    def down_to(capacity_kw: int, cause: Cause, rule: str | None = None) -> LostVolume:
        nonlocal left_kw
        lost_kw, left_kw = max(left_kw - capacity_kw, 0), min(left_kw, capacity_kw)
        return LostVolume(agreement.id, cause, lost_kw, rule)

    is_in_term = year in agreement.delivery_years
    if agreement.fell_back:
        yield (
            down_to(agreement.capacity_kw, "fell_back")
            if is_in_term
            else down_to(0, "fell_back", "Rule 6.8.4")
        )
    if not is_in_term:
        yield down_to(0, "term_shortened")
    if (fixed_on := volume_fixed_on(agreement)) and fixed_on <= today and delivery_year_of(fixed_on) <= year:
        rule = "Rule 6.8.6" if delivery_year_of(fixed_on) < year else None
        yield down_to(volume_kw(agreement, fixed_on), "partly_built", rule)
    if agreement.terminated(now) and life(agreement, now).last < span.last:
        yield down_to(0, "terminated")
    if agreement.kind == "unproven_dsr":
        yield down_to(volume_kw(agreement, today), "partly_proven")
    if agreement.prospective and not complete_on(agreement) and not (fixed_on and fixed_on <= today):
        expected_on = max([today, *(each.latest_completion for each in agreement.progress_reports[-1:])])
        if expected_on > span.first:
            yield down_to(0, "delayed")


def announce_t1_volume(register: Register, command: AnnounceT1Volume, now: datetime) -> list[Effect]:
    found = t1_volume(register, command.delivery_year, now)
    announced = T1VolumeAnnounced(
        found.delivery_year, found.awarded_kw, found.contracted_kw, found.returned_kw
    )
    return [] if register.t1_volumes.get(found.delivery_year) == announced else [announced]
