"""What the auctioneer can do, and when (Rules 5.5.5, 5.7 and 5.9). Every action gives its reason."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import assert_never

from clearing.documents import Text, record
from clearing.refusal import Refusal
from clock.capacity import events
from clock.capacity.auction_file import checked_start
from clock.capacity.disqualification import Disqualify, disqualify
from clock.capacity.entry import FIXED, AmendEntry, amend
from clock.capacity.restart import Restart, restart
from clock.capacity.state import RUNNING, CapacityAuction
from clock.capacity.timetable import RoundCount, Seconds, knock_on, plan
from clock.events import Cancel, Cancelled, Finalise, Finalised, Resume, Suspend, Suspended, not_possible
from clock.joint_lottery import AWAITED
from clock.moments import Moment, london_text


@record
class Extend:
    """Adds time to the open window."""

    reason: Text
    seconds: Seconds


@record
class Reschedule:
    """Moves the first round that has not started, and all after it. What is left out stays as it was."""

    reason: Text
    start: Moment | None = None
    first_round_s: Seconds | None = None
    round_s: Seconds | None = None
    recess_s: Seconds | None = None
    rounds_per_day: RoundCount | None = None


@record
class ReleaseProvisional:
    """Publishes the price, and tells each bidder of its own awards."""

    reason: Text


Action = (
    Suspend
    | Resume
    | Extend
    | Reschedule
    | Restart
    | Disqualify
    | Cancel
    | ReleaseProvisional
    | Finalise
    | AmendEntry
)
ACTIONS: dict[str, type[Action]] = {
    "suspend": Suspend,
    "resume": Resume,
    "extend": Extend,
    "reschedule": Reschedule,
    "restart": Restart,
    "amend-entry": AmendEntry,
    "disqualify": Disqualify,
    "cancel": Cancel,
    "release-provisional": ReleaseProvisional,
    "finalise": Finalise,
}
APPROVED_ACTIONS = ("restart", "amend-entry", "disqualify", "cancel", "finalise")
_NAMES = {shape: name for name, shape in ACTIONS.items()}


def obstacle(auction: CapacityAuction, action: str) -> str | None:
    """Why the action cannot be taken now, if it cannot."""
    if auction.phase == "cancelled":
        return "The auction has been cancelled."
    if auction.results_stage == "final":
        return "The results are final."
    if auction.lottery.is_awaited and action != "cancel":
        return AWAITED
    running = auction.phase in RUNNING
    if action in ("release-provisional", "finalise"):
        if running:
            return "The auction has not ended."
        if action == "release-provisional" and auction.results_stage == "provisional":
            return "The provisional results have been released already."
        if action == "finalise" and auction.phase == "cleared" and auction.results_stage != "provisional":
            return "Release the provisional results first."
    elif action != "cancel" and not running:
        return "The auction has ended."
    if action == "amend-entry" and auction.has_opened:
        return FIXED
    if action == "suspend" and auction.suspension:
        return "The auction is suspended already."
    if action in ("resume", "restart") and not auction.suspension:
        return "The auction is not suspended."
    if action == "extend" and auction.phase != "open":
        return "No window is open. Reschedule the next one instead."
    if action == "reschedule" and auction.phase == "open" and auction.round == len(auction.windows):
        return "The last round has started. Extend its window instead."
    return None


def act(auction: CapacityAuction, action: Action, now: datetime) -> list[events.Event]:
    name = _NAMES[type(action)]
    if cause := obstacle(auction, name):
        raise not_possible(name, cause)
    match action:
        case Suspend():
            return [Suspended(action.reason, outage=False, stopped_at=now)]
        case Resume():
            return [_resume(auction, action, now)]
        case Extend():
            closes_at = auction.window.closes_at + timedelta(seconds=action.seconds)
            moved = knock_on(
                auction.rules.calendar,
                auction.timetable,
                auction.windows,
                replace(auction.window, closes_at=closes_at),
            )
            return [events.Extended(action.reason, auction.round, action.seconds, moved)]
        case Reschedule():
            return [_reschedule(auction, action, now)]
        case Restart():
            return restart(auction, action, now)
        case Disqualify():
            return disqualify(auction.entrants, action)
        case AmendEntry():
            return amend(auction, action)
        case Cancel():
            return [Cancelled(action.reason)]
        case ReleaseProvisional():
            return [events.ProvisionalReleased(action.reason)]
        case Finalise():
            return [Finalised(action.reason)]
    assert_never(action)


def _resume(auction: CapacityAuction, action: Resume, now: datetime) -> events.Resumed:
    window = auction.window
    if auction.phase == "open" and auction.suspension:
        window = replace(window, closes_at=now + (window.closes_at - auction.suspension.stopped_at))
    else:
        window = window.moved_to(max(window.opens_at, now))
    return events.Resumed(
        action.reason, knock_on(auction.rules.calendar, auction.timetable, auction.windows, window)
    )


def _reschedule(auction: CapacityAuction, action: Reschedule, now: datetime) -> events.Rescheduled:
    held = auction.windows[: auction.round - (auction.phase != "open")]
    start = (
        checked_start(action.start, now) if action.start else max(auction.windows[len(held)].opens_at, now)
    )
    if held and start <= held[-1].closes_at:
        closes = f"Round {held[-1].number} closes at {london_text(held[-1].closes_at)}."
        raise Refusal("windows_overlap", f"{closes} Start the next one after that.")
    was = auction.timetable
    timetable = replace(
        was,
        start=was.start if held else start,
        first_round_s=action.first_round_s or was.first_round_s,
        round_s=action.round_s or was.round_s,
        recess_s=action.recess_s or was.recess_s,
        rounds_per_day=action.rounds_per_day or was.rounds_per_day,
    )
    return events.Rescheduled(
        action.reason, timetable, plan(auction.rules.calendar, timetable, len(auction.windows), held, start)
    )
