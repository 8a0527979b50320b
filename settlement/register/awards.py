"""An auction's result becomes agreements, once (Rules 6.3 and 7.4)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import count

from pydantic import StrictBool

from clearing.capacity.agreement_terms import AgreementTerms
from clearing.capacity.award_class import PRE_REFURBISHMENT, class_of
from clearing.capacity.offer import Years
from clearing.capacity.result import Award
from clearing.dates import Day, months_after
from clearing.documents import Identifier, Name, record
from clearing.exact import Kilowatts, Pence, megawatts
from clearing.refusal import Fault, refuse_all
from clock.capacity.state import CapacityAuction
from settlement.obligations import held_kw, turning_days
from settlement.periods import london_day, year_span
from settlement.register.amending import conflict
from settlement.register.entries import Agreement, Holder, Qualification, Unit, kind_of
from settlement.register.events import AgreementAmended, AgreementsCreated, AwardHeldUp, Effect, T1Concluded
from settlement.register.holdings import holdings_on
from settlement.register.rule_1_3_dates import check_has_come
from settlement.register.state import Register
from settlement.register.volume import life
from settlement.register.wording import CHANGES
from settlement.revisions import ONE_AWARD_IS_HELD_UP, T1_AGREEMENT_IS_ONE_YEAR
from settlement.year_file import check_obligation


@record
class Bidder:
    """A CMU that took part. A winner has the capacity and term that it won."""

    cmu_id: Identifier
    company: Name
    capacity_kw: Kilowatts
    years: Years = 1
    category: Name | None = None
    technology: Name | None = None
    pre_refurbishment_kw: Kilowatts | None = None
    # Where it is more than the capacity that was bid.
    de_rated_kw: Kilowatts | None = None
    max_years: Years | None = None
    price_maker: StrictBool | None = None
    exit_price_pence: Pence | None = None
    disqualified: StrictBool = False

    def __post_init__(self) -> None:
        check_obligation(self.capacity_kw)


@record
class CreateAgreements:
    """Enters an auction's awards. It does nothing if that auction has been entered."""

    auction_id: Identifier
    auction_name: Name
    terms: AgreementTerms
    price_pence: Pence
    awards: tuple[Bidder, ...]
    unsuccessful: tuple[Bidder, ...] = ()
    # By default, today.
    results_day: Day | None = None


def from_auction(
    auction: CapacityAuction, finalised_at: datetime, terms: AgreementTerms | None = None
) -> CreateAgreements | None:
    """None for an auction that gives no agreements: a mock, or one that is not final or did not clear."""
    result, created = auction.result, auction.created
    if created.mock or auction.results_stage != "final" or result is None or result.price_pence is None:
        return None
    if (terms := auction.parameters.agreements or terms) is None:
        detail = f"The parameters of {created.id} have no 'agreements', so its delivery year is not known."
        raise conflict("no_agreement_terms", detail)
    won = {award.cmu_id: award for award in result.awards}
    bidders = [_bidder(auction, cmu_id, won.get(cmu_id), result.price_pence) for cmu_id in auction.book.cmus]
    return CreateAgreements(
        created.id,
        created.name,
        terms,
        result.price_pence,
        tuple(each for each in bidders if each.cmu_id in won),
        tuple(each for each in bidders if each.cmu_id not in won),
        london_day(finalised_at),
    )


def _bidder(auction: CapacityAuction, cmu_id: str, award: Award | None, price_pence: int) -> Bidder:
    offer = auction.offer(cmu_id)
    cmu, category = offer.cmu, class_of(offer, price_pence if award else None)
    # In that state it stands as it is, with nothing to build.
    pre = None if category == PRE_REFURBISHMENT else cmu.pre_refurbishment
    return Bidder(
        cmu_id,
        cmu.company,
        (award or cmu).capacity_kw,
        (award or cmu).years,
        category,
        cmu.technology,
        pre.capacity_kw if pre else None,
        de_rated_kw=cmu.de_rated_kw,
        max_years=cmu.years,
        price_maker=cmu.price_maker,
        exit_price_pence=None if award else offer.exit_price_pence,  # 7.4.5
        disqualified=auction.entrants.is_withdrawn(cmu_id),
    )


def with_milestone_dates(agreement: Agreement) -> Agreement:
    """Rule 6.6, and the definition of the Long-Stop Date."""
    kind, results_day, terms = kind_of(agreement.category), agreement.results_day, agreement.terms
    long_stop = {
        "new_build": months_after(agreement.term.first, 18),
        "refurbishing": months_after(results_day, 24),
    }.get(kind)
    if long_stop and terms.long_stop_months is not None:
        long_stop = months_after(agreement.term.first, terms.long_stop_months)
    months = 12 if terms.financial_commitment_months is None else terms.financial_commitment_months
    return replace(
        agreement,
        long_stop=long_stop,
        financial_commitment_by=long_stop and months_after(results_day, months),
    )


