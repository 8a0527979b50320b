"""Recording demand control, from which stress periods are found (Rules 8.4.4 to 8.4.6)."""

from collections.abc import Collection
from datetime import datetime

from clearing.documents import Text, record, view_of
from clearing.refusal import Refusal
from clock.moments import Moment, london_text
from settlement.periods import period_at
from settlement.register import events
from settlement.register.amending import conflict
from settlement.register.state import Register
from settlement.rule_8_4_demand_control import DemandControl, stress_starts
from settlement.stress import StressPeriod


@record
class RecordDemandControl(DemandControl):
    """A reduction or disconnection of demand that has ended. Any stress periods in it are recorded too."""


@record
class StrikeOutDemandControl:
    """Takes off a record that was made in error, and the stress periods that rest on it alone."""

    started_at: Moment
    ended_at: Moment
    reason: Text


def _found(controls: Collection[DemandControl], others: Collection[DemandControl]) -> list[datetime]:
    return sorted(stress_starts(controls) - stress_starts(others))


def record_demand_control(
    register: Register, command: RecordDemandControl, now: datetime
) -> list[events.Effect]:
    control, before = view_of(DemandControl, command), list(register.demand_controls.values())
    if control.ended_at > now:
        raise Refusal("date_in_future", f"{london_text(control.ended_at)} has not come yet.")
    if was := register.demand_controls.get((control.started_at, control.ended_at)):
        if was != control:
            raise conflict(
                "recorded_already", "Demand control is recorded for those times. Strike it out first."
            )
        return []
    effects: list[events.Effect] = [events.DemandControlRecorded(control)]
    for start in _found([*before, control], before):
        if (period := register.stress_periods.get(start)) is None:
            effects.append(events.StressPeriodRecorded(StressPeriod(*period_at(start)), None))
        elif period.simulated:
            detail = f"{period.label} is recorded as simulated. Strike it out first."
            raise conflict("invalid_value", detail, "Rule 10.4.3(b)")
    return effects


def strike_out_demand_control(
    register: Register, command: StrikeOutDemandControl, now: datetime
) -> list[events.Effect]:
    if (times := (command.started_at, command.ended_at)) not in register.demand_controls:
        raise Refusal(
            "unknown_demand_control", "No demand control is recorded for those times.", kind="not_found"
        )
    effects: list[events.Effect] = [events.DemandControlStruckOut(*times, command.reason)]
    for start in _found(register.demand_controls.values(), register.demand_controls.discard(times).values()):
        if period := register.stress_periods.get(start):
            if period.units:
                detail = (
                    f"{period.label} has meter rows. Record the right times first, or strike out that period."
                )
                raise conflict("period_metered", detail, "Rule 8.4.1")
            effects.append(events.StressPeriodStruckOut(start, command.reason))
    return effects
