"""What settlement needs from outside: CPI, demand, warnings, stress events and metering (Rule 8.4)."""

from dataclasses import field, replace
from datetime import datetime

from pydantic import StrictInt

from clearing.dates import Day
from clearing.documents import Text, record
from clearing.refusal import Refusal, refuse_all
from clock.moments import Moment, london_text
from settlement.periods import HALF_HOUR, Month, check_period, period_start
from settlement.quantities import Billionths
from settlement.register import events
from settlement.register.amending import conflict
from settlement.register.state import Register
from settlement.stress import StressPeriod, row_faults


@record
class RecordIndices:
    """Monthly CPI and GB demand. Changing a month that is recorded needs a reason."""

    cpi: dict[Month, Billionths] = field(default_factory=dict)
    demand_gwh: dict[Month, Billionths] = field(default_factory=dict)
    reason: Text | None = None


@record
class RecordWarning:
    """A Capacity Market Warning that has been published."""

    published_at: Moment
    circumstances: Text | None = None


@record
class StrikeOutWarning:
    """Takes off a warning that was recorded in error."""

    published_at: Moment
    reason: Text


@record
class RecordStressEvent:
    """Stress periods, as in a year file. Meter rows may follow later. Changing a figure needs a reason."""

    stress_periods: tuple[StressPeriod, ...]
    # When each warning that is not yet recorded was published.
    warnings: tuple[Moment, ...] = ()
    reason: Text | None = None


@record
class StrikeOutStressPeriod:
    """Takes off a stress period, with its metering."""

    date: Day
    period: StrictInt
    reason: Text

    def __post_init__(self) -> None:
        check_period(self.date, self.period)


def _reason_needed(what: str) -> Refusal:
    return conflict("reason_needed", f"{what} is recorded with another figure. Give a reason to change it.")


def record_indices(register: Register, command: RecordIndices, now: datetime) -> list[events.Effect]:
    changes = []
    for name, given, held in (
        ("CPI", command.cpi, register.cpi),
        ("Demand", command.demand_gwh, register.demand),
    ):
        changes.append({month: value for month, value in sorted(given.items()) if held.get(month) != value})
        if not command.reason and (changed := [month for month in changes[-1] if month in held]):
            raise _reason_needed(f"{name} for {changed[0]}")
    return [events.IndicesRecorded(changes[0], changes[1], command.reason)] if any(changes) else []


def record_warning(register: Register, command: RecordWarning, now: datetime) -> list[events.Effect]:
    if command.published_at > now:
        raise Refusal("date_in_future", f"{london_text(command.published_at)} has not come yet.")
    known = command.published_at in register.warnings
    return [] if known else [events.WarningRecorded(command.published_at, command.circumstances)]


def strike_out_warning(register: Register, command: StrikeOutWarning, now: datetime) -> list[events.Effect]:
    if command.published_at not in register.warnings:
        detail = f"No warning is recorded at {london_text(command.published_at)}."
        raise Refusal("unknown_warning", detail, kind="not_found")
    return [events.WarningStruckOut(command.published_at, command.reason)]


def record_stress_event(register: Register, command: RecordStressEvent, now: datetime) -> list[events.Effect]:
    if faults := list(row_faults(command.stress_periods, register.units)):
        raise refuse_all(faults)
    made: list[events.Effect] = []
    for published_at in sorted({*command.warnings}):
        made += record_warning(register, RecordWarning(published_at), now)
    for period in command.stress_periods:
        if period.start + HALF_HOUR > now:
            raise Refusal("date_in_future", f"{period.label} has not ended yet.")
        was = register.stress_periods.get(period.start)
        if (merged := _merged(was, period, command.reason) if was else period) != was:
            made.append(events.StressPeriodRecorded(merged, command.reason))
    return made


def _merged(was: StressPeriod, given: StressPeriod, reason: str | None) -> StressPeriod:
    rows = {row.cmu_id: row for row in was.units}
    for row in given.units:
        if rows.get(row.cmu_id, row) != row and not reason:
            raise _reason_needed(f"{row.cmu_id} in {was.label}")
        rows[row.cmu_id] = row
    reduction_wh = was.load_reduction_wh if given.load_reduction_wh is None else given.load_reduction_wh
    if was.load_reduction_wh not in (None, reduction_wh) and not reason:
        raise _reason_needed(f"The load reduction in {was.label}")
    market_suspended = was.market_suspended or given.market_suspended
    if market_suspended != was.market_suspended and not reason:
        raise _reason_needed(f"The state of the market in {was.label}")
    return replace(
        was, units=tuple(rows.values()), load_reduction_wh=reduction_wh, market_suspended=market_suspended
    )


def strike_out_stress_period(
    register: Register, command: StrikeOutStressPeriod, now: datetime
) -> list[events.Effect]:
    if (start := period_start(command.date, command.period)) not in register.stress_periods:
        detail = f"{command.date} period {command.period} is not recorded as a stress period."
        raise Refusal("unknown_period", detail, kind="not_found")
    return [events.StressPeriodStruckOut(start, command.reason)]
