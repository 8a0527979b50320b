"""Which servers are running an auction, and how far each has recorded the bids that it stamped."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, Self

from app.store.log import Standing

HEARTBEAT = timedelta(seconds=1)
_GIVEN_UP_AFTER = timedelta(seconds=5)


class Mark(NamedTuple):
    seen_at: datetime
    # The server holds no unrecorded command that it stamped before this.
    recorded_to: datetime


@dataclass(frozen=True, slots=True)
class Attendance:
    attended_at: datetime
    others: dict[str, Mark]

    @classmethod
    def read(cls, row: Standing, server_id: str, now: datetime, *, shared: bool) -> Self:
        marks = {key: Mark(*map(datetime.fromisoformat, mark)) for key, mark in row.servers.items() if shared}
        alive = {key: mark for key, mark in marks.items() if now - mark.seen_at < _GIVEN_UP_AFTER}
        alive.pop(server_id, None)
        return cls(row.attended_at, alive)

    def all_recorded_to(self, moment: datetime) -> bool:
        return all(mark.recorded_to >= moment for mark in self.others.values())

    def after(self, sequence: int, server_id: str, now: datetime, recorded_to: datetime | None) -> Standing:
        """A server that is stopping gives no `recorded_to`, and nobody waits for it again."""
        marks = {**self.others, server_id: Mark(now, recorded_to)} if recorded_to else self.others
        servers = {key: [moment.isoformat() for moment in mark] for key, mark in marks.items()}
        return Standing(sequence, max(now, self.attended_at), servers)
