"""Each re-run that came after the bids had been opened: who had read them, and who then changed one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from app.proofs.access_record import AccessEntry
from app.reports.monitor.looks import Look, Topic, topic
from app.reports.words import some
from app.store.entries import LogEntry
from clock.cfd import events
from clock.cfd.state import CfdRound
from clock.moments import london_text

_RECORDING = timedelta(minutes=1)


@dataclass(slots=True)
class _Rerun:
    entry: LogEntry
    opened_at: datetime
    opened_again_at: datetime | None = None
    changed_bids: set[str] = field(default_factory=set)

    def look(self, access: Sequence[AccessEntry]) -> Look:
        at = self.entry.received_at
        # A re-run is dated as it arrives, and a read can still begin before it has been recorded.
        until = min(at + _RECORDING, self.opened_again_at or at + _RECORDING)
        reads = (each for each in access if each.change == "bids_read" and self.opened_at <= each.at <= until)
        readers, companies = sorted({each.actor.name for each in reads}), sorted(self.changed_bids)
        facts = (
            f"The bids were open to the staff from {london_text(self.opened_at)}.",
            f"They were read by {some(readers)}." if readers else "No read of them is recorded.",
            f"{self.entry.origin.actor.name} set the result aside at {london_text(at)}.",
            f"Bids were then changed by {some(companies)}."
            if companies
            else "No bid was changed after that.",
        )
        return Look(" ".join(facts), tuple(companies), self.entry.sequence)


class RerunsWatch:
    def __init__(self) -> None:
        self._reruns: list[_Rerun] = []
        self._opened_at: datetime | None = None

    def take(self, entry: LogEntry, state: CfdRound) -> None:
        if self._opened_at and len(state.reruns_after_opening) > len(self._reruns):
            self._reruns.append(_Rerun(entry, self._opened_at))
        self._opened_at = None if state.sealed else self._opened_at or entry.received_at
        if self._reruns and self._reruns[-1].opened_again_at is None:
            self._reruns[-1].opened_again_at = self._opened_at
        if self._reruns and isinstance(entry.event, events.BidsAccepted):
            self._reruns[-1].changed_bids.add(entry.event.company)

    def topics(self, access: Sequence[AccessEntry]) -> list[Topic]:
        looks = (each.look(access) for each in self._reruns)
        return [topic("bids_opened_before_rerun", "Re-runs after the bids had been opened", looks)]
