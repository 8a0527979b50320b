"""A CfD round's deadlines as they were first set, as they were moved, and as they were met."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from app.store.entries import LogEntry
from clock.cfd import events
from clock.cfd.state import CfdRound
from clock.events import Cancelled
from clock.moments import Moment

Outcome = Literal["kept", "moved", "missed", "pending", "overtaken"]


@dataclass(slots=True)
class Deadline:
    step: str
    rule: str
    # The clock closes a window. The rest are for the delivery body to meet, or to wait for.
    kind: Literal["window", "latest", "earliest"]
    planned_at: Moment
    due_at: Moment
    done_at: Moment | None = None
    outcome: Outcome = "pending"

    def notice(self, now: datetime) -> None:
        """An extension that comes after the deadline has passed does not undo the miss."""
        if self.kind == "latest" and now > self.due_at:
            self.outcome = "missed"

    def end(self, now: datetime, *, done: bool) -> None:
        self.notice(now)
        self.done_at = now if done else None
        if self.outcome != "missed":
            self.outcome = ("kept" if self.due_at == self.planned_at else "moved") if done else "overtaken"


class DeadlinesWatch:
    def __init__(self, state: CfdRound) -> None:
        self.deadlines: list[Deadline] = []
        # By the stage that each one ends, or by the application under review.
        self._running: dict[tuple[str, str], Deadline] = {}
        self._undetermined: set[str] = set()
        self._begin("applications", "Applications close", "Rule 13.1", "window", state.created.closes_at)

    def _begin(
        self,
        stage: str,
        step: str,
        rule: str,
        kind: Literal["window", "latest", "earliest"],
        due_at: datetime,
        application_id: str = "",
    ) -> None:
        self.deadlines.append(Deadline(step, rule, kind, due_at, due_at))
        self._running[stage, application_id] = self.deadlines[-1]

    def _end(self, stage: str, now: datetime, application_id: str = "", *, done: bool = True) -> None:
        if deadline := self._running.pop((stage, application_id), None):
            deadline.end(now, done=done)

    def _move(self, stage: str, now: datetime, due_at: datetime, application_id: str = "") -> None:
        if deadline := self._running.get((stage, application_id)):
            deadline.notice(now)
            deadline.due_at = due_at

    def take(self, entry: LogEntry, state: CfdRound) -> None:
        event, now = entry.event, entry.received_at
        match event:
            case events.WindowClosed():
                self._end(event.window, event.closed_at)
                undetermined = {key for key, case in state.cases.items() if case.standing == "applied"}
                if event.due_at and undetermined:
                    self._undetermined = undetermined
                    self._begin("qualification", "Determinations", "Rule 7.1", "latest", event.due_at)
            case events.Determined() | events.ApplicationWithdrawn():
                self._end("review", now, event.application_id, done=isinstance(event, events.Determined))
                self._undetermined.discard(event.application_id)
                if not self._undetermined:
                    self._end("qualification", now)
            case events.Disputed(application_id=key) if event.due_at:
                self._begin("review", f"Review of {key}", "Rule 8.1(b)", "latest", event.due_at, key)
            case events.Valued() if any(need.auction_needed for need in event.needs):
                self._begin("wait", "Notice of auction", "Rule 10.1(b)", "earliest", event.wait_ends_at)
            case events.NoticeIssued():
                self._end("wait", now)
                self._begin("bidding", "Sealed bids close", "Rule 11.9", "window", event.closes_at)
            case events.Extended() | events.Resumed():
                self._move(state.stage, now, event.due_at)
            case events.ApplicantExtended():
                self._move("review", now, event.due_at, event.application_id)
            case events.DatesInvited() | events.Allocated() | events.AllocationStopped():
                self._end("wait", now, done=False)
                self._end("bidding", now, done=False)
                if isinstance(event, events.DatesInvited):
                    self._begin("variation", "New target dates close", "Rule 20.1", "window", event.closes_at)
            case Cancelled():
                for stage, application_id in list(self._running):
                    self._end(stage, now, application_id, done=False)

    def deadlines_as_at(self, now: datetime) -> list[Deadline]:
        for deadline in self._running.values():
            deadline.notice(now)
        return self.deadlines
