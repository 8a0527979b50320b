"""What is due, from whom and by when."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal, NamedTuple

from clearing.dates import Day
from clearing.documents import record
from clock.moments import Moment
from clock.working_days import Calendar
from settlement.periods import delivery_year_of, end_of, london_day, period_start, year_span
from settlement.register.entries import Agreement, Milestone, Unit, holder_on
from settlement.register.holdings import provider_of
from settlement.register.milestones import RULES, open_milestones
from settlement.register.progress import report_due_on
from settlement.register.rule_1_3_dates import business_day, last_moment_for
from settlement.register.spot_tests import awaited_test, performed
from settlement.register.state import Register
from settlement.register.termination import fee_is_due
from settlement.register.volume import in_force, substantially_complete_on, volume_fixed_on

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


class _Due(NamedTuple):
    kind: str
    what: str
    rule: str
    on: date
    # For what is not done by a document, and so need not wait for a Business Day.
    by: datetime | None = None
    owed_by: Literal["provider", "operator"] = "provider"
    # It is an opportunity and not a duty, so it is never overdue.
    lapses: bool = False


def deadlines(register: Register, now: datetime, provider: str | None = None) -> list[Deadline]:
    """Those that are open, soonest first: one provider's, or all of them for the operator."""
    today, found = london_day(now), []
    for unit in register.units:
        holder = provider_of(register, unit.cmu_id, delivery_year_of(today), today)
        owed: list[tuple[str, str | None, Iterator[_Due]]] = [
            (holder, None, _of_unit(register.calendar, unit))
        ]
        owed += [
            (holder_on(each.holders, today), each.id, _of_agreement(register, unit, each, now))
            for each in register.agreements_of(unit.cmu_id)
        ]
        for holder, agreement_id, dues in owed:
            for due in dues if provider in (None, holder) else ():
                by = due.by or last_moment_for(register.calendar, due.on)
                if not (due.lapses and now > by):
                    about = holder, unit.cmu_id, agreement_id
                    found.append(
                        Deadline(due.kind, due.what, due.rule, due.owed_by, *about, due.on, by, now > by)
                    )
    return sorted(found, key=lambda each: (each.act_by, each.cmu_id, each.kind))


def _of_agreement(register: Register, unit: Unit, agreement: Agreement, now: datetime) -> Iterator[_Due]:
    today = london_day(now)
    if ending := agreement.termination:
        ends_on = london_day(ending.at)
        yield _Due(
            "termination", "The agreement terminates", "Rule 6.10.2(b)", ends_on, ending.at, lapses=True
        )
        if fee_is_due(agreement, now):
            yield _Due(
                "termination_fee", "Charge the termination fee", "Rule 6.10.4", ends_on, ending.at, "operator"
            )
    if agreement.terminated(now) or today > agreement.term.last:
        return
    issued_on = business_day(register.calendar, register.agreements.entries[agreement.id][-1].at)
    comments_by = register.calendar.working_days_after(issued_on, 10)
    yield _Due(
        "notice_comments", "Comment on the facts in the notice", "Rule 6.3.3", comments_by, lapses=True
    )
    for name, day in open_milestones(agreement).items():
        yield _Due(name, _MILESTONES[name], RULES[name], day, end_of(day) if name == "long_stop" else None)
    if fixed_on := volume_fixed_on(agreement):
        yield from _further_completion(agreement, fixed_on)
    if report_on := report_due_on(agreement, today):
        yield _Due("progress_report", "Send a progress report", "Rule 11.2.1", report_on)
    if agreement.remedial_plan_by and agreement.prospective and not substantially_complete_on(agreement):
        yield _Due("remedial_plan", "Send a remedial plan", "Rule 11.2.5", agreement.remedial_plan_by)
    year = delivery_year_of(today)
    if in_force(agreement, year_span(year), now) and not performed(unit, year):
        day, what = (
            date(year_span(year).last.year, 4, 30),
            "Perform on three days, two in a row, or face spot tests",
        )
        yield _Due("performance_days", what, "Rule 13.3.5", day, end_of(day), lapses=True)


def _further_completion(agreement: Agreement, fixed_on: date) -> Iterator[_Due]:
    if agreement.completions[-1].operational_kw < agreement.capacity_kw:
        what = "Complete the rest, or the volume falls to what is operational"
        yield _Due("full_completion", what, "Rule 6.8.5", fixed_on, end_of(fixed_on), lapses=True)


def _of_unit(calendar: Calendar, unit: Unit) -> Iterator[_Due]:
    if test := awaited_test(unit):
        start, what = period_start(test.date, test.period), f"Deliver the obligation in period {test.period}"
        yield _Due("spot_test", what, "Rule 13.3.8", test.date, start, lapses=True)
        day = max(calendar.working_days_after(test.called_on, 10), calendar.working_days_after(test.date, 1))
        yield _Due(
            "spot_test_result", "Record the spot test's result", "Rule 13.3.12", day, owed_by="operator"
        )
    if unit.retest_asked_on:
        day = calendar.working_days_after(unit.retest_asked_on, 20)
        yield _Due("spot_test_call", "Call the requested spot test", "Rule 13.3.13", day, owed_by="operator")
