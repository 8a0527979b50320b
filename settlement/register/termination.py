"""Sanctions for a missed milestone (Rules 6.8 and 8.3), and termination (Rule 6.10).

A sanction waits for the operator, because evidence that came in time may not have been entered yet.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime
from itertools import takewhile

from clearing.documents import Name, Text, record
from clock.working_days import Calendar
from settlement.periods import end_of, london_day
from settlement.quantities import pence
from settlement.register.amending import amend, conflict, live_agreement
from settlement.register.entries import Agreement, Ground, Milestone, NoticeGround, Termination, holder_on
from settlement.register.events import Effect, UnitAmended
from settlement.register.milestones import RULES, closed, open_milestones
from settlement.register.rule_1_3_dates import business_day, close_of, last_moment_for
from settlement.register.rule_6_10_4_fees import FEE_GROUNDS, termination_fee
from settlement.register.state import Register
from settlement.register.wording import CHANGES
from settlement.working import figures

_NOTICE_BUSINESS_DAYS = 60
_GROUNDS: dict[Ground, str] = {
    "insolvency": "Rule 6.10.1(a)",
    "financial_commitment": "Rule 6.10.1(b)",
    "long_stop": "Rule 6.10.1(c)",
    "ineligible": "Rule 6.10.1(d)",
    "connection_offer": "Rule 6.10.1(e)",
    "dsr_test": "Rule 6.10.1(f)",
    "opt_out_breach": "Rule 6.10.1(g)",
    "ethical_requirements": "Rule 6.10.2(a)(ii)",
}


@record
class ApplySanction:
    """Does what the Rules prescribe for a missed milestone: a reduction, or a termination notice."""

    agreement_id: Name
    milestone: Milestone
    reason: Text


@record
class GiveTerminationNotice:
    """The agreement terminates after 60 Business Days, unless the notice is withdrawn."""

    agreement_id: Name
    ground: NoticeGround
    reason: Text


@record
class WithdrawTerminationNotice:
    """The agreement goes on. A milestone that was the notice's ground is excused."""

    agreement_id: Name
    reason: Text


@record
class TerminateForBiomass:
    """Ends an existing generator's agreement at once, with no fee."""

    agreement_id: Name
    reason: Text


@record
class ChargeTerminationFee:
    """Works out and records the fee of an agreement that has terminated."""

    agreement_id: Name


def missed_milestones(calendar: Calendar, agreement: Agreement, now: datetime) -> list[Milestone]:
    """Plant can be completed on any day, where evidence must come within a Business Day."""
    return [
        name
        for name, due_on in open_milestones(agreement).items()
        if now > (end_of(due_on) if name == "long_stop" else last_moment_for(calendar, due_on))
    ]


def leads_to_termination(agreement: Agreement, milestone: Milestone) -> bool:
    falls_back = agreement.kind == "refurbishing" and milestone in ("financial_commitment", "long_stop")
    return milestone != "capital_expenditure" and not falls_back


def apply_sanction(register: Register, command: ApplySanction, now: datetime) -> list[Effect]:
    agreement, milestone = live_agreement(register, command.agreement_id, now), command.milestone
    if milestone not in missed_milestones(register.calendar, agreement, now):
        raise conflict(
            "not_missed", f"{agreement.id} has not missed its {milestone} milestone.", RULES[milestone]
        )
    if leads_to_termination(agreement, milestone):
        return _notice(register, closed(agreement, milestone), milestone, command.reason, now)
    if milestone == "capital_expenditure":
        agreement = replace(closed(agreement, milestone), years=1)
        what = CHANGES.say("term_reduced")
        return amend(register, agreement, what, "Rule 8.3.7(c)", command.reason, now)
    if (capacity_kw := agreement.pre_refurbishment_kw) is None:
        detail = f"{agreement.id} has no capacity before refurbishment to fall back to. Correct it first."
        raise conflict("missing_pre_refurbishment", detail, "Rule 6.8.3(b)")
    agreement = replace(agreement, fell_back=True, years=1, extension_days=0, capacity_kw=capacity_kw)
    what = CHANGES.say("fell_back", capacity_kw=capacity_kw)
    unit = register.unit(agreement.cmu_id)
    restored = (  # (b). It can then take no transfer on the strength of what it did not build.
        replace(each, de_rated_kw=capacity_kw) if each.auction_id == agreement.auction_id else each
        for each in unit.qualifications
    )
    return [
        *amend(register, agreement, what, "Rule 6.8.3", command.reason, now),
        UnitAmended(replace(unit, qualifications=tuple(restored)), what, "Rule 6.8.3", command.reason),
    ]


