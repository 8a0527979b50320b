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
    own = register.agreements_of(unit.cmu_id)
    waiting = [each for each in own if each.prospective]
    if is_corrected:
        changes = (
            day
            for each in own
            for day in (*changes_in(each), each.term.first, paid_span(register, each, now).first)
        )
        days = sorted({*days, *filter(transfer.span.holds, changes)})
    for day in days:
        unbuilt_kw = sum(
            each.capacity_kw
            - held_kw((h for h in holdings if h.agreement == each.id and not h.transfer), day)
            for each in waiting
            if not each.terminated(now) and paid_span(register, each, now).holds(day)
        )
        reserved_kw = unbuilt_kw
        # So does one that waits for an extended term, since that may end at any time.
        for each in own if is_corrected else ():
            if each.term.first <= day < paid_span(register, each, now).first and not each.terminated(now):
                earlier = {other.id for other in own if other.term.first < each.term.first}
                earlier_kw = held_kw((h for h in holdings if h.agreement in earlier), day)
                reserved_kw = max(reserved_kw, each.capacity_kw - earlier_kw)
        limits = [((qualification.de_rated_kw if qualification else 0) - reserved_kw, _DE_RATED)]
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
        tested = {each.term.first: each.proven_kw for each in agreements if each.proven_kw is not None}
        # A test for a later year says nothing against what was proved for this one.
        first_day = max((each for each in tested if each <= day), default=min(tested, default=day))
        yield tested.get(first_day, 0), "proven capacity"
        return
    if kind == "new_build" and not agreements:  # It lost, and so has reported no works.
        yield 0, "operational capacity"
    works = [each for each in agreements if each.prospective and kind != "other"]
    if works and all(operational_kw(each, day) < each.capacity_kw for each in works):
        built = (max(operational_kw(each, day), each.pre_refurbishment_kw or 0) for each in works)
        yield max(built), "operational capacity"
