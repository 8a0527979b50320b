"""Rule 5.7.5: a suspended auction restarts at the price cap, or at the round before the suspension."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

from clearing.documents import IF_GIVEN, Text, record
from clearing.refusal import Refusal
from clock.capacity import events
from clock.capacity.auction_file import checked_start
from clock.capacity.rounds import announcement
from clock.capacity.state import CapacityAuction
from clock.capacity.timetable import RoundCount, plan
from clock.moments import Moment


@record
class Restart:
    """Begins again at the price cap, or at the `round` before the suspension, by default after one recess.
    Every bid made since that round opened is void.
    """

    reason: Text
    start: Moment | None = None
    round: Annotated[RoundCount | None, IF_GIVEN] = None


def restart_rounds(auction: CapacityAuction) -> tuple[int, ...]:
    """The rule can mean the last round that closed, or the one that the suspension cut short."""
    return tuple(sorted({1, len(auction.closed_rounds), len(auction.opening_bids)} - {0}))


def restart(auction: CapacityAuction, action: Restart, now: datetime) -> list[events.Event]:
    number = action.round or 1
    if number not in (rounds := restart_rounds(auction)):
        detail = "A restart is at the price cap, or at the round before the suspension."
        choices = ", ".join(map(str, rounds))
        raise Refusal(
            "wrong_round", f"{detail} The rounds allowed are: {choices}.", "Rule 5.7.5", kind="conflict"
        )
    start = checked_start(action.start or now + auction.timetable.recess, now)
    held = auction.windows[: number - 1]
    timetable = auction.timetable if held else replace(auction.timetable, start=start)
    windows = plan(auction.rules.calendar, timetable, len(auction.windows), held, start)
    said = announcement(auction.parameters, number, auction.announcements[number - 1].excess_kw)
    return [events.Restarted(action.reason, timetable, windows, number), said]
