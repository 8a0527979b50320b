"""Rule 11.2: six-monthly progress reports, and remedial plans."""

from dataclasses import replace
from datetime import date, datetime

from clearing.dates import Day, months_after
from clearing.documents import Name, Text, record
from clearing.exact import bad_value
from settlement.periods import DAY, london_day
from settlement.register.amending import amend, conflict, live_agreement, not_yours
from settlement.register.entries import Agreement, ProgressReport, holder_on
from settlement.register.events import Effect
from settlement.register.rule_1_3_dates import business_day, received
from settlement.register.state import Register
from settlement.register.volume import complete_on, substantially_complete_on, volume_fixed_on
from settlement.register.wording import CHANGES

_REMEDIAL_PLAN_DAYS = 120


@record
class ReportProgress:
    """Gives the days between which substantial completion is now expected."""

    agreement_id: Name
    earliest_completion: Day
    latest_completion: Day
    note: Text | None = None

    def __post_init__(self) -> None:
        if self.latest_completion < self.earliest_completion:
            raise bad_value("invalid_value", "the latest completion is before the earliest")


@record
class RecordRemedialPlan:
    """Records the plan that a report of late completion called for."""

    agreement_id: Name
    received_on: Day | None = None


def report_due_on(agreement: Agreement, today: date) -> date | None:
    if not agreement.prospective or complete_on(agreement):
        return None
    reports = agreement.progress_reports
    due_on = months_after(reports[-1].received_on if reports else agreement.results_day, 6)
    return None if (fixed_on := volume_fixed_on(agreement)) and fixed_on < max(due_on, today) else due_on


def report_progress(
    register: Register, provider: str, command: ReportProgress, now: datetime
) -> list[Effect]:
    agreement = live_agreement(register, command.agreement_id, now)
    day = business_day(register.calendar, now)
    if holder_on(agreement.holders, london_day(now)) != provider:
        raise not_yours(agreement.id)
    if not agreement.prospective or substantially_complete_on(agreement):
        raise conflict("not_required", f"{agreement.id} needs no progress reports.", "Rule 11.2.1")
    report = ProgressReport(day, command.earliest_completion, command.latest_completion)
    agreement = replace(agreement, progress_reports=(*agreement.progress_reports, report))
    what = CHANGES.say("progress_reported", day=day, latest_completion=command.latest_completion)
    limit = agreement.long_stop if agreement.kind == "refurbishing" else agreement.term.first  # 11.2.4
    if limit and command.latest_completion > limit and agreement.remedial_plan_by is None:
        agreement = replace(agreement, remedial_plan_by=day + DAY * _REMEDIAL_PLAN_DAYS)
        what = CHANGES.say(
            "delay_reported",
            day=day,
            latest_completion=command.latest_completion,
            remedial_plan_by=agreement.remedial_plan_by,
        )
    return amend(register, agreement, what, "Rule 11.2", command.note, now)


def record_remedial_plan(register: Register, command: RecordRemedialPlan, now: datetime) -> list[Effect]:
    agreement = live_agreement(register, command.agreement_id, now)
    day = received(register.calendar, command.received_on, now)
    if agreement.remedial_plan_by is None:
        raise conflict("not_required", f"{agreement.id} awaits no remedial plan.", "Rule 11.2.4")
    late = day > agreement.remedial_plan_by
    what = CHANGES.say("remedial_plan_received_late" if late else "remedial_plan_received", day=day)
    return amend(register, replace(agreement, remedial_plan_by=None), what, "Rule 11.2.5", None, now)
