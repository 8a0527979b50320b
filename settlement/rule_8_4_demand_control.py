"""Rules 8.4.1 to 8.4.3: the stress periods that follow from the System Operator's control of demand."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Literal

from clearing.documents import record
from clearing.exact import Kilowatts, bad_value
from clock.moments import Moment
from settlement.periods import HALF_HOUR, period_at, period_start

_SHORTEST = timedelta(minutes=15)
_LONGEST = timedelta(days=14)


@record
class DemandControl:
    """An instruction to reduce demand, or a low-frequency disconnection, until demand was to be restored."""

    started_at: Moment
    ended_at: Moment
    cause: Literal["shortage", "network_fault", "output_reduced"]
    volume_kw: Kilowatts
    # What the System Operator had told generators to cut, where that was the cause.
    output_reduced_kw: Kilowatts | None = None

    def __post_init__(self) -> None:
        if not timedelta() < self.ended_at - self.started_at <= _LONGEST:
            raise bad_value("invalid_value", f"it must end after it starts, and within {_LONGEST.days} days")
        if not self.volume_kw:
            raise bad_value("invalid_value", "volume_mw must be above zero")
        if (self.cause == "output_reduced") != (self.output_reduced_kw is not None):
            raise bad_value(
                "missing_key", "output_reduced_mw goes with the cause output_reduced, and no other"
            )

    @property
    def counts(self) -> bool:
        """8.4.2(c) and (d)."""
        return self.cause != "network_fault" and (self.output_reduced_kw or 0) <= self.volume_kw


def _continuous(controls: Iterable[DemandControl]) -> Iterator[tuple[datetime, datetime]]:
    """8.4.3: an event runs from the first instruction until the last one is lifted."""
    events: list[tuple[datetime, datetime]] = []
    for each in sorted((each for each in controls if each.counts), key=lambda each: each.started_at):
        if events and each.started_at <= events[-1][1]:
            events[-1] = events[-1][0], max(events[-1][1], each.ended_at)
        else:
            events.append((each.started_at, each.ended_at))
    return iter(events)


def stress_starts(controls: Iterable[DemandControl]) -> set[datetime]:
    """8.4.1: the start of each settlement period in which an event of at least 15 minutes falls."""
    found = set()
    for started_at, ended_at in _continuous(controls):
        start = period_start(*period_at(started_at))
        while ended_at - started_at >= _SHORTEST and start < ended_at:
            found.add(start)
            start += HALF_HOUR
    return found
