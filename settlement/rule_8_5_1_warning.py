"""Rule 8.5.1: the obligation binds only four hours after a Capacity Market Warning."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from typing import Literal

from settlement.periods import HALF_HOUR, end_of, london_day, start_of
from settlement.stress import StressPeriod

Standing = Literal["binding", "short_notice", "no_warning", "market_suspended"]

NOTICE = timedelta(hours=4)


def binds_from(warning: datetime) -> datetime:
    """8.5.1(a): the hours run from the start of the settlement period that follows the warning."""
    midnight = start_of(london_day(warning))
    return midnight + HALF_HOUR * ((warning - midnight) // HALF_HOUR + 1) + NOTICE


def in_force_until(warning: datetime, stress_starts: Collection[datetime]) -> datetime:
    """8.4.7(e): to the end of its day, or of the day on which a stress event of that day ends."""
    end = end_of(london_day(warning))
    start = end + timedelta.resolution - HALF_HOUR
    while start in stress_starts:
        end, start = end_of(london_day(start)), start + HALF_HOUR
    return end


def standing(
    period: StressPeriod, warnings: Iterable[datetime], stress_starts: Collection[datetime]
) -> Standing:
    if period.market_suspended:  # (d)
        return "market_suspended"
    if period.obligations_given or period.simulated:
        return (
            "binding"  # Whoever worked out the obligations, or called the simulation, has applied this rule.
        )
    start = period.start
    in_force = [warning for warning in warnings if warning <= start <= in_force_until(warning, stress_starts)]
    if not in_force:  # (c)
        return "no_warning"
    # (b) asks only for what was planned, and Schedule 1 has no penalty for that.
    return "binding" if binds_from(min(in_force)) <= start else "short_notice"
