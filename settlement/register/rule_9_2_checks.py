"""Rule 9.2: who may transfer what, and to whom.

Each side's checks are apart, so that a request tells its sender nothing about the other side.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from clearing.dates import months_after
from clearing.exact import megawatts
from clearing.refusal import Refusal
from clock.working_days import Calendar
from settlement.obligations import Holding, check_held, held_kw, turning_days
from settlement.periods import DAY, delivery_year_of, london_day, start_of, year_after, year_span
from settlement.register.amending import conflict
from settlement.register.entries import Agreement, Transfer, TransferTerms, Unit, holder_on
from settlement.register.entry.exclusions import exclusions
from settlement.register.entry.records import DEFAULTS
from settlement.register.holdings import holdings_of, holdings_on, live_transfers, paid_span, provider_of
from settlement.register.rule_9_2_5_room import qualification_for, rooms
from settlement.register.state import Register
from settlement.register.termination import leads_to_termination, missed_milestones
from settlement.register.volume import changes_in, complete_on, volume_kw
from settlement.revisions import SMALL_OBLIGATION_MOVES_WHOLE, UNBUILT_VOLUME_TRADES


def check_not_terminable(calendar: Calendar, agreement: Agreement, now: datetime) -> None:
    missed = missed_milestones(calendar, agreement, now)
    if agreement.termination or any(leads_to_termination(agreement, each) for each in missed):
        raise conflict(
            "terminable", f"{agreement.id} can be terminated, so it cannot be transferred.", "Rule 9.2.2"
        )


def check_terms_of_part(register: Register, agreement: Agreement, transfer: Transfer, now: datetime) -> None:
    """What anyone could tell from the public register."""
    year, least_kw = transfer.delivery_year, agreement.terms.minimum_capacity_kw
    if transfer.from_cmu_id == transfer.to_cmu_id:
        raise Refusal("same_cmu", f"{transfer.to_cmu_id} cannot transfer to itself.", "Rule 9.2.3(a)(i)")
    if delivery_year_of(transfer.last_day) != year:
        raise Refusal("two_delivery_years", "A transfer lies within one delivery year.", "Rule 9.2.3")
    if transfer.span.within(span := paid_span(register, agreement, now)) != transfer.span:
        raise Refusal("outside_term", f"{agreement.id} runs from {span}.", "Rule 9.2.3(a)")
    if start_of(transfer.last_day + DAY) - start_of(transfer.first_day) < timedelta(hours=24):
        detail = f"A transfer lasts at least 24 hours, and {transfer.first_day} has 23."
        raise Refusal("transfer_too_short", detail, "Rule 9.2.3(a)(iii)")
    if transfer.capacity_kw < least_kw and not _is_whole(register, agreement, transfer, now):
        detail = (
            f"A transfer is at least {megawatts(least_kw)}, unless it is the whole of a smaller obligation."
        )
        raise Refusal("below_minimum", detail, "Rule 9.2.3(a)(ii)")
    # Once a year has begun, its T-1 auction is past.
    if year not in register.t1_days and london_day(now) < year_span(year).first:
        raise conflict(
            "before_t1_auction", f"Trading for {year} opens after its T-1 auction.", "Rule 9.2.4(a)"
        )


def _with(register: Register, agreement: Agreement, transfer: Transfer, now: datetime) -> list[Holding]:
    """Where the agreement's obligation would lie in the transfer's days."""
    return holdings_of(register, agreement, [*live_transfers(register), transfer], transfer.span, now)


def _is_whole(register: Register, agreement: Agreement, transfer: Transfer, now: datetime) -> bool:
    if not SMALL_OBLIGATION_MOVES_WHOLE.is_in(register.revision):
        return False
    if transfer.from_cmu_id == agreement.cmu_id:
        return not any(kw > 0 for _, kw in _kept(register, agreement, transfer, now))
    left = [each for each in _with(register, agreement, transfer, now) if each.cmu_id == transfer.from_cmu_id]
    return not any(held_kw(left, day) > 0 for day in turning_days(left, transfer.span))


def _kept(
    register: Register, agreement: Agreement, transfer: Transfer, now: datetime
) -> Iterator[tuple[date, int]]:
    """What the winner would keep of the agreement's volume, built or not."""
    sides = _with(register, agreement, transfer, now)
    sides = [each for each in sides if each.transfer and each.cmu_id == agreement.cmu_id]
    for day in sorted(
        filter(transfer.span.holds, {*turning_days(sides, transfer.span), *changes_in(agreement)})
    ):
        yield day, volume_kw(agreement, day) + held_kw(sides, day)


