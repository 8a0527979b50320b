"""The auctioneer's management of companies, people and tokens (Guidelines 3.2)."""

from collections import Counter

from fastapi import APIRouter, Request, Response
from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection
from typing_extensions import TypedDict

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts.credentials import Caller
from app.api.account_writes import InvitedPerson, revoke_once, with_link, write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import Auctioneer, Staff, TheService, service_of
from app.api.declarations import RETRY, takes
from app.service import Service
from app.store.tables import auctions, companies, credentials, people
from clearing.documents import Name, record
from clearing.refusal import Refusal

router = APIRouter(tags=["People"])


class ListedCompany(TypedDict):
    name: str
    active_people: int
    warning: str | None


class CompanyList(TypedDict):
    companies: list[ListedCompany]


class AddedCompany(TypedDict):
    name: str


class PersonList(TypedDict):
    people: list[directory.Person]


class CredentialList(TypedDict):
    credentials: list[held.Credential]


@record
class NewCompany:
    name: Name


async def all_companies(service: Service) -> list[ListedCompany]:
    database = service.database
    names = {row.name for row in await database.rows(select(companies))}
    for row in await database.rows(select(auctions.c.id).where(auctions.c.has_deadline)):
        await service.registry.runner(row.id)
    for runner in service.registry.runners.values():
        names.update(runner.auction.state.companies)
    can_sign_in = people.c.password_hash.is_not(None) & ~people.c.disabled
    active = Counter(row.company for row in await database.rows(select(people.c.company).where(can_sign_in)))
    return [
        {"name": name, "active_people": active[name], "warning": directory.shortage(name, active[name])}
        for name in sorted(names)
    ]


async def all_people(service: Service) -> list[directory.Person]:
    return [
        directory.describe(person)
        for person in await service.database.rows(select(people).order_by(people.c.name))
    ]


@router.get("/companies")
async def list_companies(service: TheService, _: Staff) -> Json[CompanyList]:
    """Those added here and those in any auction, each with a warning if it has too few people."""
    return Json({"companies": await all_companies(service)})


@router.post("/companies", status_code=201)
@takes(NewCompany, RETRY)
async def add_company(caller: Auctioneer, request: Request) -> Json[AddedCompany]:
    """Adds a company that is not yet in an auction."""
    new = await read_record(request, NewCompany)

    async def work(connection: AsyncConnection) -> AddedCompany:
        await directory.add_company(connection, new.name)
        return {"name": new.name}

    return await write_once(request, caller, "company added", work, new, 201)


@router.get("/people")
async def list_people(service: TheService, _: Staff) -> Json[PersonList]:
    """Everyone who has an account."""
    return Json({"people": await all_people(service)})


@router.post("/people", status_code=201)
@takes(directory.NewPerson, RETRY)
async def invite_person(service: TheService, caller: Auctioneer, request: Request) -> Json[InvitedPerson]:
    """Adds a person. The answer holds their one-time `link`, for the auctioneer to pass on."""
    new = await read_record(request, directory.NewPerson)

    async def work(connection: AsyncConnection) -> InvitedPerson:
        return with_link(request, *await directory.add(connection, new, service.clock.now()))

    return await write_once(request, caller, "person invited", work, new, 201)


def _check_not_self(caller: Caller, person_id: str) -> None:
    if caller.holder.person_id == person_id:
        raise Refusal("own_account", "That would lock you out. Ask another auctioneer.", kind="conflict")


@router.post("/people/{person_id}/reset")
@takes(None, RETRY)
async def reset_person(
    service: TheService, caller: Auctioneer, request: Request, person_id: str
) -> Json[InvitedPerson]:
    """Forgets their password and authenticator, ends their sessions and tokens, and gives a new `link`."""
    _check_not_self(caller, person_id)

    async def work(connection: AsyncConnection) -> InvitedPerson:
        return with_link(request, *await directory.reset_access(connection, person_id, service.clock.now()))

    return await write_once(request, caller, "access reset", work)


async def _set_disabled(
    request: Request, caller: Caller, person_id: str, *, disabled: bool
) -> Json[directory.Person]:
    async def work(connection: AsyncConnection) -> directory.Person:
        now = service_of(request).clock.now()
        return directory.describe(await directory.set_disabled(connection, person_id, now, disabled=disabled))

    return await write_once(request, caller, "person disabled" if disabled else "person enabled", work)


@router.post("/people/{person_id}/disable")
@takes(None, RETRY)
async def disable_person(caller: Auctioneer, request: Request, person_id: str) -> Json[directory.Person]:
    """Ends their sessions and tokens, and frees their place in the company. Their bids stand."""
    _check_not_self(caller, person_id)
    return await _set_disabled(request, caller, person_id, disabled=True)


@router.post("/people/{person_id}/enable")
@takes(None, RETRY)
async def enable_person(caller: Auctioneer, request: Request, person_id: str) -> Json[directory.Person]:
    """Lets them sign in again."""
    return await _set_disabled(request, caller, person_id, disabled=False)


@router.get("/credentials")
async def list_credentials(service: TheService, _: Staff) -> Json[CredentialList]:
    """Every session and API token that is in force, without its secret."""
    found = await held.listed(service.database, credentials.c.kind != "invitation", service.clock.now())
    return Json({"credentials": found})


@router.delete("/credentials/{credential_id}", status_code=204)
@takes(None, RETRY)
async def revoke_credential(caller: Auctioneer, request: Request, credential_id: str) -> Response:
    """Ends anyone's session or token, and closes its sockets."""
    return await revoke_once(request, caller, credential_id, credentials.c.kind != "invitation")
