"""Rule 9.2.5: how much more obligation a CMU may take on."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from settlement.obligations import held_kw, turning_days
from settlement.register.entries import Qualification, Transfer, Unit, kind_of
from settlement.register.holdings import holdings_on, paid_span
from settlement.register.state import Register
from settlement.register.volume import changes_in, complete_on, operational_kw
from settlement.revisions import TRANSFEREE_CAN_DELIVER

_DE_RATED = "de-rated capacity"


class Room(NamedTuple):
    day: date
    free_kw: int
    # What limits it, in words.
    limit: str


def qualification_for(register: Register, unit: Unit, transfer: Transfer) -> Qualification | None:
    year = transfer.delivery_year
    if qualification := unit.qualification(year):  # (a), (c) and (d)
        return qualification
    for each in reversed(register.agreements_of(unit.cmu_id)):
        built_on = complete_on(each, register.revision)
        built_early = built_on and built_on <= transfer.first_day < each.term.first  # (b)
        if (built_early or year in each.delivery_years) and (
            first := unit.qualification(each.terms.delivery_year)
        ):
            return first
    return None


def rooms(register: Register, transfer: Transfer, now: datetime) -> Iterator[Room]:
    """What the transferee has free, on each of the transfer's days on which that may change."""
    unit = register.unit(transfer.to_cmu_id)
    qualification = qualification_for(register, unit, transfer)
    holdings = holdings_on(register, unit.cmu_id, transfer.span, now)
    days, is_corrected = (
        turning_days(holdings, transfer.span),
        TRANSFEREE_CAN_DELIVER.is_in(register.revision),
    )
    # An agreement of its own that has yet to take effect takes up its room all the same.
    waiting = [each for each in register.agreements_of(unit.cmu_id) if each.prospective]
    if is_corrected:
        changes = (
            day for each in waiting for day in (*changes_in(each), paid_span(register, each, now).first)
        )
        days = sorted({*days, *filter(transfer.span.holds, changes)})
    for day in days:
        unbuilt_kw = sum(
            each.capacity_kw
            - held_kw((h for h in holdings if h.agreement == each.id and not h.transfer), day)
            for each in waiting
            if not each.terminated(now) and paid_span(register, each, now).holds(day)
        )
        limits = [((qualification.de_rated_kw if qualification else 0) - unbuilt_kw, _DE_RATED)]
        limits += _shown_kw(register, unit, qualification, day) if qualification and is_corrected else ()
        most_kw, limit = min(limits)
        yield Room(day, most_kw - held_kw(holdings, day), limit)


def _shown_kw(
    register: Register, unit: Unit, qualification: Qualification, day: date
) -> Iterator[tuple[int, str]]:
    """What a CMU that prequalified on a promise has since shown. An entrant was judged as it stands."""
    if qualification.auction_id is None:
        return
    agreements = register.agreements_of(unit.cmu_id)
    own = next((each for each in agreements if each.auction_id == qualification.auction_id), None)
    kind = own.kind if own else kind_of(qualification.category)
    if kind == "unproven_dsr":
        tested = (each.proven_kw for each in reversed(agreements) if each.proven_kw is not None)
        yield next(tested, 0), "proven capacity"
        return
    works = [each for each in agreements if each.prospective and kind != "other"]
    if works and all(operational_kw(each, day) < each.capacity_kw for each in works):
        built = (max(operational_kw(each, day), each.pre_refurbishment_kw or 0) for each in works)
        yield max(built), "operational capacity"
