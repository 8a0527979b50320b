"""Each round as it was first planned and as it ran (Rule 5.12.2)."""

from collections import defaultdict
from dataclasses import replace

from app.store.entries import LogEntry
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clock.capacity import events
from clock.capacity.state import CapacityAuction
from clock.capacity.timetable import Window
from clock.moments import Moment

_CAUSES = {
    events.RoundDelayed: "a late opening",
    events.Resumed: "a suspension",
    events.Extended: "an extension",
    events.Rescheduled: "rescheduling",
    events.Restarted: "a restart",
}


@record
class RoundHeld:
    round: int
    cap_pence: Pence
    floor_pence: Pence
    planned_opens_at: Moment
    planned_closes_at: Moment
    opened_at: Moment
    causes: tuple[str, ...]
    kept: bool
    closed_at: Moment | None = None
    remaining_kw: Kilowatts | None = None
    demand_kw: Kilowatts | None = None
    # By a later restart.
    void: bool = False


class RoundsWatch:
    def __init__(self, state: CapacityAuction) -> None:
        self.rounds: list[RoundHeld] = []
        self._windows: tuple[Window, ...] = state.windows
        self._planned = state.windows
        self._causes: defaultdict[int, dict[str, None]] = defaultdict(dict)

    def take(self, entry: LogEntry, state: CapacityAuction) -> None:
        event = entry.event
        if isinstance(event, events.Restarted):
            self.rounds = [replace(each, void=each.void or each.round >= event.round) for each in self.rounds]
            self._causes.clear()
        if isinstance(event, events.ParametersUpdated):  # The number of rounds may change.
            self._planned += event.windows[len(self._planned) :]
            self._windows = event.windows
        if cause := _CAUSES.get(type(event)):
            for was, now in zip(self._windows, state.windows, strict=True):
                if was != now:
                    self._causes[now.number][cause] = None
            self._windows = state.windows
        if isinstance(event, events.RoundOpened):
            number, planned = event.round, self._planned[event.round - 1]
            prices_pence = state.parameters.cap_pence(number), state.parameters.floor_pence(number)
            times = planned.opens_at, planned.closes_at, event.opens_at
            self.rounds.append(RoundHeld(number, *prices_pence, *times, (), True))
        elif isinstance(event, events.RoundClosed):
            self.rounds[-1] = replace(
                self.rounds[-1],
                closed_at=event.closed_at,
                remaining_kw=event.remaining_kw,
                demand_kw=event.demand_kw,
            )
        elif not (cause and state.phase == "open"):
            return
        held, window = self.rounds[-1], state.window
        kept = (window.opens_at, window.closes_at) == (held.planned_opens_at, held.planned_closes_at)
        self.rounds[-1] = replace(held, kept=kept, causes=() if kept else tuple(self._causes[held.round]))