def create_agreements(register: Register, command: CreateAgreements, now: datetime) -> list[Effect]:
    if command.auction_id in register.auction_ids:
        return []
    day = command.results_day or london_day(now)
    check_has_come(day, now)
    agreements = {each.cmu_id: _agreement(register, command, each, day) for each in command.awards}
    too_long = [each for each in agreements.values() if is_too_long(register, each)]
    agreements |= {each.cmu_id: replace(each, years=1) for each in too_long}
    held_up = []
    if ONE_AWARD_IS_HELD_UP.is_in(register.revision):
        de_rated_kw = {each.cmu_id: each.de_rated_kw or 0 for each in command.awards}
        for cmu_id, agreement in list(agreements.items()):
            if obstacle(register, agreement, de_rated_kw[cmu_id], now):
                held_up.append(AwardHeldUp(agreements.pop(cmu_id)))
    if faults := list(_faults(register, command, agreements, now)):
        raise refuse_all(faults, "conflict")
    units = (
        _unit(register, command, each, agreements.get(each.cmu_id), day)
        for each in (*command.awards, *command.unsuccessful)
    )
    created = AgreementsCreated(command.auction_id, tuple(agreements.values()), tuple(units))
    concluded = [T1Concluded(command.terms.delivery_year, day)] if command.terms.auction == "T-1" else []
    cuts = (
        AgreementAmended(
            agreements[each.cmu_id], CHANGES.say("t1_term_cut", years=each.years), "Rule 1.1", None
        )
        for each in too_long
        if each.cmu_id in agreements
    )
    return [created, *concluded, *cuts, *held_up]


def is_too_long(register: Register, agreement: Agreement) -> bool:
    is_corrected = T1_AGREEMENT_IS_ONE_YEAR.is_in(register.revision)
    return is_corrected and agreement.terms.is_for_one_year and agreement.years > 1


def _faults(
    register: Register, command: CreateAgreements, agreements: dict[str, Agreement], now: datetime
) -> Iterator[Fault]:
    seen = set()
    for each in (*command.awards, *command.unsuccessful):
        if each.cmu_id in seen:
            yield Fault(each.cmu_id, "repeated_cmu", f"{each.cmu_id} is listed twice.")
        seen.add(each.cmu_id)
    for new in agreements.values():
        yield from overlaps(register, new, now)


def overlaps(register: Register, agreement: Agreement, now: datetime) -> Iterator[Fault]:
    """A CMU has one agreement for a delivery year, or it would be paid twice."""

    def years(each: Agreement) -> set[str]:
        return {year for year in each.delivery_years if life(each, now).within(year_span(year)).days}

    for other in register.agreements_of(agreement.cmu_id):
        if other.id != agreement.id and (both := years(other) & years(agreement)):
            detail = f"{other.cmu_id} has the agreement {other.id} for {min(both)} already."
            yield Fault(other.cmu_id, "cmu_already_committed", detail)


def obstacle(register: Register, award: Agreement, de_rated_kw: int, now: datetime) -> Fault | None:
    """Why this award cannot be entered as things stand. Its ID is not yet in the register."""
    if award.cmu_id not in register.units:
        return None
    if fault := next(overlaps(register, award, now), None):
        return fault
    taken = [each for each in holdings_on(register, award.cmu_id, award.term, now) if each.transfer]
    for day in turning_days(taken, award.term):
        if (taken_kw := held_kw(taken, day)) > max(de_rated_kw - award.capacity_kw, 0):
            detail = (
                f"On {day}, {award.cmu_id} holds {megawatts(taken_kw)} by transfer, and has no room for this."
            )
            return Fault(award.cmu_id, "cmu_already_committed", detail)
    return None


def next_agreement_id(register: Register, cmu_id: str, delivery_year: str) -> str:
    names = (f"CAN-{delivery_year[:4]}-{cmu_id}-{number:03}" for number in count(1))
    return next(name for name in names if name not in register.agreements)


def _agreement(register: Register, command: CreateAgreements, award: Bidder, day: date) -> Agreement:
    agreement = Agreement(
        next_agreement_id(register, award.cmu_id, command.terms.delivery_year),
        award.cmu_id,
        command.auction_id,
        command.auction_name,
        day,
        command.terms,
        command.price_pence,
        (Holder(award.company, day),),
        award.capacity_kw,
        award.years,
        award.category,
        award.technology,
        award.pre_refurbishment_kw,
    )
    return with_milestone_dates(agreement)


def _unit(
    register: Register, command: CreateAgreements, bidder: Bidder, agreement: Agreement | None, day: date
) -> Unit:
    unit = register.units.get(bidder.cmu_id) or Unit(bidder.cmu_id)
    qualification = Qualification(
        command.terms.delivery_year,
        (Holder(bidder.company, day),),
        max(bidder.de_rated_kw or 0, bidder.capacity_kw),
        command.auction_id,
        bidder.category,
        bidder.technology,
        bidder.max_years,
        bidder.price_maker,
        bidder.exit_price_pence,
        bidder.disqualified,
    )
    agreement_ids = (*unit.agreement_ids, agreement.id) if agreement else unit.agreement_ids
    return replace(unit, qualifications=(*unit.qualifications, qualification), agreement_ids=agreement_ids)
