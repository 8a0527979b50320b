"""Evidence of a CMU's progress (Rules 6.6, 6.7, 8.3.1, 8.3.2, 8.3.7, 11.2 and 13.2).

`received_on` is the day on which the evidence came, if that was before now.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt

from clearing.capacity.term_steps import longest_term_years, steps_of
from clearing.dates import Day, months_after
from clearing.documents import IF_GIVEN, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value
from clearing.refusal import Refusal
from settlement.periods import DAY, year_span
from settlement.quantities import WattHours
from settlement.register.amending import amend, conflict, live_agreement
from settlement.register.dsr import SettlementPeriod, baseline_of
from settlement.register.entries import Agreement, Completion, Milestone
from settlement.register.events import Effect
from settlement.register.rule_1_3_dates import check_has_come, received
from settlement.register.state import Register
from settlement.register.volume import minimum_completed, substantially_complete_on
from settlement.register.wording import CHANGES, REASONS
from settlement.schedule_3_baseline import proven_by

RULES: dict[Milestone, str] = {
    "financial_commitment": "Rule 6.6",
    "long_stop": "Rule 6.8.1",
    "capital_expenditure": "Rule 8.3.7",
    "connection_offer": "Rule 8.3.1",
    "dsr_test": "Rule 8.3.2",
}


@record
class RecordFinancialCommitment:
    """The adviser's report that at least half of the declared capital has been spent."""

    agreement_id: Name
    spent_pence: Annotated[Pence, Field(alias="spent_gbp")]
    declared_pence: Annotated[Pence, Field(alias="declared_gbp")]
    received_on: Day | None = None


@record
class RecordCompletion:
    """How much of the Volume is operational from a day. A second figure for one day needs a reason."""

    agreement_id: Name
    operational_kw: Kilowatts
    on: Day
    reason: Text | None = None


@record
class ExtendLongStop:
    """Extends the term and the long-stop date, day for day, for a late network connection."""

    agreement_id: Name
    days: Annotated[StrictInt, Field(ge=1, le=3660)]
    reason: Text


@record
class CertifyCapitalExpenditure:
    """The certificate of what was spent. The term falls to what that amount allows.

    `low_carbon` says whether the CMU is declared low carbon. It is needed only where the term turns on it.
    """

    agreement_id: Name
    per_kw_pence: Annotated[Pence, Field(alias="gbp_per_kw")]
    received_on: Day | None = None
    low_carbon: Annotated[StrictBool | None, IF_GIVEN] = None


@record
class RecordConnectionOffer:
    """Records that the provider deferred its connection offer, or that the offer has come."""

    agreement_id: Name
    state: Literal["deferred", "received"]
    received_on: Day | None = None


@record
class RecordDsrTest:
    """The response that a test showed in its settlement period, or in each of three past ones.

    Give `periods` to have each response worked out from the CMU's baseline, or else give `responses_mwh`.
    """

    agreement_id: Name
    responses_wh: Annotated[tuple[WattHours, ...], Field(alias="responses_mwh", max_length=3)] = ()
    received_on: Day | None = None
    periods: Annotated[tuple[SettlementPeriod, ...], Field(max_length=3), IF_GIVEN] = ()

    def __post_init__(self) -> None:
        if bool(self.responses_wh) == bool(self.periods):
            raise bad_value("missing_key", "give periods or responses_mwh, and not both")
        if len(set(self.periods)) < len(self.periods):
            raise bad_value("repeated_period", "a period is given twice")


def open_milestones(agreement: Agreement) -> dict[Milestone, date]:
    """Each with its last day."""
    return {name: day for name, day in _unmet(agreement) if day and name not in agreement.closed_milestones}


def _unmet(agreement: Agreement) -> Iterator[tuple[Milestone, date | None]]:
    yield "connection_offer", agreement.connection_offer_by
    if agreement.prospective:
        yield "financial_commitment", agreement.financial_commitment_by
        if not substantially_complete_on(agreement) and not minimum_completed(agreement):
            yield "long_stop", agreement.long_stop
        if agreement.years > 1:
            yield "capital_expenditure", year_span(agreement.terms.delivery_year).last
    if agreement.kind == "unproven_dsr":
        proven_kw = agreement.proven_kw or 0
        if proven_kw < agreement.capacity_kw and proven_kw <= agreement.terms.minimum_capacity_kw:
            yield "dsr_test", agreement.term.first - DAY


def closed(agreement: Agreement, milestone: Milestone) -> Agreement:
    return replace(agreement, closed_milestones=(*agreement.closed_milestones, milestone))


def _in_time(due_on: date | None, name: Milestone, agreement: Agreement, day: date) -> None:
    words = name.replace("_", " ").replace("dsr", "DSR")
    if due_on is None:
        raise conflict("not_required", f"{agreement.id} awaits no evidence of its {words}.", RULES[name])
    if day > due_on:
        detail = f"The {words} was due by {due_on}, and this counts as received on {day} (Rule 1.3.1)."
        raise conflict("too_late", detail, RULES[name])


def _met(register: Register, agreement_id: str, name: Milestone, day: date, now: datetime) -> Agreement:
    agreement = live_agreement(register, agreement_id, now)
    _in_time(open_milestones(agreement).get(name), name, agreement, day)
    return closed(agreement, name)


