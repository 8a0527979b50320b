"""Which servers are running an auction, and how far each has recorded the bids that it stamped."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from app.store.log import AuctionRow
from clock.events import TOLERATED_OUTAGE, Deadline, Outage

HEARTBEAT = timedelta(seconds=1)
_GIVEN_UP_AFTER = timedelta(seconds=5)

# An absent server has stopped writing but is still connected, so bids may be reaching it. It is excused
# once it has caused a suspension, until that window has closed.
Standing = Literal["present", "absent", "excused"]


class Mark(NamedTuple):
    seen_at: datetime
    # The server holds no unrecorded command that reached it before this.
    recorded_to: datetime
    standing: Standing = "present"


def _mark(seen_at: str, recorded_to: str, *standing: Standing) -> Mark:
    return Mark(datetime.fromisoformat(seen_at), datetime.fromisoformat(recorded_to), *standing)


class Attendance:
    def __init__(self, row: AuctionRow, server_id: str, now: datetime, *, shared: bool) -> None:
        self.attended_at, self._server_id, self._now = row.attended_at, server_id, now
        self._others = {
            key: _mark(*mark)  # type: ignore[arg-type]
            for key, mark in row.servers.items()
            if shared and key != server_id
        }
        # On SQLite another mark can only be that of a server which has died.
        self._died = [_mark(*mark) for key, mark in row.servers.items() if not shared and key != server_id]  # type: ignore[arg-type]
        # While no server wrote, as in a recess or when the database stalls, none can be blamed for silence.
        if (stall := now - row.attended_at - HEARTBEAT) > timedelta(0):
            for key, mark in self._with("present").items():
                self._others[key] = mark._replace(seen_at=mark.seen_at + stall)

    def _with(self, standing: Standing) -> dict[str, Mark]:
        return {key: mark for key, mark in self._others.items() if mark.standing == standing}

    def silent(self) -> list[str]:
        return [
            key
            for key, mark in self._others.items()
            if mark.standing != "present" or self._now - mark.seen_at >= _GIVEN_UP_AFTER
        ]

    def give_up_on_the_silent(self, still_connected: Collection[str]) -> list[Outage]:
        """The fault of each server that has just been given up, or has just been found dead."""
        faults = []
        for key in self.silent():
            mark = self._others.pop(key)
            if mark.standing == "present":
                faults.append(Outage(mark.recorded_to, "server"))
            elif mark.standing == "absent" and key not in still_connected:
                faults.append(Outage(mark.seen_at, "server"))
            if key in still_connected:
                standing = "absent" if mark.standing == "present" else mark.standing
                self._others[key] = Mark(self._now, mark.recorded_to, standing)
        return faults

    def died_while_closing(self, deadline: Deadline | None) -> list[Outage]:
        """Such a server was still writing after the close, so its outage alone would seem to be harmless."""
        closes_at = deadline.at if deadline and deadline.closes_window else None
        return [
            Outage(mark.recorded_to, "server")
            for mark in self._died
            if closes_at and mark.recorded_to < closes_at <= self.attended_at
        ]

    def all_recorded_to(self, moment: datetime) -> bool:
        return all(mark.recorded_to >= moment for mark in self._with("present").values())

    def fault_at_close(self, closes_at: datetime) -> Outage | None:
        return Outage(closes_at - TOLERATED_OUTAGE, "server") if self._with("absent") else None

    def note_close(self, *, suspended: bool) -> None:
        for key, mark in self._with("absent" if suspended else "excused").items():
            self._others[key] = mark._replace(standing="excused" if suspended else "absent")

    def after(self, sequence: int, recorded_to: datetime | None) -> AuctionRow:
        """A server that is stopping gives no `recorded_to`, and nobody waits for it again."""
        marks = self._others | ({self._server_id: Mark(self._now, recorded_to)} if recorded_to else {})
        servers = {
            key: [mark.seen_at.isoformat(), mark.recorded_to.isoformat(), mark.standing]
            for key, mark in marks.items()
        }
        return AuctionRow(sequence, max(self._now, self.attended_at), servers)
