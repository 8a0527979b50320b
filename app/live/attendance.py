"""Which servers are running an auction, and how far each has recorded the bids that it stamped."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, Self

from app.store.connecting import COMMAND_TIMEOUT_S
from app.store.log import AuctionRow

HEARTBEAT = timedelta(seconds=1)
_GIVEN_UP_AFTER = timedelta(seconds=5)
# After this, whatever a server was waiting on has timed out and been refused.
_LONGEST_STALL = timedelta(seconds=2 * COMMAND_TIMEOUT_S)


class Mark(NamedTuple):
    seen_at: datetime
    # The server holds no unrecorded command that it stamped before this.
    recorded_to: datetime


@dataclass(frozen=True, slots=True)
class Attendance:
    attended_at: datetime
    others: dict[str, Mark]

    @classmethod
    def read(cls, row: AuctionRow, server_id: str, now: datetime, *, shared: bool) -> Self:
        marks = {key: Mark(*map(datetime.fromisoformat, mark)) for key, mark in row.servers.items() if shared}
        # While no server could write, as when the database stalls, none can be blamed for its silence.
        if timedelta(0) < (stall := now - row.attended_at - HEARTBEAT) <= _LONGEST_STALL:
            marks = {key: mark._replace(seen_at=mark.seen_at + stall) for key, mark in marks.items()}
        alive = {key: mark for key, mark in marks.items() if now - mark.seen_at < _GIVEN_UP_AFTER}
        alive.pop(server_id, None)
        return cls(row.attended_at, alive)

    def all_recorded_to(self, moment: datetime) -> bool:
        return all(mark.recorded_to >= moment for mark in self.others.values())

    def after(self, sequence: int, server_id: str, now: datetime, recorded_to: datetime | None) -> AuctionRow:
        """A server that is stopping gives no `recorded_to`, and nobody waits for it again."""
        marks = {**self.others, server_id: Mark(now, recorded_to)} if recorded_to else self.others
        servers = {key: [moment.isoformat() for moment in mark] for key, mark in marks.items()}
        return AuctionRow(sequence, max(now, self.attended_at), servers)