def prospective(register: Register, agreement_id: str, now: datetime) -> Agreement:
    if not (agreement := live_agreement(register, agreement_id, now)).prospective:
        raise conflict("not_prospective", f"{agreement.cmu_id} is not a new build or refurbishing CMU.")
    return agreement


def record_financial_commitment(
    register: Register, command: RecordFinancialCommitment, now: datetime
) -> list[Effect]:
    day = received(register.calendar, command.received_on, now)
    agreement = _met(register, command.agreement_id, "financial_commitment", day, now)
    amounts = REASONS.say(
        "capital_spent", spent_pence=command.spent_pence, declared_pence=command.declared_pence
    )
    if not command.spent_pence or 2 * command.spent_pence < command.declared_pence:
        raise Refusal("milestone_not_met", f"{amounts} is less than half.", "Rule 6.6")
    what = CHANGES.say("financial_commitment_shown", day=day)
    return amend(register, agreement, what, "Rule 6.6", amounts, now)


def record_completion(register: Register, command: RecordCompletion, now: datetime) -> list[Effect]:
    agreement = prospective(register, command.agreement_id, now)
    check_has_come(command.on, now)
    by_day = {each.on: each for each in agreement.completions}
    if command.on in by_day and not command.reason:
        raise conflict("reason_needed", f"There is a figure for {command.on}. Give a reason to replace it.")
    by_day[command.on] = Completion(command.on, command.operational_kw)
    agreement = replace(agreement, completions=tuple(by_day[day] for day in sorted(by_day)))
    what = CHANGES.say("completion_recorded", operational_kw=command.operational_kw, day=command.on)
    return amend(register, agreement, what, "Rule 6.7", command.reason, now)


def extend_long_stop(register: Register, command: ExtendLongStop, now: datetime) -> list[Effect]:
    agreement = prospective(register, command.agreement_id, now)
    assert agreement.long_stop is not None
    long_stop, days = agreement.long_stop + DAY * command.days, agreement.extension_days + command.days
    agreement = replace(agreement, long_stop=long_stop, extension_days=days)
    what = CHANGES.say("long_stop_extended", long_stop=long_stop, last_day=agreement.term.last)
    return amend(register, agreement, what, "Rule 6.7.7", command.reason, now)


def certify_capital_expenditure(
    register: Register, command: CertifyCapitalExpenditure, now: datetime
) -> list[Effect]:
    day = received(register.calendar, command.received_on, now)
    agreement = _met(register, command.agreement_id, "capital_expenditure", day, now)
    steps, spent = steps_of(agreement.terms), command.per_kw_pence
    # One of the two thresholds alone is half of a table.
    if not agreement.terms.term_steps and len(steps) < 2:
        detail = f"The terms of {agreement.id} need term_steps, or the thresholds for 3 and 15 years."
        raise conflict("missing_threshold", f"{detail} Correct them first.", "Rule 8.3.7")
    without, declared = (
        min(agreement.years, longest_term_years(steps, spent, low_carbon=each)) for each in (False, True)
    )
    if without != declared and command.low_carbon is None:
        detail = f"That amount allows {declared} years if {agreement.cmu_id} is declared low carbon"
        raise Refusal("missing_key", f"{detail}, and {without} if not. Give low_carbon.", "Rule 8.3.7")
    years = declared if command.low_carbon else without
    what = CHANGES.say("expenditure_certified", day=day, years=years)
    reason = REASONS.say("capital_per_kw", amount_pence=spent)
    return amend(register, replace(agreement, years=years), what, "Rule 8.3.7(b)", reason, now)


def record_connection_offer(
    register: Register, command: RecordConnectionOffer, now: datetime
) -> list[Effect]:
    if command.state == "received":
        day = received(register.calendar, command.received_on, now)
        agreement = _met(register, command.agreement_id, "connection_offer", day, now)
        what = CHANGES.say("connection_offer_received", day=day)
        return amend(register, agreement, what, "Rule 8.3.1", None, now)
    agreement = prospective(register, command.agreement_id, now)
    due_on = months_after(agreement.term.first, -18)
    what = CHANGES.say("connection_offer_deferred", due_on=due_on)
    return amend(register, replace(agreement, connection_offer_by=due_on), what, "Rule 8.3.1", None, now)


def record_dsr_test(register: Register, command: RecordDsrTest, now: datetime) -> list[Effect]:
    """Until the year starts a CMU may be tested again, and its latest certificate stands."""
    agreement = live_agreement(register, command.agreement_id, now)
    day = received(register.calendar, command.received_on, now)
    _in_time(
        agreement.term.first - DAY if agreement.kind == "unproven_dsr" else None, "dsr_test", agreement, day
    )
    found = (baseline_of(register, agreement.cmu_id, each.date, each.period) for each in command.periods)
    proven_kw = proven_by(min(command.responses_wh or [each.delivered_wh() for each in found]))
    what = CHANGES.say("dsr_test_certified", day=day, proven_kw=proven_kw)
    return amend(register, replace(agreement, proven_kw=proven_kw), what, "Rule 13.2.11", None, now)
