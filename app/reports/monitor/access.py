"""Who could read bids and who did, and each change of access, from a bundle's record of access."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from app.accounts.access_chain import OPERATOR, ROUTINE, actor_id_of
from app.proofs.access_record import AccessEntry
from app.reports.monitor.listing import Listing
from app.reports.words import some
from clearing.documents import record
from clock.moments import Moment

_NEW_LINKS = ("invited", "link_reissued", "access_reset")


@dataclass(slots=True)
class StaffSeat:
    name: str
    role: str
    is_command_line_token: bool
    since: Moment
    added_by: str
    until: Moment | None = None
    # Whoever makes a link can use it, so this is who else could be sitting in the seat.
    last_link_by: str | None = None
    last_link_at: Moment | None = None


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


def whose(entry: AccessEntry) -> str:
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
        subject, key = entry.subject, actor_id_of(entry.subject)
        if subject.get("role") not in ("auctioneer", "monitor"):
            continue
        is_token = key.startswith("token:")
        if entry.change in ("disabled", "removed") or (is_token and entry.change == "credential_ended"):
            if seat := held.pop(key, None):
                seat.until = entry.at
        elif key not in held and (
            entry.change in ("invited", "enabled", "credential_issued") or subject.get("state") == "active"
        ):
            added_by = OPERATOR.name if is_token else entry.actor.name
            seats.append(
                held.setdefault(
                    key, StaffSeat(subject["name"], subject["role"], is_token, entry.at, added_by)
                )
            )
        if entry.change in _NEW_LINKS and key in held:
            held[key].last_link_by, held[key].last_link_at = entry.actor.name, entry.at
    return [seat for seat in seats if seat.until is None or seat.until >= since]


def _reads(entries: Sequence[AccessEntry]) -> list[Reads]:
    found: dict[tuple[str, str], Reads] = {}
    for entry in (each for each in entries if each.change == "bids_read"):
        actor, what = entry.actor, entry.subject["what"]
        reads = found.setdefault((actor.id, what), Reads(actor.name, actor.role, what, entry.at, entry.at))
        reads.last_at, reads.count = entry.at, reads.count + 1
    return list(found.values())


def access_since(entries: Sequence[AccessEntry], created_at: datetime) -> Access:
    changes = (
        AccessChanged(
            each.number, each.at, each.change, whose(each), each.subject.get("company"), each.actor.name
        )
        for each in reversed(entries)
        if each.at >= created_at and each.change not in ROUTINE
    )
    return Access(_staff(entries, created_at), _reads(entries), Listing[AccessChanged]().plus(changes))
