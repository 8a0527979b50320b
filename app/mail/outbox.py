"""Mail is stored by the transaction that calls for it, and waits until a mail server takes it."""

import secrets
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, delete, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from app.mail.letters import Letter
from app.store.database import AnyRow, Database
from app.store.tables import outbox
from clearing.documents import record
from clock.moments import Moment

# The waits double from half a minute to an hour, so this comes to about a day.
_MOST_ATTEMPTS = 30
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=30), timedelta(hours=1)
# Another server takes over an email whose sender has said nothing for this long.
_LEASE = timedelta(minutes=3)
_MOST_LISTED = 1000
_UNSENT = outbox.c.sent_at.is_(None)
_FAILED = _UNSENT & outbox.c.failure.is_not(None)


@record
class Undelivered:
    id: str
    address: str
    subject: str
    created_at: Moment
    attempts: int
    failure: str
    # When it is next tried. None if it has been given up.
    due_at: Moment | None


@record
class MailReport:
    configured: bool
    sent: int
    waiting: int
    failed: int
    failures: tuple[Undelivered, ...]


async def queue(connection: AsyncConnection, letters: Iterable[Letter], site_url: str, now: datetime) -> int:
    fresh = {"site_url": site_url, "created_at": now, "attempts": 0, "due_at": now}
    if rows := [{"id": secrets.token_hex(16), **letter._asdict(), **fresh} for letter in letters]:
        await connection.execute(insert(outbox), rows)
    return len(rows)


async def withdraw_invitations(connection: AsyncConnection, person_ids: Collection[str]) -> None:
    await connection.execute(delete(outbox).where(outbox.c.link_for.in_(person_ids), _UNSENT))


async def has_due(database: Database, now: datetime) -> bool:
    return bool(await database.rows(select(outbox.c.id).where(outbox.c.due_at <= now).limit(1)))


async def claim(connection: AsyncConnection, now: datetime) -> AnyRow | None:
    """The caller must hold a lock that every server takes for this."""
    query = select(outbox).where(outbox.c.due_at <= now).order_by(outbox.c.due_at).limit(1)
    if row := (await connection.execute(query)).first():
        await connection.execute(update(outbox).where(outbox.c.id == row.id).values(due_at=now + _LEASE))
    return row


async def note_sent(connection: AsyncConnection, mail_id: str, now: datetime) -> None:
    sent = {"sent_at": now, "due_at": None, "failure": None, "attempts": outbox.c.attempts + 1}
    await connection.execute(update(outbox).where(outbox.c.id == mail_id).values(sent))


async def note_failure(
    connection: AsyncConnection, mail_id: str | None, failure: str, now: datetime, *, for_good: bool = False
) -> None:
    """With no ID, it is the failure of all that are due."""
    chosen: ColumnElement[bool] = outbox.c.id == mail_id if mail_id else outbox.c.due_at <= now
    counts = select(outbox.c.attempts).where(chosen).distinct().order_by(outbox.c.attempts.desc())
    for attempts in list(await connection.scalars(counts)):
        is_last = for_good or attempts + 1 >= _MOST_ATTEMPTS
        due_at = None if is_last else now + min(_LONGEST_WAIT, _FIRST_WAIT * 2 ** min(attempts, 10))
        alike = update(outbox).where(chosen, outbox.c.attempts == attempts)
        await connection.execute(alike.values(attempts=attempts + 1, failure=failure, due_at=due_at))


async def try_again(connection: AsyncConnection, now: datetime) -> int:
    return (await connection.execute(update(outbox).where(_FAILED).values(due_at=now, attempts=0))).rowcount


async def dismiss(connection: AsyncConnection) -> int:
    """Forgets those that have been given up."""
    return (await connection.execute(delete(outbox).where(_FAILED, outbox.c.due_at.is_(None)))).rowcount


async def report(database: Database, *, configured: bool) -> MailReport:
    kinds = (~_UNSENT, _UNSENT & outbox.c.failure.is_(None), _FAILED)
    [counts] = await database.rows(select(*(func.count().filter(each) for each in kinds)).select_from(outbox))
    shown = select(*outbox.c["id", "address", "subject", "created_at", "attempts", "failure", "due_at"])
    failed = await database.rows(
        shown.where(_FAILED).order_by(outbox.c.created_at.desc()).limit(_MOST_LISTED)
    )
    return MailReport(configured, counts[0], counts[1], counts[2], tuple(Undelivered(*row) for row in failed))
