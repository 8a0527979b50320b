"""What is due, from whom and by when."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal

from clearing.dates import Day, months_after
from clearing.documents import record
from clock.moments import Moment
from clock.working_days import Calendar
from settlement.obligations import held_kw, turning_days
from settlement.periods import Span, delivery_year_of, end_of, london_day, period_start, year_span
from settlement.register.credit.views import credit_deadlines
from settlement.register.due import Due, Owed
from settlement.register.entries import Agreement, Milestone, Unit, holder_on
from settlement.register.entry.views import entrant_deadlines
from settlement.register.holdings import committed_cmus, provider_of
from settlement.register.milestones import RULES, open_milestones
from settlement.register.progress import report_due_on
from settlement.register.rule_1_3_dates import business_day, last_moment_for
from settlement.register.service.views import service_deadlines
from settlement.register.spot_tests import awaited_test, must_be_tested, performed
from settlement.register.state import Register
from settlement.register.termination import fee_is_due
from settlement.register.volume import complete_on, in_force, volume_fixed_on

_MILESTONES: dict[Milestone, str] = {
    "financial_commitment": "Show that half of the declared capital has been spent",
    "long_stop": "Complete the works by the long-stop date",
    "capital_expenditure": "Give the certificate of capital expenditure",
    "connection_offer": "Give a copy of the connection offer",
    "dsr_test": "Give a DSR test certificate",
}


@record
class Deadline:
    # A `Milestone` where `apply-sanction` can follow.
    kind: str
    what: str
    rule: str
    owed_by: Literal["provider", "operator"]
    provider: str
    cmu_id: str
    agreement_id: str | None
    # The day that the Rules name, and the last moment that meets it under Rule 1.3.1.
    due_on: Day
    act_by: Moment
    overdue: bool
    # The credit support, document, dispute or application that it is about.
    reference: str | None


def deadlines(register: Register, now: datetime, provider: str | None = None) -> list[Deadline]:
    """Those that are open, soonest first: one provider's, or all of them for the operator."""
    found = []
    for source in (_of_cmus, _compulsory_tests, credit_deadlines, service_deadlines, entrant_deadlines):
        for due, holder, cmu_id, agreement_id, reference in source(register, now):
            by = due.by or (end_of(due.on) if due.soon else last_moment_for(register.calendar, due.on))
            if provider in (None, holder) and not (due.lapses and now > by):
                about = due.owed_by, holder, cmu_id, agreement_id
                found.append(Deadline(due.kind, due.what, due.rule, *about, due.on, by, now > by, reference))
    return sorted(found, key=lambda each: (each.act_by, each.cmu_id, each.kind))


def _of_cmus(register: Register, now: datetime) -> Iterator[Owed]:
    today = london_day(now)
    for unit in register.units:
        holder = provider_of(register, unit.cmu_id, delivery_year_of(today), today)
        yield from (Owed(due, holder, unit.cmu_id) for due in _of_unit(register.calendar, unit))
        for each in register.agreements_of(unit.cmu_id):
            holder = holder_on(each.holders, today)
            yield from (
                Owed(due, holder, unit.cmu_id, each.id) for due in _of_agreement(register, unit, each, now)
            )


def _compulsory_tests(register: Register, now: datetime) -> Iterator[Owed]:
    """From the end of winter. One that was missed cannot be made up, and shows as overdue for October."""
    today = london_day(now)
    year = delivery_year_of(months_after(today, -1))
    summer = Span(date(year_span(year).last.year, 5, 1), year_span(year).last)
    if today < summer.first:
        return
    days = Span(today, summer.last) if summer.holds(today) else summer
    for cmu_id, cmu in committed_cmus(register, year, now).items():
        provider = provider_of(register, cmu_id, year, today)
        is_committed = any(held_kw(cmu.holdings, day) for day in turning_days(cmu.holdings, days))
        if is_committed and must_be_tested(register, register.units[cmu_id], provider, year):
            what = "Hold a spot test, as the CMU has not had three performance days"
            due = Due("spot_test_due", what, "Rule 13.3.6", summer.last, end_of(summer.last), "operator")
            yield Owed(due, provider, cmu_id)


def _of_agreement(register: Register, unit: Unit, agreement: Agreement, now: datetime) -> Iterator[Due]:
    today = london_day(now)
    if ending := agreement.termination:
        ends_on = london_day(ending.at)
        yield Due(
            "termination", "The agreement terminates", "Rule 6.10.2(b)", ends_on, ending.at, lapses=True
        )
        if fee_is_due(agreement, now):
            yield Due(
                "termination_fee", "Charge the termination fee", "Rule 6.10.4", ends_on, ending.at, "operator"
            )
    if agreement.terminated(now) or today > agreement.term.last:
        return
    issued_on = business_day(register.calendar, register.agreements.entries[agreement.id][-1].at)
    comments_by = register.calendar.working_days_after(issued_on, 10)
    yield Due("notice_comments", "Comment on the facts in the notice", "Rule 6.3.3", comments_by, lapses=True)
    for name, day in open_milestones(agreement).items():
        yield Due(name, _MILESTONES[name], RULES[name], day, end_of(day) if name == "long_stop" else None)
    if fixed_on := volume_fixed_on(agreement):
        yield from _further_completion(agreement, fixed_on)
    if report_on := report_due_on(agreement, today):
        yield Due("progress_report", "Send a progress report", "Rule 11.2.1", report_on)
    if agreement.remedial_plan_by and agreement.prospective and not complete_on(agreement):
        yield Due("remedial_plan", "Send a remedial plan", "Rule 11.2.5", agreement.remedial_plan_by)
    year = delivery_year_of(today)
    if in_force(agreement, year_span(year), now) and not performed(unit, year):
        day, what = (
            date(year_span(year).last.year, 4, 30),
            "Perform on three days, two in a row, or face spot tests",
        )
        yield Due("performance_days", what, "Rule 13.3.5", day, end_of(day), lapses=True)


def _further_completion(agreement: Agreement, fixed_on: date) -> Iterator[Due]:
    if agreement.completions[-1].operational_kw < agreement.capacity_kw:
        what = "Complete the rest, or the volume falls to what is operational"
        yield Due("full_completion", what, "Rule 6.8.5", fixed_on, end_of(fixed_on), lapses=True)


def _of_unit(calendar: Calendar, unit: Unit) -> Iterator[Due]:
    if test := awaited_test(unit):
        start, what = period_start(test.date, test.period), f"Deliver the obligation in period {test.period}"
        yield Due("spot_test", what, "Rule 13.3.8", test.date, start, lapses=True)
        day = max(calendar.working_days_after(test.called_on, 10), calendar.working_days_after(test.date, 1))
        yield Due(
            "spot_test_result", "Record the spot test's result", "Rule 13.3.12", day, owed_by="operator"
        )
    if unit.retest_asked_on:
        day = calendar.working_days_after(unit.retest_asked_on, 20)
        yield Due("spot_test_call", "Call the requested spot test", "Rule 13.3.13", day, owed_by="operator")
