"""The changes of access by which someone could have taken a seat that is not theirs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from app.accounts.access_chain import RESETS, actor_id_of
from app.proofs.access_record import AccessEntry
from app.reports.monitor.access import whose
from app.reports.monitor.looks import Look, Topic, topic
from app.reports.words import counted, spelt_out
from app.store.entries import LogEntry
from clock.control import Controlled
from clock.moments import london_text
from clock.stored_events import is_receipted

# A seat can be taken before the auction exists.
_BEFORE_THE_CREATION = timedelta(days=7)
_EDITS = ("edited", "enabled")
# Everyone is let in by these, so they are remarkable only once the bidding has begun.
_ADMISSIONS = ("invited", "link_reissued", "password_set", "token_made", "group_changed")
_SCOPE = (
    "Resets from a week before the creation. Since the creation: edits, and anyone whom the staff added to a"
    " company that had people already. During the bidding: anyone who was let in."
)


class AccessWatch:
    def __init__(self, first: LogEntry) -> None:
        self.created_at = first.received_at
        self._opened_at: datetime | None = None
        self._ended_at: datetime | None = None
        # By actor: each receipted request's time, entry and company.
        self._requests: defaultdict[str, list[tuple[datetime, int, str]]] = defaultdict(list)

    def take(self, entry: LogEntry, state: Controlled) -> None:
        if is_receipted(entry.event):
            self._requests[entry.origin.actor.id].append(
                (entry.received_at, entry.sequence, str(entry.company))
            )
        self._opened_at = self._opened_at or (entry.received_at if state.has_opened else None)
        self._ended_at = (self._ended_at or entry.received_at) if state.result else None

    def topic(self, entries: Sequence[AccessEntry]) -> Topic:
        looks = (self._look(each, entries) for each in self._remarkable(entries))
        return topic("access_changed", "Bids and staff after a change of access", filter(None, looks), _SCOPE)

    def _remarkable(self, entries: Sequence[AccessEntry]) -> Iterator[AccessEntry]:
        with_people: set[str | None] = set()
        remarked: set[str] = set()
        for entry in entries:
            change, company, actor_id = entry.change, entry.subject.get("company"), actor_id_of(entry.subject)
            is_since = entry.at >= self.created_at
            is_during = self._opened_at is not None and self._opened_at <= entry.at <= (
                self._ended_at or entry.at
            )
            if change == "password_set":  # Whoever made the link may have kept it until now.
                is_remarkable = is_during and actor_id not in remarked
            else:
                is_added = (
                    change == "invited" and company and company in with_people and not entry.actor.company
                )
                is_remarkable = entry.actor.id != actor_id and (
                    (change in RESETS and entry.at >= self.created_at - _BEFORE_THE_CREATION)
                    or (is_since and (change in _EDITS or bool(is_added)))
                    or (is_during and change in _ADMISSIONS)
                )
            if entry.subject.get("state") == "active":
                with_people.add(company)
            if is_remarkable:
                remarked.add(actor_id)
                yield entry

    def _look(self, change: AccessEntry, entries: Sequence[AccessEntry]) -> Look | None:
        """None for a bidder's seat from which nothing was then sent."""
        subject, when = change.subject, london_text(change.at)
        what = f"{spelt_out(change.change)} for {whose(change)}, by {change.actor.name}, at {when}."
        if subject.get("role") in ("auctioneer", "monitor"):
            return Look(f"{what} The seat is the {subject['role']}'s.", ())
        actors = {actor_id_of(subject)}
        if change.change == "group_changed":
            actors = {
                actor_id_of(each.subject)
                for each in entries
                if each.subject.get("company") == subject["name"]
            }
        after = [each for actor in actors for each in self._requests.get(actor, ()) if each[0] >= change.at]
        if not after:
            return None
        at, sequence, company = min(after)
        made = f"It then made {counted(len(after), 'request')} for {company}, from {london_text(at)}."
        return Look(f"{what} {made}", (company,), sequence)
