"""DSR's half-hourly metering, from which come its baseline (Schedule 3) and its output (Rule 14.2.2)."""

from dataclasses import replace
from datetime import date, datetime
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.dates import Day
from clearing.documents import Identifier, Text, record
from clearing.refusal import Refusal, quoted, refuse_all
from settlement.periods import HALF_HOUR, Span, check_period, delivery_year_of, period_start
from settlement.register import events
from settlement.register.amending import conflict, reason_needed
from settlement.register.holdings import committed_cmus
from settlement.register.inputs import RecordStressEvent, record_stress_event
from settlement.register.runs import stress_in
from settlement.register.state import Register
from settlement.schedule_1.paragraph_1_interpretation import obligations_in
from settlement.schedule_3_baseline import (
    Baseline,
    Circumstances,
    DsrReading,
    Readings,
    baseline,
    reading_faults,
)
from settlement.stress import MeterRow


@record
class SettlementPeriod:
    date: Day
    period: StrictInt

    def __post_init__(self) -> None:
        check_period(self.date, self.period)


@record
class RecordDsrMetering:
    """Half-hourly readings of the components of DSR CMUs. Changing one that is recorded needs a reason."""

    dsr_metering: Annotated[tuple[DsrReading, ...], Field(min_length=1)]
    reason: Text | None = None


@record
class StrikeOutDsrComponent:
    """Takes off a component that is no longer part of the CMU, or was misnamed, with its readings."""

    cmu_id: Identifier
    component_id: Identifier
    reason: Text


@record
class RecordDsrOutput:
    """Works out a day's meter rows from the baseline of each CMU that has DSR metering.

    Changing a row that is recorded needs a reason.
    """

    date: Day
    reason: Text | None = None


def baseline_of(register: Register, cmu_id: str, day: date, period: int) -> Baseline:
    around = Circumstances(register.calendar, register.warnings, register.stress_periods)
    return baseline(cmu_id, register.dsr_metering.get(cmu_id) or {}, day, period, around)


def record_dsr_metering(register: Register, command: RecordDsrMetering, now: datetime) -> list[events.Effect]:
    if faults := list(reading_faults(command.dsr_metering, register.units)):
        raise refuse_all(faults)
    changed = []
    for each in command.dsr_metering:
        if period_start(each.date, each.period) + HALF_HOUR > now:
            raise Refusal("date_in_future", f"{each.label} has not ended yet.")
        readings: Readings = register.dsr_metering.get(each.cmu_id) or {}
        component = readings.get(each.component_id, {})
        if (was := component.get((each.date, each.period))) != each:
            if was and not command.reason:
                raise reason_needed(each.label)
            changed.append(each)
    return [events.DsrMeteringRecorded(tuple(changed), command.reason)] if changed else []


def strike_out_dsr_component(
    register: Register, command: StrikeOutDsrComponent, now: datetime
) -> list[events.Effect]:
    if command.component_id not in (register.dsr_metering.get(command.cmu_id) or {}):
        detail = f"{quoted(command.cmu_id)} has no readings for a component {quoted(command.component_id)}."
        raise Refusal("unknown_component", detail, kind="not_found")
    return [events.DsrComponentStruckOut(command.cmu_id, command.component_id, command.reason)]


def record_dsr_output(register: Register, command: RecordDsrOutput, now: datetime) -> list[events.Effect]:
    day = command.date
    binding = [period for period, found in stress_in(register, Span(day, day)) if found.standing == "binding"]
    if not binding:
        raise conflict("unknown_period", f"No binding stress period is recorded on {day}.", "Rule 8.5.1")
    cmus = committed_cmus(register, delivery_year_of(day), now)
    if not (metered := {key: cmu for key, cmu in cmus.items() if register.dsr_metering.get(key)}):
        raise conflict(
            "missing_meter_data", f"No CMU that is committed on {day} has DSR metering.", "Rule 14.2.2"
        )
    periods = []
    for period, committed in obligations_in(metered, binding):
        was, rows = {row.cmu_id: row for row in period.units}, []
        for cmu_id in sorted(committed):
            delivered_wh = baseline_of(register, cmu_id, day, period.period).delivered_wh()
            rows.append(replace(was.get(cmu_id) or MeterRow(cmu_id, 0), delivered_wh=delivered_wh))
        periods.append(replace(period, units=tuple(rows)))
    return record_stress_event(register, RecordStressEvent(tuple(periods), (), command.reason), now)
