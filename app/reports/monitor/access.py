"""Who could read bids and who did, and each change of access, from a bundle's record of access."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from app.accounts.access_chain import ROUTINE
from app.proofs.access_record import AccessEntry
from app.reports.monitor.listing import Listing
from app.reports.monitor.looks import Look, Topic, topic
from app.reports.words import counted, some, spelt_out
from app.store.entries import LogEntry
from clearing.documents import record
from clock.control import Controlled
from clock.moments import Moment, london_text
from clock.stored_events import is_receipted

_RESETS = ("access_reset", "second_factors_reset", "edited", "enabled")
# Everyone is let in by one of these, so they are remarkable only once the bidding has begun.
_ADMISSIONS = ("invited", "link_reissued", "token_made")


@dataclass(slots=True)
class StaffSeat:
    name: str
    role: str
    is_command_line_token: bool
    since: Moment
    added_by: str
    until: Moment | None = None


@dataclass(slots=True)
class Reads:
    """One reader's, at one address. Those within a minute count as one, and a stream from its opening."""

    by: str
    role: str
    what: str
    first_at: Moment
    last_at: Moment
    count: int = 0


@record
class AccessChanged:
    link: int
    at: Moment
    change: str
    whose: str
    company: str | None
    by: str


@dataclass(slots=True)
class Access:
    """All of it is since the auction's creation."""

    staff: list[StaffSeat] = field(default_factory=list)
    reads: list[Reads] = field(default_factory=list)
    # The newest first, as invitations by the hundred come early.
    changes: Listing[AccessChanged] = field(default_factory=Listing)


def _actor_id(entry: AccessEntry) -> str:
    return str(entry.subject.get("holder") or f"person:{entry.subject.get('id')}")


def _whose(entry: AccessEntry) -> str:
    subject = entry.subject
    if "email" in subject:
        return f"{subject['name']} ({subject['email']})"
    if "encrypted" in subject:
        return f"The whole database, {'encrypted' if subject['encrypted'] else 'not encrypted'}"
    return some(subject["changes"]) if "changes" in subject else str(subject.get("name"))


def _staff(entries: Sequence[AccessEntry], since: datetime) -> list[StaffSeat]:
    seats: list[StaffSeat] = []
    held: dict[str, StaffSeat] = {}
    for entry in entries:
        subject, key = entry.subject, _actor_id(entry)
        if subject.get("role") not in ("auctioneer", "monitor"):
            continue
        is_token = key.startswith("token:")
        if entry.change in ("disabled", "removed") or (is_token and entry.change == "credential_ended"):
            if seat := held.pop(key, None):
                seat.until = entry.at
        elif key not in held and (
            entry.change in ("invited", "enabled", "credential_issued") or subject.get("state") == "active"
        ):
            added_by = "The operator, at the command line" if is_token else entry.actor.name
            seats.append(
                held.setdefault(
                    key, StaffSeat(subject["name"], subject["role"], is_token, entry.at, added_by)
                )
            )
    return [seat for seat in seats if seat.until is None or seat.until >= since]


def _reads(entries: Sequence[AccessEntry]) -> list[Reads]:
    found: dict[tuple[str, str], Reads] = {}
    for entry in (each for each in entries if each.change == "bids_read"):
        actor, what = entry.actor, entry.subject["what"]
        reads = found.setdefault((actor.id, what), Reads(actor.name, actor.role, what, entry.at, entry.at))
        reads.last_at, reads.count = entry.at, reads.count + 1
    return list(found.values())


class AccessWatch:
    def __init__(self, first: LogEntry) -> None:
        self._created_at = first.received_at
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

    def finish(self, entries: Sequence[AccessEntry]) -> tuple[Access, Topic]:
        later = [each for each in entries if each.at >= self._created_at]
        changes = [each for each in later if each.change not in ROUTINE]
        listed = (
            AccessChanged(
                each.number, each.at, each.change, _whose(each), each.subject.get("company"), each.actor.name
            )
            for each in reversed(changes)
        )
        access = Access(
            _staff(entries, self._created_at), _reads(entries), Listing[AccessChanged]().plus(listed)
        )
        scope = "Resets and edits since the creation, and anyone who was let in during the bidding."
        looks = (look for each in changes for look in self._looks(each, entries))
        return access, topic("access_changed", "Bids and staff after a change of access", looks, scope)

    def _is_during_the_bidding(self, at: datetime) -> bool:
        return self._opened_at is not None and self._opened_at <= at <= (self._ended_at or at)

    def _looks(self, change: AccessEntry, entries: Sequence[AccessEntry]) -> Iterator[Look]:
        is_admission = change.change in (*_ADMISSIONS, "group_changed") and self._is_during_the_bidding(
            change.at
        )
        if change.actor.id == _actor_id(change) or not (is_admission or change.change in _RESETS):
            return
        when = london_text(change.at)
        what = f"{spelt_out(change.change)} for {_whose(change)}, by {change.actor.name}, at {when}."
        if (role := change.subject.get("role")) in ("auctioneer", "monitor"):
            yield Look(f"{what} The seat is the {role}'s.", ())
            return
        actors = {_actor_id(change)}
        if change.change == "group_changed":
            actors = {
                _actor_id(each) for each in entries if each.subject.get("company") == change.subject["name"]
            }
        after = sorted(
            each for actor in actors for each in self._requests.get(actor, ()) if each[0] >= change.at
        )
        if after:
            at, sequence, company = after[0]
            made = f"It then made {counted(len(after), 'request')} for {company}, from {london_text(at)}."
            yield Look(f"{what} {made}", (company,), sequence)
