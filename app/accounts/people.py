"""Authorised Individuals and staff, and the companies that they bid for (Guidelines 3.2)."""

import re
from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator
from sqlalchemy import func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection
from typing_extensions import TypedDict

from app.accounts.credentials import Holder, issue, new_id, revoke
from app.store.database import AnyRow
from app.store.tables import companies, credentials, people
from clearing.documents import Name, record
from clearing.exact import bad_value
from clearing.refusal import Refusal, quoted

MOST_IN_A_COMPANY, FEWEST_ADVISED = 4, 2
# Held by whoever adds, resets, disables or enables a person.
PEOPLE_LOCK = 0x50656F70


def _address(text: str) -> str:
    if not re.fullmatch(r"[^@\s]+@[^@\s]+", text):
        raise bad_value("invalid_value", f"{quoted(text)} is not an email address")
    return text.lower()


def check_company(role: str, company: str | None) -> None:
    if (role == "bidder") != (company is not None):
        raise bad_value("invalid_value", "a bidder needs a company, and no other role may have one")


@record
class NewPerson:
    email: Annotated[Name, AfterValidator(_address)]
    name: Name
    role: Literal["bidder", "auctioneer", "monitor"]
    company: Name | None = None

    def __post_init__(self) -> None:
        check_company(self.role, self.company)


def holder_of(person: AnyRow, *, second_factor: bool) -> Holder:
    return Holder(person.role, person.company, person.id, second_factor)


class Person(TypedDict):
    id: str
    email: str
    name: str
    role: str
    company: str | None
    state: Literal["invited", "active", "disabled"]
    totp: bool


def describe(person: AnyRow) -> Person:
    return Person(
        id=person.id,
        email=person.email,
        name=person.name,
        role=person.role,
        company=person.company,
        state="disabled" if person.disabled else "active" if person.password_hash else "invited",
        totp=person.totp_secret is not None,
    )


async def find(connection: AsyncConnection, person_id: str) -> AnyRow:
    query = select(people).where(people.c.id == person_id)
    if not person_id.isalnum() or (person := (await connection.execute(query)).first()) is None:
        raise Refusal("no_such_person", f"There is no person {quoted(person_id)}.", kind="not_found")
    return person


async def change(connection: AsyncConnection, person_id: str, **values: object) -> None:
    await connection.execute(update(people).where(people.c.id == person_id).values(**values))


async def add_company(connection: AsyncConnection, name: str) -> None:
    if await connection.scalar(select(companies.c.name).where(companies.c.name == name)) is None:
        await connection.execute(insert(companies), {"name": name})


async def _check_room(connection: AsyncConnection, company: str | None) -> None:
    query = select(func.count()).where(people.c.company == company, ~people.c.disabled)
    if company and (await connection.scalar(query) or 0) >= MOST_IN_A_COMPANY:
        detail = (
            f"{company} has {MOST_IN_A_COMPANY} Authorised Individuals, the most allowed. Disable one first."
        )
        raise Refusal("company_full", detail, "Auction Guidelines 3.2", kind="conflict")


async def add(connection: AsyncConnection, person: NewPerson, now: datetime) -> tuple[AnyRow, str]:
    """The person, and the secret of their one-time link."""
    if await connection.scalar(select(people.c.id).where(people.c.email == person.email)):
        detail = f"{person.email} has an account already. Reset its access to get a new link."
        raise Refusal("person_exists", detail, kind="conflict")
    await _check_room(connection, person.company)
    if person.company:
        await add_company(connection, person.company)
    row = {"id": (person_id := new_id()), "email": person.email, "name": person.name, "role": person.role}
    blank = {"company": person.company, "totp_step": 0, "disabled": False, "created_at": now}
    await connection.execute(insert(people), row | blank)
    return await _with_link(connection, person_id, now)


def link(base_url: str, secret: str) -> str:
    """The secret is in the fragment, which a browser sends to no server or proxy."""
    return f"{base_url.rstrip('/')}/welcome#{secret}"


async def _with_link(connection: AsyncConnection, person_id: str, now: datetime) -> tuple[AnyRow, str]:
    person = await find(connection, person_id)
    return person, await issue(connection, "invitation", holder_of(person, second_factor=False), "Link", now)


async def reset_access(connection: AsyncConnection, person_id: str, now: datetime) -> tuple[AnyRow, str]:
    """Forgets the password and the authenticator, and ends every session, token and earlier link."""
    if (await find(connection, person_id)).disabled:
        raise Refusal("person_disabled", "This person is disabled. Enable them first.", kind="conflict")
    await revoke(connection, credentials.c.person_id == person_id, now)
    await change(connection, person_id, password_hash=None, totp_secret=None, totp_step=0)
    return await _with_link(connection, person_id, now)


async def set_disabled(
    connection: AsyncConnection, person_id: str, now: datetime, *, disabled: bool
) -> AnyRow:
    person = await find(connection, person_id)
    if disabled:
        await revoke(connection, credentials.c.person_id == person_id, now)
    elif person.disabled:
        await _check_room(connection, person.company)
    await change(connection, person_id, disabled=disabled)
    return await find(connection, person_id)


def shortage(company: str, active: int) -> str | None:
    if active >= FEWEST_ADVISED:
        return None
    has = "only one Authorised Individual" if active else "no Authorised Individual"
    return f"{company} has {has} who can sign in. At least {FEWEST_ADVISED} are advised."
