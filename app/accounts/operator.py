"""What the operator does to accounts from the command line, where holding the database is the permission."""

from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import select

from app.accounts import credentials as held
from app.accounts import people as directory
from app.settings import Settings
from app.store.database import open_database
from app.store.entries import sha256
from app.store.tables import credentials, people
from clearing.documents import Document, Name, read, record
from clearing.refusal import Refusal, quoted


@record
class _NewToken:
    role: Literal["bidder", "auctioneer", "monitor"]
    company: Name | None
    label: Name

    def __post_init__(self) -> None:
        directory.check_company(self.role, self.company)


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


async def invite_person(settings: Settings, person: Document) -> str:
    new = read(directory.NewPerson, person)
    async with open_database(settings) as database, database.write_alone(directory.PEOPLE_LOCK) as connection:
        return (await directory.add(connection, new, datetime.now(UTC)))[1]


async def reset_person(settings: Settings, email: str) -> str:
    query = select(people.c.id).where(people.c.email == email.encode(errors="replace").decode().lower())
    async with open_database(settings) as database, database.write_alone(directory.PEOPLE_LOCK) as connection:
        if (person_id := await connection.scalar(query)) is None:
            raise Refusal("no_such_person", f"Nobody has the address {quoted(email)}.")
        return (await directory.reset_access(connection, person_id, datetime.now(UTC)))[1]