def _notice(
    register: Register, agreement: Agreement, ground: Ground, reason: str, now: datetime
) -> list[Effect]:
    if agreement.termination:
        raise conflict(
            "notice_given", f"{agreement.id} is under a termination notice already.", "Rule 6.10.2"
        )
    day = business_day(register.calendar, now)
    ends_on = register.calendar.working_days_after(day, _NOTICE_BUSINESS_DAYS)
    agreement = replace(agreement, termination=Termination(ground, day, close_of(ends_on)))
    what = CHANGES.say("termination_notice_given", ends_on=ends_on)
    return amend(register, agreement, what, _GROUNDS[ground], reason, now)


def under_notice(register: Register, provider: str, cmu_id: str, now: datetime) -> list[Agreement]:
    """The provider's agreements for this CMU whose notice has yet to run out."""
    return [
        each
        for each in register.agreements_of(cmu_id)
        if each.termination
        and not each.terminated(now)
        and holder_on(each.holders, london_day(now)) == provider
    ]


def notice_issued_on(register: Register, agreement: Agreement) -> date:
    """For one under notice. Its history keeps the day, which service may since have moved."""
    versions = reversed(register.agreements.entries[agreement.id])
    endings = takewhile(bool, (each.value.termination for each in versions))
    return min(each.notice_on for each in endings if each)


def notice_runs_from(
    register: Register, agreement: Agreement, given: Collection[date], now: datetime
) -> list[Effect]:
    """The 60 Business Days run from the day on which the notice is first given, if that follows its issue."""
    ending, issued_on = agreement.termination, notice_issued_on(register, agreement)
    given_on = min((day for day in given if day >= issued_on), default=None)
    if ending is None or given_on is None or given_on == ending.notice_on:
        return []
    ends_on = register.calendar.working_days_after(given_on, _NOTICE_BUSINESS_DAYS)
    agreement = replace(agreement, termination=Termination(ending.ground, given_on, close_of(ends_on)))
    what = CHANGES.say("termination_notice_served", day=given_on, ends_on=ends_on)
    return amend(register, agreement, what, "Rule 6.10.2(a)", None, now)


def give_termination_notice(
    register: Register, command: GiveTerminationNotice, now: datetime
) -> list[Effect]:
    agreement = live_agreement(register, command.agreement_id, now)
    return _notice(register, agreement, command.ground, command.reason, now)


def withdraw_termination_notice(
    register: Register, command: WithdrawTerminationNotice, now: datetime
) -> list[Effect]:
    agreement = live_agreement(register, command.agreement_id, now)
    if agreement.termination is None:
        raise conflict("no_notice", f"{agreement.id} is not under a termination notice.")
    agreement = replace(agreement, termination=None)
    what = CHANGES.say("termination_notice_withdrawn")
    return amend(register, agreement, what, "Rule 6.10.2(d)", command.reason, now)


def terminate_for_biomass(register: Register, command: TerminateForBiomass, now: datetime) -> list[Effect]:
    agreement = live_agreement(register, command.agreement_id, now)
    if not (agreement.category or "").lower().startswith("existing gen"):
        detail = f"{agreement.cmu_id} is not recorded as an Existing Generating CMU."
        raise conflict("not_existing", detail, "Rule 6.10.3(a)")
    agreement = replace(agreement, termination=Termination("biomass_conversion", london_day(now), now))
    what = CHANGES.say("terminated_for_biomass")
    return amend(register, agreement, what, "Rule 6.10.3", command.reason, now)


def fee_is_due(agreement: Agreement, now: datetime) -> bool:
    ending = agreement.termination
    return (
        ending is not None and agreement.terminated(now) and ending.ground in FEE_GROUNDS and not ending.fee
    )


def charge_termination_fee(register: Register, command: ChargeTerminationFee, now: datetime) -> list[Effect]:
    agreement = register.agreement(command.agreement_id)
    if agreement.termination is None or not fee_is_due(agreement, now):
        raise conflict("no_fee_due", f"{agreement.id} has no termination fee to be charged.", "Rule 6.10.4")
    number = FEE_GROUNDS[agreement.termination.ground]
    fee = termination_fee(agreement, agreement.termination, register.cpi)
    agreement = replace(agreement, termination=replace(agreement.termination, fee=figures([fee])))
    what = CHANGES.say("termination_fee_charged", number=number, fee_pence=pence(fee.value))
    return amend(register, agreement, what, "Rule 6.10.4", None, now)
