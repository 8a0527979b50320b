"""No window of any type closes on a fault in its last ten seconds (Rule 5.7.3)."""

from collections.abc import Sequence
from datetime import datetime

from clock.events import SUSPENSION_REASONS, TOLERATED_OUTAGE, Deadline, Outage, OutageNoted, Suspended


def stopped_the_service(outage: Outage | OutageNoted) -> bool:
    """Each auction type has its own rule for these. A lesser fault matters only at a close."""
    return outage.cause in (None, "service")


def suspension_for(
    faults: Sequence[OutageNoted], deadline: Deadline | None, now: datetime
) -> Suspended | None:
    """What takes the place of a close that is due, if a fault came too near it."""
    if deadline is None or not deadline.closes_window or now < deadline.at:
        return None
    last_seconds_from = deadline.at - TOLERATED_OUTAGE
    near = [
        each.down_at for each in faults if each.down_at < deadline.at and each.back_at > last_seconds_from
    ]
    if not near:
        return None
    reason = SUSPENSION_REASONS.say("fault_at_the_close", closes_at=deadline.at)
    return Suspended(reason, outage=True, stopped_at=min(last_seconds_from, *near))


def unanswered(
    faults: tuple[OutageNoted, ...], event: object, deadline: Deadline | None
) -> tuple[OutageNoted, ...]:
    """The faults that can still hold a close, after an event that leaves this deadline."""
    if (isinstance(event, Suspended) and event.outage) or (deadline and not deadline.closes_window):
        return ()
    return (*faults, event) if isinstance(event, OutageNoted) and event.cause else faults
