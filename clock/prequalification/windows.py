"""Windows open and close as time passes, credit cover lapses, and what comes late is refused."""

from collections.abc import Iterator
from datetime import datetime

from clearing.refusal import Refusal
from clock.events import TOLERATED_OUTAGE, Suspended, outage_reason
from clock.moments import london_text
from clock.prequalification import events
from clock.prequalification.apply import apply
from clock.prequalification.state import WINDOWS, Prequalification


def check_not_ended(state: Prequalification) -> None:
    if state.stage == "cancelled":
        raise Refusal("auction_cancelled", "Prequalification has been cancelled.", kind="conflict")
    if state.is_final:
        raise Refusal(
            "window_closed", "Prequalification is over, and its results are final.", kind="conflict"
        )


def check_running(state: Prequalification) -> None:
    check_not_ended(state)
    if state.suspension:
        detail = "Prequalification is suspended. What you sent earlier stands. Submit again when it resumes."
        raise Refusal("auction_suspended", detail, kind="conflict")


def check_in_time(what: str, due_at: datetime, received_at: datetime, rule: str) -> None:
    if received_at >= due_at:
        detail = f"The time for {what} ended at {london_text(due_at)}"
        detail += f", so what was received at {london_text(received_at)} does not count."
        raise Refusal("window_closed", detail, rule, kind="conflict")


def not_yet(what: str, opens_at: datetime, rule: str) -> Refusal:
    detail = f"The time for {what} has not begun. It is due to at {london_text(opens_at)}."
    return Refusal("window_not_open", detail, rule, kind="conflict")


def check_applications_open(state: Prequalification, received_at: datetime) -> None:
    check_running(state)
    what, rule, closes_at = "applications", "Rule 3.4.2(a)", state.milestones.applications_close_at
    if state.stage == "scheduled":
        raise not_yet(what, state.milestones.applications_open_at, rule)
    check_in_time(what, closes_at, received_at, rule)
    if state.stage != "applications":
        raise Refusal(
            "window_closed", f"Applications closed at {london_text(closes_at)}.", rule, kind="conflict"
        )


def pass_time(state: Prequalification, now: datetime) -> list[events.Event]:
    """Everything that is due, in order, so that a late wake-up skips nothing."""
    passed: list[events.Event] = []
    while (deadline := state.deadline) and deadline.at <= now:
        for event in list(_due(state, deadline.at, now)):
            passed.append(event)
            state = apply(state, event)
    return passed


def _due(state: Prequalification, at: datetime, now: datetime) -> Iterator[events.Event]:
    if at in state.lapses:
        lapsing: dict[str, list[str]] = {}
        for case in state.in_order():
            if case.lapses_at == at:
                lapsing.setdefault(case.company, []).append(case.cmu_id)
        due_at = state.working_time.after(now, state.created.terms.days_to_ask_reconsideration)
        yield from (events.CoverLapsed(company, tuple(ids), due_at) for company, ids in lapsing.items())
    elif state.stage == "scheduled":
        yield events.WindowOpened("applications", state.milestones.applications_close_at)
    elif state.stage == "released":
        yield events.WindowOpened("confirmation", state.milestones.confirmation_closes_at)
    else:
        yield events.WindowClosed(next(each for each in WINDOWS if each == state.stage), at)


def recover(state: Prequalification, down_at: datetime, now: datetime) -> list[events.Event]:
    """A window is days long, so only an outage over its end stops it. The operator extends for others."""
    if state.deadline is None:
        return []
    closes = [each for each in pass_time(state, now) if isinstance(each, events.WindowClosed)]
    ends = [*state.lapses, *(each.closed_at for each in closes)]
    if any(down_at + TOLERATED_OUTAGE < at <= now for at in ends):
        return [Suspended(outage_reason(down_at, now), outage=True, stopped_at=down_at)]
    return []
