"""The record of access: a chain of signed links, each with the hash of one entry. See docs/proofs.md.

A link says whom its entry concerns. So a bundle can withhold an entry, and show that it is not relevant.
"""

import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, Literal

from sqlalchemy import insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import AnyRow, database_of, hold_lock
from app.store.entries import NO_HASH, Actor
from app.store.tables import access_changes
from clearing.documents import Document
from clearing.signed import canonical, sha256

# Held by whoever changes a person, a credential or a group, or adds to the record.
PEOPLE_LOCK = 0x50656F70
OPERATOR = Actor("operator", "The operator, at the command line", "operator", None)
SERVICE = Actor("service", "The service", "system", None)
STAFF = sha256("staff")

# These names are stored.
Change = Literal[
    "invited",
    "link_reissued",
    "access_reset",
    "second_factors_reset",
    "disabled",
    "enabled",
    "edited",
    "removed",
    "password_set",
    "password_changed",
    "authenticator_set_up",
    "authenticator_removed",
    "passkey_added",
    "passkey_removed",
    "recovery_codes_made",
    "recovery_code_used",
    "token_made",
    "token_revoked",
    "group_changed",
    "carried_over",
    "credential_issued",
    "credential_ended",
    "bids_read",
    "backup_made",
    "approval_requested",
    "approval_declined",
]
# What the pages leave out of a list of changes.
ROUTINE: tuple[Change, ...] = ("carried_over", "credential_issued", "credential_ended", "bids_read")
RESETS: tuple[Change, ...] = ("access_reset", "second_factors_reset")
# A person, a credential, a group, a read or a request, before the change and after it.
Pair = tuple[Mapping[str, Any] | None, Mapping[str, Any] | None]


def company_topic(name: str) -> str:
    return sha256(f"company {name}")


def auction_topic(auction_id: str) -> str:
    return sha256(f"auction {auction_id}")


def actor_id_of(subject: Mapping[str, Any]) -> str:
    """How an auction's log names a person, or the holder of a credential."""
    return str(subject.get("holder") or f"person:{subject.get('id')}")


def companies_in(pair: Iterable[Mapping[str, Any] | None]) -> Iterator[str]:
    """A group counts as one, beside its members."""
    for side in filter(None, pair):
        yield from (
            [side["name"], *side["companies"]] if "companies" in side else filter(None, [side.get("company")])
        )


def concerns(pair: Pair) -> list[str]:
    sides = [side for side in pair if side]
    topics = {*map(company_topic, companies_in(sides))}
    topics |= {auction_topic(each) for side in sides for each in side.get("auctions", ())}
    return sorted(topics or {STAFF})


def entry_of(row: AnyRow) -> Document:
    keys = ("number", "change", "actor", "before", "after", "salt")
    return {key: getattr(row, key) for key in keys} | {"at": row.at.isoformat()}


def link_statement(entry: Document, previous: str) -> Document:
    place = {"kind": "access_link", "version": 1, "number": entry["number"], "previous": previous}
    topics = concerns((entry["before"], entry["after"]))
    return place | {"concerns": topics, "entry_sha256": sha256(canonical(entry))}


def unasked(connection: AsyncConnection) -> Actor:
    """The actor of what follows from another change, such as the end of a session."""
    return SERVICE if database_of(connection).sign else OPERATOR


async def append(
    connection: AsyncConnection, actor: Actor, now: datetime, change: Change, pairs: Sequence[Pair]
) -> None:
    if not pairs:
        return
    await hold_lock(connection, PEOPLE_LOCK)
    newest = select(access_changes.c.number, access_changes.c.link).order_by(access_changes.c.number.desc())
    last = (await connection.execute(newest.limit(1))).first()
    previous, sign, rows = sha256(last.link) if last else NO_HASH, database_of(connection).sign, []
    now = now.astimezone(UTC)
    for number, (before, after) in enumerate(pairs, last.number + 1 if last else 1):
        row: Document = {
            "number": number,
            "change": change,
            "actor": actor._asdict(),
            "before": before,
            "after": after,
        }
        row["salt"] = secrets.token_hex(16)
        statement = link_statement(row | {"at": now.isoformat()}, previous)
        link = canonical(sign(statement) if sign else statement)
        rows.append(row | {"at": now, "link": link})
        previous = sha256(link)
    await connection.execute(insert(access_changes), rows)
