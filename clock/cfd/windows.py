"""Windows close as time passes, and what comes late is refused (Rules 11.9, 13.1 and 27.1)."""

from datetime import datetime

from clearing.refusal import Refusal
from clock.cfd import events
from clock.cfd.allocation import allocation
from clock.cfd.state import WINDOWS, CfdRound
from clock.events import TOLERATED_OUTAGE, Suspended, outage_reason
from clock.moments import london_text

_DETERMINATION_DAYS = 20
_WHAT_IT_TAKES = {
    "applications": ("Applications", "Rule 13.1"),
    "bidding": ("Sealed bids", "Rule 11.9"),
    "variation": ("New target dates", "Rule 20.1"),
}
_WHAT_IS_HAPPENING = {
    "applications": "The round is still taking applications.",
    "qualification": "The round is at the qualification stage.",
    "wait": "The notice of auction has not been issued.",
    "bidding": "The round is taking sealed bids.",
    "variation": "The round is taking new target dates.",
}


def check_not_cancelled(state: CfdRound) -> None:
    if state.stage == "cancelled":
        raise Refusal("auction_cancelled", "The round has been cancelled.", kind="conflict")


def check_open(state: CfdRound, window: events.Window, received_at: datetime) -> None:
    check_not_cancelled(state)
    what, rule = _WHAT_IT_TAKES[window]
    if state.stage == window and state.suspension:
        detail = "The round is suspended. What you sent earlier stands. Submit again when it resumes."
        raise Refusal("auction_suspended", detail, "Rule 27.1", kind="conflict")
    if state.stage == window and state.due_at and received_at < state.due_at:
        return
    detail = f"{what} are not being taken, so what was received at {london_text(received_at)} does not count."
    closed_at = state.due_at if state.stage == window else state.closed_at.get(window)
    cause = (
        f"They closed at {london_text(closed_at)}." if closed_at else _WHAT_IS_HAPPENING.get(state.stage, "")
    )
    raise Refusal("window_closed", f"{detail} {cause}".strip(), rule, kind="conflict")


def pass_time(state: CfdRound, now: datetime) -> list[events.Event]:
    if state.deadline is None or now < state.deadline.at:
        return []
    window, closed_at = next(each for each in WINDOWS if each == state.stage), state.deadline.at
    due_at = state.working_time.after(closed_at, _DETERMINATION_DAYS) if window == "applications" else None
    closed = events.WindowClosed(window, closed_at, due_at)
    return [closed, allocation(state)] if window == "bidding" else [closed]


def recover(state: CfdRound, down_at: datetime, now: datetime) -> list[events.Event]:
    """A window is days long, so only an outage over its end stops it. The auctioneer extends for others."""
    if state.deadline and state.deadline.at <= now and state.deadline.at - down_at > TOLERATED_OUTAGE:
        return [Suspended(outage_reason(down_at, now), outage=True, stopped_at=down_at)]
    return []
