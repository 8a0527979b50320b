"""API tokens, browser sessions and one-time links: issuing them, revoking them, and knowing their holder."""

import math
import secrets
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, cast

from sqlalchemy import ColumnElement, bindparam, insert, or_, select, update
from sqlalchemy.ext.asyncio import AsyncConnection
from typing_extensions import TypedDict

from app.accounts.access_chain import PEOPLE_LOCK, append, unasked
from app.accounts.roles import Role
from app.store.counter import Counter
from app.store.database import AnyRow, Database, hold_lock
from app.store.entries import Actor, Channel, Origin
from app.store.shared_query import SharedQuery
from app.store.tables import credentials, group_members, people
from clearing.documents import Document
from clearing.refusal import Refusal, quoted
from clearing.signed import sha256
from clock.moments import Moment

Kind = Literal["token", "session", "invitation"]
# A session outlasts an auction day, from an early start to the evening's provisional results.
LIFETIMES: dict[Kind, timedelta] = {"session": timedelta(hours=18), "invitation": timedelta(days=7)}


class Holder(NamedTuple):
    role: Role
    company: str | None = None
    # None for a token that the operator made on the command line.
    person_id: str | None = None
    second_factor: bool = True


class Caller(NamedTuple):
    actor: Actor
    holder: Holder
    kind: Kind
    credential_id: str
    secret_sha256: str
    view_only: bool = False
    administrator: bool = False
    # The companies for which a group acts outside capacity auctions, and the one that this request names.
    members: frozenset[str] = frozenset()
    acting_for: str | None = None

    def as_member(self) -> "Caller":
        """The log then has the company, with the person and their group as the actor's name."""
        if self.acting_for in (None, self.holder.company):
            return self
        actor = self.actor._replace(name=f"{self.actor.name} ({self.actor.company})", company=self.acting_for)
        return self._replace(actor=actor, holder=self.holder._replace(company=self.acting_for))

    @property
    def channel(self) -> Channel:
        return "web" if self.kind == "session" else "api"

    def origin(self, idempotency_key: str | None, request_sha256: str | None) -> Origin:
        return Origin(self.actor, self.channel, None, idempotency_key, request_sha256, self.credential_id)


class Credential(TypedDict):
    id: str
    kind: Kind
    label: str
    role: Role
    company: str | None
    created_at: Moment
    expires_at: Moment | None
    person: str | None


def new_id() -> str:
    return secrets.token_hex(8)


async def issue(connection: AsyncConnection, kind: Kind, holder: Holder, label: str, now: datetime) -> str:
    """Returns the secret, which cannot be read again. It is random enough for a plain hash to guard it."""
    return (await issue_all(connection, kind, [holder], label, now))[0]


async def issue_all(
    connection: AsyncConnection, kind: Kind, holders: Sequence[Holder], label: str, now: datetime
) -> list[str]:
    made, lifetime = [f"cf_{secrets.token_urlsafe(32)}" for _ in holders], LIFETIMES.get(kind)
    alike = {
        "kind": kind,
        "label": label,
        "created_at": now,
        "expires_at": now + lifetime if lifetime else None,
    }
    rows = [
        {"id": new_id(), "secret_sha256": sha256(secret), **holder._asdict(), **alike}
        for holder, secret in zip(holders, made, strict=True)
    ]
    if rows:
        await hold_lock(connection, PEOPLE_LOCK)
        await connection.execute(insert(credentials), rows)
    if kind != "invitation":
        issued = await described(connection, credentials.c.id.in_([row["id"] for row in rows]))
        await append(
            connection, unasked(connection), now, "credential_issued", [(None, each) for each in issued]
        )
    return made


async def described(connection: AsyncConnection, chosen: ColumnElement[bool]) -> list[Document]:
    """Sessions and tokens, as the record of access holds them."""
    query = select(credentials, people.c.name).outerjoin_from(credentials, people)
    return [
        {key: getattr(row, key) for key in ("id", "kind", "role", "company")}
        | {
            "holder": (actor := _actor(row)).id,
            "name": actor.name,
            "expires_at": row.expires_at and row.expires_at.isoformat(),
        }
        for row in await connection.execute(query.where(chosen, credentials.c.kind != "invitation"))
    ]


