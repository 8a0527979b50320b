"""Authorised Individuals and staff, and the companies that they bid for (Guidelines 3.2)."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict, fields
from datetime import datetime

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts.credentials import issue_all, new_id, revoke
from app.accounts.person import NewPerson, PersonChanges, holder_of
from app.mail.outbox import withdraw_invitations
from app.store.database import AnyRow
from app.store.tables import account_answers, companies, credentials, one_time_secrets, passkeys, people
from clearing.documents import read
from clearing.refusal import Refusal, quoted

MOST_IN_A_COMPANY, MOST_VIEW_ONLY = 4, 20
_RULE = "Auction Guidelines 3.2"

IS_INVITED = people.c.password_hash.is_(None) & ~people.c.disabled
IS_ACTIVE = people.c.password_hash.is_not(None) & ~people.c.disabled
_PASSKEYS = select(func.count()).where(passkeys.c.person_id == people.c.id).scalar_subquery()
# A person, and the secret of their one-time link.
Linked = tuple[AnyRow, str]
# The rows that `describe` takes.
EVERYONE = select(people, _PASSKEYS.label("passkeys"))


def no_such_person(person_id: str) -> Refusal:
    return Refusal("no_such_person", f"There is no person {quoted(person_id)}.", kind="not_found")


async def find(connection: AsyncConnection, person_id: str) -> AnyRow:
    query = EVERYONE.where(people.c.id == person_id)
    if not person_id.isalnum() or (person := (await connection.execute(query)).first()) is None:
        raise no_such_person(person_id)
    return person


async def change(connection: AsyncConnection, person_id: str, **values: object) -> None:
    await connection.execute(update(people).where(people.c.id == person_id).values(**values))


async def add_companies(connection: AsyncConnection, names: Collection[str]) -> None:
    known = set(await connection.scalars(select(companies.c.name).where(companies.c.name.in_(names))))
    if rows := [{"name": name} for name in set(names) - known]:
        await connection.execute(insert(companies), rows)


def full(company: str, *, view_only: bool, taken: int) -> Refusal | None:
    most, seats = (
        (MOST_VIEW_ONLY, "view-only seats") if view_only else (MOST_IN_A_COMPANY, "Authorised Individuals")
    )
    if taken <= most:
        return None
    detail = f"{company} can have {most} {seats} at most. Disable or remove one first."
    return Refusal("company_full", detail, _RULE, kind="conflict")


async def _check_room(connection: AsyncConnection, names: Collection[str | None]) -> None:
    """After a change, which its transaction takes back if this refuses."""
    seats = people.c.company, people.c.view_only
    query = (
        select(*seats, func.count()).where(people.c.company.in_(names), ~people.c.disabled).group_by(*seats)
    )
    for company, view_only, taken in await connection.execute(query):
        if refusal := full(company, view_only=view_only, taken=taken):
            raise refusal


async def _check_unused(connection: AsyncConnection, emails: Sequence[str]) -> None:
    used = await connection.scalar(select(people.c.email).where(people.c.email.in_(emails)).limit(1))
    if email := used or next((each for each, count in Counter(emails).items() if count > 1), None):
        detail = f"{email} has an account already. The auctioneer can edit, move or reset it."
        raise Refusal("person_exists", detail, kind="conflict")


async def add_all(connection: AsyncConnection, new: Sequence[NewPerson], now: datetime) -> list[Linked]:
    """A few statements for any number, because on SQLite every auction waits for this."""
    if not new:
        return []
    await _check_unused(connection, [each.email for each in new])
    names = {each.company for each in new if each.company}
    await add_companies(connection, names)
    blank = {"totp_step": 0, "disabled": False, "created_at": now}
    rows = {(person_id := new_id()): {"id": person_id, **asdict(each), **blank} for each in new}
    await connection.execute(insert(people), list(rows.values()))
    await _check_room(connection, names)
    found = {row.id: row for row in await connection.execute(EVERYONE.where(people.c.id.in_(rows)))}
    return await _with_links(connection, [found[person_id] for person_id in rows], now)


async def add(connection: AsyncConnection, person: NewPerson, now: datetime) -> Linked:
    return (await add_all(connection, [person], now))[0]


def link(base_url: str, secret: str) -> str:
    """The secret is in the fragment, which a browser sends to no server or proxy."""
    return f"{base_url.rstrip('/')}/welcome#{secret}"


async def issue_links(connection: AsyncConnection, invited: Sequence[AnyRow], now: datetime) -> list[str]:
    holders = [holder_of(person, second_factor=False) for person in invited]
    return await issue_all(connection, "invitation", holders, "Link", now)


async def _with_links(connection: AsyncConnection, invited: Sequence[AnyRow], now: datetime) -> list[Linked]:
    return list(zip(invited, await issue_links(connection, invited, now), strict=True))


async def _shut_out(connection: AsyncConnection, person_ids: Collection[str], now: datetime) -> None:
    """Ends every session, token and link, and any invitation that is still to be sent."""
    await revoke(connection, credentials.c.person_id.in_(person_ids), now)
    await withdraw_invitations(connection, person_ids)


async def reissue(connection: AsyncConnection, invited: Sequence[AnyRow], now: datetime) -> list[Linked]:
    await _shut_out(connection, [person.id for person in invited], now)
    return await _with_links(connection, invited, now)


async def _check_enabled(connection: AsyncConnection, person_id: str) -> None:
    if (await find(connection, person_id)).disabled:
        raise Refusal("person_disabled", "This person is disabled. Enable them first.", kind="conflict")


async def _forget_second_factors(connection: AsyncConnection, person_id: str) -> None:
    await change(connection, person_id, totp_secret=None, totp_step=0)
    for table in (passkeys, one_time_secrets):
        await connection.execute(delete(table).where(table.c.person_id == person_id))


async def reset_access(connection: AsyncConnection, person_id: str, now: datetime) -> Linked:
    """Forgets the password and the second factors, and ends every session, token and earlier link."""
    await _check_enabled(connection, person_id)
    await _forget_second_factors(connection, person_id)
    await change(connection, person_id, password_hash=None)
    return (await reissue(connection, [await find(connection, person_id)], now))[0]


async def reset_second_factors(connection: AsyncConnection, person_id: str, now: datetime) -> AnyRow:
    """The password and the API tokens stay. A session may be on the device that was lost, so those end."""
    await _check_enabled(connection, person_id)
    await _forget_second_factors(connection, person_id)
    await revoke(connection, (credentials.c.person_id == person_id) & (credentials.c.kind == "session"), now)
    return await find(connection, person_id)


async def set_disabled(
    connection: AsyncConnection, person_id: str, now: datetime, *, disabled: bool
) -> AnyRow:
    person = await find(connection, person_id)
    await change(connection, person_id, disabled=disabled)
    if disabled:
        await _shut_out(connection, [person_id], now)
    else:
        await _check_room(connection, [person.company])
    return await find(connection, person_id)


async def edit(connection: AsyncConnection, before: AnyRow, changes: PersonChanges, now: datetime) -> AnyRow:
    given = {key: value for key, value in asdict(changes).items() if value is not None}
    after = read(NewPerson, {each.name: getattr(before, each.name) for each in fields(NewPerson)} | given)
    if after.email != before.email:
        await _check_unused(connection, [after.email])
    # A session or token holds its company, and a link may have gone to the wrong address.
    if after.company != before.company or (after.email != before.email and before.password_hash is None):
        await _shut_out(connection, [before.id], now)
    await change(connection, before.id, **asdict(after))
    await add_companies(connection, [after.company] if after.company else [])
    await _check_room(connection, [after.company])
    return await find(connection, before.id)


async def remove(connection: AsyncConnection, person_id: str, now: datetime) -> None:
    """The address is free again. Each auction's log, and the log of access, keep who they were."""
    held = credentials.c.person_id == person_id
    await _shut_out(connection, [person_id], now)
    answered = account_answers.c.credential_id.in_(select(credentials.c.id).where(held))
    await connection.execute(delete(account_answers).where(answered))
    await connection.execute(delete(credentials).where(held))
    await _forget_second_factors(connection, person_id)
    await connection.execute(delete(people).where(people.c.id == person_id))
