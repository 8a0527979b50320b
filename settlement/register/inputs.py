"""What settlement needs from outside: CPI, demand, warnings, stress events and metering (Rule 8.4)."""

from dataclasses import field, replace
from datetime import datetime
from typing import Annotated

from pydantic import StrictInt

from clearing.dates import Day
from clearing.documents import IF_GIVEN, Text, record
from clearing.refusal import Refusal, refuse_all
from clock.moments import Moment, london_text
from settlement.periods import HALF_HOUR, Month, check_period, period_start
from settlement.quantities import Billionths
from settlement.register import events
from settlement.register.amending import conflict, reason_needed
from settlement.register.state import Register
from settlement.schedule_1.paragraph_2_weighting_factor import PublishedFactor, published_factors, years_of
from settlement.stress import StressPeriod, row_faults


@record
class RecordIndices:
    """Monthly CPI, GB demand and published weighting factors. Changing a recorded month needs a reason."""

    cpi: dict[Month, Billionths] = field(default_factory=dict)
    demand_gwh: dict[Month, Billionths] = field(default_factory=dict)
    reason: Text | None = None
    # Whole delivery years. They take the place of demand.
    weighting_factors: Annotated[dict[Month, PublishedFactor] | None, IF_GIVEN] = None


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


def record_indices(register: Register, command: RecordIndices, now: datetime) -> list[events.Effect]:
    changes = []
    for name, given, held in (
        ("CPI", command.cpi, register.cpi),
        ("Demand", command.demand_gwh, register.demand),
        ("The weighting factor", command.weighting_factors or {}, register.weighting_factors),
    ):
        changes.append({month: value for month, value in sorted(given.items()) if held.get(month) != value})
        if not command.reason and (changed := [month for month in changes[-1] if month in held]):
            raise reason_needed(f"{name} for {changed[0]}")
    cpi, demand_gwh, factors = changes
    for year in years_of(factors):  # A year has all twelve or none.
        published_factors(year, dict(register.weighting_factors) | factors)
    return [events.IndicesRecorded(cpi, demand_gwh, command.reason, factors or None)] if any(changes) else []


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
            raise reason_needed(f"{row.cmu_id} in {was.label}")
        rows[row.cmu_id] = row
    reduction_wh = was.load_reduction_wh if given.load_reduction_wh is None else given.load_reduction_wh
    if was.load_reduction_wh not in (None, reduction_wh) and not reason:
        raise reason_needed(f"The load reduction in {was.label}")
    market_suspended = was.market_suspended or given.market_suspended
    if market_suspended != was.market_suspended and not reason:
        raise reason_needed(f"The state of the market in {was.label}")
    totals = given if given.market_obligation_kw else was
    is_changed = (totals.market_delivered_wh, totals.market_obligation_kw) != (
        was.market_delivered_wh,
        was.market_obligation_kw,
    )
    if was.market_obligation_kw and is_changed and not reason:
        raise reason_needed(f"The market's total in {was.label}")
    if given.simulated is not None and given.simulated != bool(was.simulated):
        detail = (
            f"{was.label} is recorded as {'simulated' if was.simulated else 'real'}. Strike it out first."
        )
        raise conflict("invalid_value", detail, "Rule 10.4.3(b)")
    return replace(
        was,
        units=tuple(rows.values()),
        load_reduction_wh=reduction_wh,
        market_suspended=market_suspended,
        market_delivered_wh=totals.market_delivered_wh,
        market_obligation_kw=totals.market_obligation_kw,
    )


def strike_out_stress_period(
    register: Register, command: StrikeOutStressPeriod, now: datetime
) -> list[events.Effect]:
    if (start := period_start(command.date, command.period)) not in register.stress_periods:
        detail = f"{command.date} period {command.period} is not recorded as a stress period."
        raise Refusal("unknown_period", detail, kind="not_found")
    return [events.StressPeriodStruckOut(start, command.reason)]
