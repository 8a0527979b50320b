"""Checks a bundle's record of access, and that each request came with a credential that was good then."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from app.accounts.access_chain import OPERATOR, companies_in, link_statement
from app.proofs.access_extract import topics_of
from app.proofs.findings import Broken, Check
from app.store.entries import NO_HASH, Actor, LogEntry
from clearing.documents import Document
from clearing.signed import canonical, is_signed, sha256, without
from clock.control import ControlEstablished
from clock.events import BidsRefused

# A change is dated as its transaction begins, and holds only once that has committed.
_COMMITTING = timedelta(minutes=1)


class AccessEntry(NamedTuple):
    number: int
    at: datetime
    change: str
    actor: Actor
    before: Document | None
    after: Document | None

    @property
    def subject(self) -> Document:
        return self.after or self.before or {}


@dataclass(slots=True)
class _Span:
    # None where the time is by another clock than the server's.
    since: datetime | None
    until: datetime | None = None

    def holds_at(self, at: datetime) -> bool:
        is_early = self.since is not None and at < self.since - _COMMITTING
        return not is_early and (self.until is None or at < self.until + _COMMITTING)


class _Use(NamedTuple):
    at: datetime
    sequence: int
    type: str


def _broken(number: int, detail: str) -> Broken:
    return Broken("access", f"Link {number:,} of the record of access {detail}")


class AccessRecord:
    """It is shown each entry of the log, and then the seal's `access`."""

    def __init__(self) -> None:
        self.entries: list[AccessEntry] = []
        self.link_hashes: list[str] = []
        self._first_and_last: dict[tuple[str, Actor], tuple[_Use, _Use]] = {}
        self._names_credentials = self._has_unnamed = False
        self._unsigned = 0
        self._keys: set[str] = set()
        self._credentials: dict[str, tuple[Document, _Span]] = {}
        self._memberships: defaultdict[tuple[str, str], list[_Span]] = defaultdict(list)

    def take(self, entry: LogEntry, *, is_mock: bool) -> None:
        origin, actor = entry.origin, entry.origin.actor
        self._names_credentials |= isinstance(entry.event, ControlEstablished) or (
            entry.sequence == 1 and origin.credential is not None
        )
        # Anyone who is signed in can be refused, whether or not they take part.
        if actor.role == "system" or isinstance(entry.event, BidsRefused):
            return
        if origin.credential is not None:
            use, key = _Use(entry.received_at, entry.sequence, entry.type), (origin.credential, actor)
            first, last = self._first_and_last.get(key, (use, use))
            self._first_and_last[key] = min(first, use), max(last, use)
        elif not (is_mock and actor.id.startswith("robot:")):
            if self._names_credentials:
                raise Broken("access", "It names no session or token.", entry.sequence, entry.type)
            self._has_unnamed = True

    def finish(self, access: Any, auction_id: str, companies: Collection[str]) -> None:
        try:
            acting = {actor.company for _, actor in self._first_and_last if actor.company}
            self._read(access or [], auction_id, {*companies, *acting})
        except (KeyError, TypeError, ValueError, AttributeError):
            raise Broken("access", "The record of access is not well formed.") from None
        for (credential, actor), uses in self._first_and_last.items():
            for use in uses:
                if fault := self._fault(credential, actor, use.at):
                    raise Broken("access", f"Its credential {fault}.", use.sequence, use.type)

    def _read(self, access: list[Document], auction_id: str, companies: Collection[str]) -> None:
        topics = topics_of(auction_id, companies, filter(None, (each["entry"] for each in access)))
        previous, is_signing = NO_HASH, False
        for number, each in enumerate(access, 1):
            link, entry = each["link"], each["entry"]
            if (link["number"], link["previous"]) != (number, previous):
                raise _broken(number, "is out of its place, or the one before it has been changed.")
            self.link_hashes.append(previous := sha256(canonical(link)))
            is_signing |= "signature" in link
            self._check_signature(link, entry, is_signing=is_signing)
            if entry is None:
                if not topics.isdisjoint(link["concerns"]):
                    raise _broken(number, "bears on this auction, and its entry is withheld.")
                continue
            if without(link, "public_key", "signature") != link_statement(entry, link["previous"]):
                raise _broken(number, "is not that of its entry.")
            at, actor = datetime.fromisoformat(entry["at"]), Actor(**entry["actor"])
            self._add(AccessEntry(number, at, entry["change"], actor, entry["before"], entry["after"]))

    def _check_signature(self, link: Document, entry: Document | None, *, is_signing: bool) -> None:
        """Only a command may lack the key, and the migration that chained what was there before."""
        if "signature" in link and is_signed(link):
            self._keys.add(link["public_key"])
        elif "signature" in link or (is_signing and entry and entry["actor"]["id"] != OPERATOR.id):
            raise _broken(link["number"], "does not match its signature.")
        elif entry:
            self._unsigned += 1

    def _add(self, entry: AccessEntry) -> None:
        self.entries.append(entry)
        subject, since = entry.subject, None if entry.actor.id == OPERATOR.id else entry.at
        if entry.change == "credential_issued":
            expiry = subject["expires_at"] and datetime.fromisoformat(subject["expires_at"])
            is_the_operators = subject["holder"].startswith("token:")
            self._credentials[subject["id"]] = subject, _Span(None if is_the_operators else since, expiry)
        elif entry.change == "credential_ended" and subject["id"] in self._credentials:
            self._credentials[subject["id"]][1].until = entry.at
        elif entry.change == "group_changed":
            had, has = ({*companies_in([side])} for side in (entry.before, entry.after))
            for company in had - has:
                for span in self._memberships[subject["name"], company][-1:]:
                    span.until = entry.at
            for company in has - had:
                self._memberships[subject["name"], company].append(_Span(since))

    def _fault(self, credential: str, actor: Actor, at: datetime) -> str | None:
        if credential not in self._credentials:
            return "is not in the record of access"
        issued, span = self._credentials[credential]
        if (issued.get("holder"), issued.get("role")) != (actor.id, actor.role):
            return "was issued to someone else"
        if not span.holds_at(at):
            return "was not in force then"
        spans = self._memberships.get((issued.get("company") or "", actor.company or ""), ())
        if issued.get("company") != actor.company and not any(each.holds_at(at) for each in spans):
            return "could not act for that company then"
        return None

    def check(self, trusted_keys: frozenset[str]) -> Check | None:
        """None for a log from before requests named their credentials, which has the checks that it had."""
        if self._has_unnamed:
            return None
        if trusted_keys and (others := self._keys - trusted_keys):
            detail = f"Part of the record of access is signed by {min(others)}, which is not a trusted key."
            return Check("access", "not_established", detail)
        unsigned = f" {self._unsigned:,} of its entries were made without the signing key." * bool(
            self._unsigned
        )
        return Check(
            "access",
            "passed",
            f"Each request came with a credential that the record shows in force.{unsigned}",
        )
