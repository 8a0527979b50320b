"""What the operator does to accounts from the command line, where holding the database is the permission."""

from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts.access_log import AccessLog, Change
from app.accounts.person import NewPerson, check_company
from app.settings import Settings
from app.store.database import open_database
from app.store.entries import Actor, sha256
from app.store.tables import credentials, people
from clearing.documents import Document, Name, read, record
from clearing.refusal import Refusal, quoted

_OPERATOR = Actor("operator", "The operator, at the command line", "operator", None)


@record
class _NewToken:
    role: Literal["bidder", "auctioneer", "monitor"]
    company: Name | None
    label: Name

    def __post_init__(self) -> None:
        check_company(self.role, self.company)


async def make_token(settings: Settings, role: str, company: str | None, label: str | None) -> str:
    new = read(_NewToken, {"role": role, "company": company, "label": label or f"{role.title()} API token"})
    async with open_database(settings) as database, database.write() as connection:
        holder = held.Holder(new.role, new.company)
        return await held.issue(connection, "token", holder, new.label, datetime.now(UTC))


async def list_tokens(settings: Settings) -> list[held.Credential]:
    async with open_database(settings) as database:
        return await held.listed(database, credentials.c.kind == "token", datetime.now(UTC))


async def revoke_token(settings: Settings, token_or_id: str) -> None:
    token_or_id = token_or_id.encode("ascii", "replace").decode().strip()
    chosen = (credentials.c.id == token_or_id) | (credentials.c.secret_sha256 == sha256(token_or_id))
    async with open_database(settings) as database, database.write() as connection:
        if not await held.revoke(connection, chosen, datetime.now(UTC)):
            raise Refusal("no_such_credential", "No such token is in force. See --list.")


async def _logged(
    settings: Settings, connection: AsyncConnection, change: Change, linked: directory.Linked
) -> str:
    """The operator is given the link, and a running server sends the notices."""
    log = AccessLog(connection, _OPERATOR, datetime.now(UTC), settings.mail_url())
    await log.record_links(change, [linked[0]], by_email=False)
    return linked[1]


async def invite_person(settings: Settings, person: Document) -> str:
    new = read(NewPerson, person)
    async with open_database(settings) as database, database.write_alone(directory.PEOPLE_LOCK) as connection:
        return await _logged(
            settings, connection, "invited", await directory.add(connection, new, datetime.now(UTC))
        )


async def reset_person(settings: Settings, email: str) -> str:
    query = select(people.c.id).where(people.c.email == email.encode(errors="replace").decode().lower())
    async with open_database(settings) as database, database.write_alone(directory.PEOPLE_LOCK) as connection:
        if (person_id := await connection.scalar(query)) is None:
            raise Refusal("no_such_person", f"Nobody has the address {quoted(email)}.")
        reset = await directory.reset_access(connection, person_id, datetime.now(UTC))
        return await _logged(settings, connection, "access_reset", reset)