async def revoke(connection: AsyncConnection, chosen: ColumnElement[bool], now: datetime) -> int:
    await hold_lock(connection, PEOPLE_LOCK)
    unrevoked, ended = credentials.c.revoked_at.is_(None), await described(connection, chosen & in_force(now))
    await append(connection, unasked(connection), now, "credential_ended", [(each, None) for each in ended])
    return (
        await connection.execute(update(credentials).where(chosen, unrevoked).values(revoked_at=now))
    ).rowcount


async def revoke_one(
    connection: AsyncConnection, credential_id: str, among: ColumnElement[bool], now: datetime
) -> None:
    if not credential_id.isalnum() or not await revoke(
        connection, among & (credentials.c.id == credential_id), now
    ):
        detail = f"No session or token with the ID {quoted(credential_id)} is in force."
        raise Refusal("no_such_credential", detail, kind="not_found")


def in_force(now: datetime) -> ColumnElement[bool]:
    unexpired = or_(credentials.c.expires_at.is_(None), credentials.c.expires_at > now)
    return credentials.c.revoked_at.is_(None) & unexpired


async def listed(database: Database, chosen: ColumnElement[bool], now: datetime) -> list[Credential]:
    shown = credentials.c["id", "kind", "label", "role", "company", "created_at", "expires_at"]
    query = select(*shown, people.c.name.label("person")).outerjoin_from(credentials, people)
    rows = await database.rows(query.where(chosen, in_force(now)).order_by(credentials.c.created_at))
    return [cast(Credential, {str(key): value for key, value in row._asdict().items()}) for row in rows]


_BY_SECRET = (
    select(credentials, people.c.name, people.c.view_only, people.c.administrator)
    .outerjoin_from(credentials, people)
    .where(credentials.c.secret_sha256.in_(bindparam("hashes", expanding=True)))
    .where(credentials.c.revoked_at.is_(None), people.c.disabled.is_not(True))
)


def _actor(row: AnyRow) -> Actor:
    if row.person_id:
        return Actor(f"person:{row.person_id}", row.name, row.role, row.company)
    return Actor(f"token:{row.id}", row.label, row.role, row.company)


def _caller(row: AnyRow, members: Iterable[str]) -> Caller:
    holder = Holder(row.role, row.company, row.person_id, row.second_factor)
    return Caller(
        _actor(row),
        holder,
        row.kind,
        row.id,
        row.secret_sha256,
        bool(row.view_only),
        bool(row.administrator),
        frozenset(members),
    )


class Keyring:
    """Asks the database every time, so a revocation by any process holds from the next request.

    The usual question is only whether any account has changed, which triggers keep count of.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._query = SharedQuery(self._fetch)
        self._known: dict[str, tuple[Caller, datetime | None]] = {}
        self._members: Mapping[str, list[str]] = {}
        self._counter, self._changes = Counter(database, "SELECT count FROM account_changes"), -1
        # What is known was still so at this time, by `time.monotonic`.
        self._true_at_s = 0.0

    def close(self) -> None:
        self._counter.close()

    async def _fetch(self, hashes: list[str]) -> dict[str, tuple[Caller, datetime | None]]:
        asked_at_s, changes = time.monotonic(), await self._counter.read()
        if changes != self._changes:
            members: defaultdict[str, list[str]] = defaultdict(list)
            for company, group in await self._database.quick_rows(select(group_members)):
                members[group].append(company)
            self._changes, self._known, self._members = changes, {}, members
        self._true_at_s = max(self._true_at_s, asked_at_s)
        if unknown := [each for each in hashes if each not in self._known]:
            for row in await self._database.quick_rows(_BY_SECRET, {"hashes": unknown}):
                self._known[row.secret_sha256] = (
                    _caller(row, self._members.get(row.company, ())),
                    row.expires_at,
                )
        return self._known

    def _is_true_at(self, at_s: float) -> bool:
        if self._true_at_s < at_s <= (now_s := time.monotonic()) and self._counter.peek() == self._changes:
            self._true_at_s = now_s
        return at_s <= self._true_at_s

    async def caller(
        self, kind: Kind, secret_sha256: str, now: datetime, arrived_s: float = math.inf
    ) -> Caller | None:
        """An answer that the database gave after the request `arrived_s` is as good as a new one."""
        known = self._known.get(secret_sha256) if self._is_true_at(arrived_s) else None
        caller, expires_at = known or await self._query.get(secret_sha256) or (None, None)
        return caller if caller and caller.kind == kind and not (expires_at and expires_at <= now) else None
