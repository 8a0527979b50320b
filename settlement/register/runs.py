"""Running a month, or a year's over-delivery. A statement stays as issued: a new run adds a revision."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from fractions import Fraction
from itertools import chain
from typing import Annotated

from pydantic import Field

from clearing.capacity.agreement_terms import DeliveryYear
from clearing.documents import Text, record
from clearing.exact import Pence
from settlement.account import Account, CmuMonth
from settlement.basis import Basis
from settlement.periods import Month, Span, delivery_year_of, london_day, month_span, months_of, year_span
from settlement.quantities import Exact, pence
from settlement.register.amending import conflict
from settlement.register.events import Effect, PeriodRun, StatementIssued
from settlement.register.holdings import committed_cmus, own_steps
from settlement.register.state import Register
from settlement.register.volume import life
from settlement.register.wording import REASONS
from settlement.revisions import TRANSFER_KEEPS_WHOLE_CAPS
from settlement.rule_8_5_1_warning import standing
from settlement.schedule_1.paragraph_1_interpretation import Deliveries, deliveries
from settlement.schedule_1.paragraph_2_weighting_factor import (
    PLACES_AS_MADE,
    Places,
    published_factors,
    usual_weighting_month,
    weighting_factors,
)
from settlement.schedule_1.paragraph_7_over_delivery import over_delivery_payments
from settlement.settle import PeriodResult, received_gbp
from settlement.statements import Statement, monthly_statements, over_delivery_statements
from settlement.stress import StressPeriod


@record
class RunMonth:
    """Issues each provider's statement for a month that has ended. To run it again, give a reason.

    Later months are revised with it where their penalties change, as they can under the annual cap.
    """

    month: Month
    reason: Text | None = None
    # By default, those of the year's latest run. A year that has published factors needs neither.
    weighting_month: Month | None = None
    weighting_places: Places | None = None


@record
class RunOverDelivery:
    """Issues the over-delivery statements of a year that has ended. To run it again, give a reason."""

    delivery_year: DeliveryYear
    penalties_received_pence: Annotated[Pence | None, Field(alias="penalties_received_gbp")] = None
    reason: Text | None = None


def stress_in(register: Register, span: Span) -> Iterator[tuple[StressPeriod, PeriodResult]]:
    periods = register.stress_periods
    for period in (periods[start] for start in sorted(periods) if span.holds(periods[start].date)):
        yield period, PeriodResult(period.date, period.period, standing(period, register.warnings, periods))


def binding_in(register: Register, year: str) -> list[StressPeriod]:
    return [period for period, result in stress_in(register, year_span(year)) if result.standing == "binding"]


def _published(register: Register, year: str) -> bool | None:
    """True if the year has published factors. Otherwise None, which a run does not record."""
    return months_of(year)[0] in register.weighting_factors or None


def _standings(register: Register, span: Span) -> tuple[PeriodResult, ...]:
    return tuple(result for _, result in stress_in(register, span))


def _revision(register: Register, period: str, span: Span, reason: str | None, now: datetime) -> int:
    if london_day(now) <= span.last:
        raise conflict("not_ended", f"{period} has not ended yet.", "Schedule 1, paragraphs 4(1) and 7(1)")
    if (run := register.runs.get(period)) and not reason:
        raise conflict("already_run", f"{period} has been run. Give a reason to issue revised statements.")
    return run.revision + 1 if run else 1


def _check_something_to_settle(accounts: Mapping[str, Account], year: str, revision: int) -> None:
    """A revision goes ahead all the same, to take back what was paid."""
    if not accounts and revision == 1:
        raise conflict("nothing_to_settle", f"No agreement is in force in {year}.")


def _check_penalties_charged(register: Register, months: Iterable[str]) -> None:
    for month in months:
        run = register.runs.get(month)
        standings = _standings(register, month_span(month))
        remetered = month in register.metered_since_run and any(e.standing == "binding" for e in standings)
        if remetered or standings != (run.stress_periods if run else ()):
            detail = f"{month} has stress periods or meter rows that no run has settled. Run it first."
            raise conflict("month_not_run", detail, "Schedule 1, paragraph 6(5)")


def _weighting(register: Register, year: str) -> tuple[str, int]:
    entries = [register.runs.entries[month][-1] for month in months_of(year) if month in register.runs]
    if not entries:
        return usual_weighting_month(year), PLACES_AS_MADE
    run = max(entries, key=lambda entry: (entry.at, entry.value.period)).value
    return run.weighting_month, run.weighting_places


def _accounts(
    register: Register, span: Span, weighting: tuple[str, int], now: datetime
) -> tuple[dict[str, Account], Deliveries]:
    year = delivery_year_of(span.first)
    cmus = committed_cmus(register, year, now)
    if _published(register, year):
        factors = published_factors(year, dict(register.weighting_factors))
    else:
        factors = weighting_factors(year, *weighting, register.demand)
    binding = binding_in(register, year)
    basis = Basis(year, factors, register.cpi, binding, register.revision)
    delivered = deliveries(cmus, [each for each in binding if span.holds(each.date)], register.revision)
    return {cmu_id: Account(cmu, basis) for cmu_id, cmu in cmus.items()}, delivered


def _charges(register: Register, months: Iterable[str]) -> Iterator[tuple[str, Fraction]]:
    for run in filter(None, map(register.runs.get, months)):
        yield from ((cmu_id, Fraction(amount)) for cmu_id, amount in run.penalties.items())


def run_month(register: Register, command: RunMonth, now: datetime) -> list[Effect]:
    month, span = command.month, month_span(command.month)
    year, revision = delivery_year_of(span.first), _revision(register, month, span, command.reason, now)
    earlier = [each for each in months_of(year) if each < month]
    _check_penalties_charged(register, earlier)
    usual, published = _weighting(register, year), _published(register, year)
    if published and (command.weighting_month or command.weighting_places):
        detail = f"{year} has published weighting factors. Leave out weighting_month and weighting_places."
        raise conflict("factors_published", detail)
    weighting = command.weighting_month or usual[0], command.weighting_places or usual[1]
    charged: dict[str, Exact] = defaultdict(int)
    for cmu_id, amount in _charges(register, earlier):
        charged[cmu_id] += amount

    def settled(month: str, revision: int, reason: str | None) -> tuple[PeriodRun, list[CmuMonth]]:
        span = month_span(month)
        accounts, delivered = _accounts(register, span, weighting, now)
        _check_something_to_settle(accounts, year, revision)
        found = (
            each.month(month, delivered[key].get(month, ()), charged[key]) for key, each in accounts.items()
        )
        cmu_months = list(filter(None, found))
        penalties = {}
        for each in cmu_months:
            if each.penalty and each.penalty.value:
                penalties[each.cmu.cmu_id] = str(each.penalty.value)
                charged[each.cmu.cmu_id] += each.penalty.value
        waiting = (each for each in register.agreements if life(each, now).within(span).days)
        not_in_effect = tuple(each.id for each in waiting if not own_steps(register, each, span, now))
        standings = _standings(register, span)
        run = PeriodRun(
            month, revision, reason, *weighting, standings, penalties, not_in_effect, None, published
        )
        return run, cmu_months

    run, cmu_months = settled(month, revision, command.reason)
    issued = _issued(register, run, monthly_statements(month, cmu_months, working=True))
    before = register.runs.get(month)
    # A transferee's annual cap goes by the year's stress periods so far.
    has_other_periods = before is not None and before.stress_periods != run.stress_periods
    may_move_caps = has_other_periods and TRANSFER_KEEPS_WHOLE_CAPS.is_in(register.revision)
    if run.penalties == (before.penalties if before else {}) and not may_move_caps:
        return issued
    # Paragraph 6(5): what this month charges decides how much of the annual cap is left for later ones.
    reason = REASONS.say("earlier_penalties_changed", month=month)
    for before in filter(None, map(register.runs.get, months_of(year)[len(earlier) + 1 :])):
        if before.stress_periods:
            run, cmu_months = settled(before.period, before.revision + 1, reason)
            if run.penalties != before.penalties:
                issued += _issued(register, run, monthly_statements(run.period, cmu_months, working=True))
    return issued


def run_over_delivery(register: Register, command: RunOverDelivery, now: datetime) -> list[Effect]:
    year, span = command.delivery_year, year_span(command.delivery_year)
    revision, weighting = _revision(register, year, span, command.reason, now), _weighting(register, year)
    _check_penalties_charged(register, months_of(year))
    accounts, delivered = _accounts(register, span, weighting, now)
    _check_something_to_settle(accounts, year, revision)
    tpr = received_gbp(
        [amount for _, amount in _charges(register, months_of(year))], command.penalties_received_pence
    )
    rated = {key: account.rated(chain(*delivered[key].values())) for key, account in accounts.items()}
    cmus, payments = (
        {key: account.cmu for key, account in accounts.items()},
        over_delivery_payments(rated, tpr),
    )
    standings, published = _standings(register, span), _published(register, year)
    run = PeriodRun(year, revision, command.reason, *weighting, standings, {}, (), pence(tpr), published)
    return _issued(register, run, over_delivery_statements(year, cmus, payments, working=True))


def _issued(register: Register, run: PeriodRun, statements: Iterable[Statement]) -> list[Effect]:
    before = {
        provider: entry.value.statement.net_pence
        for provider, entries in register.statements.entries.items()
        for entry in entries
        if entry.value.statement.period == run.period
    }
    # A provider that a revision leaves out still needs to be told so.
    latest = {provider: Statement(provider, run.period, 0, 0, 0, 0, 0, ()) for provider in before}
    latest |= {each.provider: each for each in statements}
    due = ((each, each.net_pence - before.get(provider, 0)) for provider, each in sorted(latest.items()))
    return [run, *(StatementIssued(run.revision, each, due_pence) for each, due_pence in due)]
