"""What the operator does to accounts from the command line, where holding the database is the permission."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts.access_chain import OPERATOR, PEOPLE_LOCK, Change
from app.accounts.access_log import AccessLog
from app.accounts.person import NewPerson, check_company
from app.settings import Settings
from app.store.database import Database, open_database
from app.store.milestones import CONTROLLED
from app.store.tables import credentials, milestones, people
from clearing.documents import Document, Name, read, record
from clearing.refusal import Refusal, quoted
from clearing.signed import sha256


@record
class _NewToken:
    role: Literal["bidder", "auctioneer", "monitor"]
    company: Name | None
    label: Name

    def __post_init__(self) -> None:
        check_company(self.role, self.company)


async def _log(settings: Settings, connection: AsyncConnection) -> AccessLog:
    """By the database's clock, as the servers are, so that a bid and a token's end are in order."""
    is_shared = connection.dialect.name == "postgresql"
    now = await connection.scalar(select(func.clock_timestamp())) if is_shared else None
    return AccessLog(connection, OPERATOR, now or datetime.now(UTC), settings.mail_url())


@asynccontextmanager
async def changing(settings: Settings, database: Database) -> AsyncIterator[AccessLog]:
    async with database.write_alone(PEOPLE_LOCK) as connection:
        yield await _log(settings, connection)


async def make_token(log: AccessLog, role: str, company: str | None, label: str | None) -> str:
    new = read(_NewToken, {"role": role, "company": company, "label": label or f"{role.title()} API token"})
    secret = await held.issue(log.connection, "token", held.Holder(new.role, new.company), new.label, log.now)
    [made] = await held.described(log.connection, credentials.c.secret_sha256 == sha256(secret))
    await log.keep("token_made", [(None, made)])
    return secret


async def list_tokens(settings: Settings) -> list[held.Credential]:
    async with open_database(settings) as database:
        return await held.listed(database, credentials.c.kind == "token", datetime.now(UTC))


async def revoke_token(log: AccessLog, token_or_id: str) -> None:
    token_or_id = token_or_id.encode("ascii", "replace").decode().strip()
    chosen = (credentials.c.id == token_or_id) | (credentials.c.secret_sha256 == sha256(token_or_id))
    if not await held.revoke(log.connection, chosen, log.now):
        raise Refusal("no_such_credential", "No such token is in force. See --list.")
    await log.keep("token_revoked", [(None, each) for each in await held.described(log.connection, chosen)])


async def _check_uncontrolled(log: AccessLog) -> None:
    query = select(milestones.c.auction).where(milestones.c.milestone == CONTROLLED)
    if auction_id := await log.connection.scalar(query.limit(1)):
        detail = f"{auction_id} is under two-person control. Until it is over, two auctioneers must do this."
        raise Refusal("approval_needed", detail)


async def _logged(log: AccessLog, change: Change, linked: directory.Linked) -> str:
    """The operator is given the link, and a running server sends the notices."""
    await log.record_links(change, [linked[0]], by_email=False)
    return linked[1]


async def invite_person(log: AccessLog, person: Document) -> str:
    new = read(NewPerson, person)
    if new.company is None:
        await _check_uncontrolled(log)
    return await _logged(log, "invited", await directory.add(log.connection, new, log.now))


async def reset_person(log: AccessLog, email: str) -> str:
    query = select(people).where(people.c.email == email.encode(errors="replace").decode().lower())
    if (person := (await log.connection.execute(query)).first()) is None:
        raise Refusal("no_such_person", f"Nobody has the address {quoted(email)}.")
    # If one of two auctioneers is locked out, nobody is left to approve their reset.
    if person.role != "auctioneer":
        await _check_uncontrolled(log)
    return await _logged(
        log, "access_reset", await directory.reset_access(log.connection, person.id, log.now)
    )