def check_transferor(register: Register, agreement: Agreement, transfer: Transfer, now: datetime) -> None:
    year, cmu_id = transfer.delivery_year, transfer.from_cmu_id
    check_held(_with(register, agreement, transfer, now))
    check_not_terminable(register.calendar, agreement, now)
    _check_good_standing(register.unit(cmu_id), "Rule 9.2.4(b)")
    if agreement.prospective and year in agreement.delivery_years[1:3]:
        if year not in register.t1_days:
            detail = f"The operator has yet to record the date of the T-1 auction for {year}."
            raise conflict("before_t1_auction", detail, "Rule 9.2.4(a)")
        built_on, t1_day = complete_on(agreement, register.revision), register.t1_days[year]
        if built_on is None or register.calendar.working_days_after(built_on, 10) > t1_day:
            detail = (
                f"{agreement.cmu_id} was not complete 10 Business Days before the T-1 auction for {year}."
            )
            raise conflict("not_complete", detail, "Rule 9.2.4(a)")
    holdings, least_kw = (
        holdings_on(register, cmu_id, transfer.span, now),
        agreement.terms.minimum_capacity_kw,
    )
    volumes_kw: dict[date, int] = {}
    if (
        agreement.prospective
        and cmu_id == agreement.cmu_id
        and UNBUILT_VOLUME_TRADES.is_in(register.revision)
    ):
        # What is not yet built counts as kept, in place of what is in force.
        holdings = [each for each in holdings if each.agreement != agreement.id]
        volumes_kw = {day: kw + transfer.capacity_kw for day, kw in _kept(register, agreement, transfer, now)}
    own_kw = 0
    for day in sorted({*turning_days(holdings, transfer.span), *volumes_kw}):
        own_kw = volumes_kw.get(day, own_kw)
        if 0 < (left_kw := own_kw + held_kw(holdings, day) - transfer.capacity_kw) < least_kw:
            detail = (
                f"On {day}, {cmu_id} would keep {megawatts(left_kw)}. Keep {megawatts(least_kw)}, or nothing."
            )
            raise Refusal("below_minimum", detail, "Rule 9.2.3(a)(ii)")


def check_transferee(register: Register, transfer: Transfer, now: datetime) -> None:
    unit, year = register.unit(transfer.to_cmu_id), transfer.delivery_year
    if qualification_for(register, unit, transfer) is None:
        detail = (
            f"{unit.cmu_id} has not prequalified for {year}. It can apply as a Secondary Trading Entrant."
        )
        raise conflict("not_acceptable_transferee", detail, "Rule 9.2.5")
    _check_good_standing(unit, "Rule 9.2.5(f)")
    _check_no_default(register, transfer.to_provider, year, "Rule 9.2.5(g)", now)
    _check_not_handed_back(register, transfer, now)
    for room in rooms(register, transfer, now):
        if room.free_kw < transfer.capacity_kw:
            detail = (
                f"On {room.day}, {unit.cmu_id} has {megawatts(max(room.free_kw, 0))} of {room.limit} free."
            )
            raise conflict("above_de_rated_capacity", detail, "Rule 9.2.5(e)")


def _check_not_handed_back(register: Register, transfer: Transfer, now: datetime) -> None:
    """What is not yet built binds nobody while its winner holds it, so its return would end a liability."""
    agreement = register.agreements[transfer.agreement_id]
    if transfer.to_cmu_id != agreement.cmu_id:
        return
    before = holdings_of(register, agreement, live_transfers(register), transfer.span, now)
    was, would_be = (
        [each for each in side if each.unbuilt]
        for side in (before, _with(register, agreement, transfer, now))
    )
    for day in turning_days([*was, *would_be], transfer.span):
        if held_kw(would_be, day) < held_kw(was, day):
            detail = f"On {day}, {agreement.cmu_id} is not complete, so it cannot take its obligation back."
            raise conflict("not_complete", detail, "Rule 9.4.1")


def check_whole_transferee(register: Register, terms: TransferTerms, now: datetime) -> None:
    recorded = register.providers.get(terms.to_provider)
    if recorded is None or not recorded.acceptable_transferee:
        detail = f"The operator has not confirmed {terms.to_provider} as an Acceptable Transferee."
        raise conflict("not_acceptable_transferee", detail, "Rule 9.2.6")
    _check_no_default(register, terms.to_provider, delivery_year_of(terms.first_day), "Rule 9.2.6(b)", now)


def holds_throughout(register: Register, provider: str, cmu_id: str, transfer: Transfer) -> bool:
    days = (transfer.first_day, transfer.last_day)
    return cmu_id in register.units and all(
        provider_of(register, cmu_id, transfer.delivery_year, day) == provider for day in days
    )


def _check_good_standing(unit: Unit, rule: str) -> None:
    if unit.arrears_pence:
        raise conflict("amount_unpaid", f"An amount is due and unpaid for {unit.cmu_id}.", rule)
    if "spot_test" in unit.suspended_for:
        raise conflict("spot_test_failed", f"{unit.cmu_id} has an unresolved spot test failure.", rule)
    if unit.suspended_for:
        raise conflict("payments_suspended", f"The payments of {unit.cmu_id} are suspended.", rule)


def _check_no_default(register: Register, provider: str, year: str, rule: str, now: datetime) -> None:
    today = london_day(now)
    disqualified = (
        each.ground in DEFAULTS and each.delivery_year >= year_after(year, -2) and each.provider == provider
        for each in exclusions(register)
    )
    unethical = (
        ending.ground == "ethical_requirements" and london_day(ending.at) > months_after(today, -24)
        for each in register.agreements
        if (ending := each.termination)
        and each.terminated(now)
        and holder_on(each.holders, today) == provider
    )
    if any(disqualified) or any(unethical):
        detail = f"{provider} has been disqualified, or has lost an agreement under the Ethical Requirements."
        raise conflict("defaulting_provider", detail, rule)
