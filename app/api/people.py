"""The auctioneer's management of companies, people and tokens (Guidelines 3.2)."""

from collections import Counter

import structlog
from fastapi import APIRouter, Request, Response
from sqlalchemy import select

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts.credentials import Caller
from app.api.bodies import read_record
from app.api.callers import Auctioneer, Staff, TheService
from app.api.openapi import takes
from app.api.seats import json_response
from app.service import Service
from app.store.database import AnyRow
from app.store.tables import auctions, companies, credentials, people
from clearing.documents import Name, record
from clearing.refusal import Refusal

router = APIRouter(tags=["People"])


@record
class NewCompany:
    name: Name


async def _changed(service: Service, caller: Caller, what: str, person: AnyRow) -> None:
    structlog.get_logger().info(what, person=person.id, role=person.role, by=caller.actor.id)
    await service.presence.drop_revoked()


def _with_link(service: Service, request: Request, person: AnyRow, secret: str, status: int) -> Response:
    link = directory.link(service.settings.public_url or str(request.base_url), secret)
    return json_response({**directory.describe(person), "link": link}, status)


@router.get("/companies")
async def list_companies(service: TheService, _: Staff) -> Response:
    """Those added here and those in any auction, each with a warning if it has too few people."""
    database = service.database
    names = {row.name for row in await database.rows(select(companies))}
    for row in await database.rows(select(auctions.c.id).where(auctions.c.has_deadline)):
        await service.registry.runner(row.id)
    for runner in service.registry.runners.values():
        names.update(runner.auction.life.companies)
    can_sign_in = people.c.password_hash.is_not(None) & ~people.c.disabled
    active = Counter(row.company for row in await database.rows(select(people.c.company).where(can_sign_in)))
    listed = [
        {"name": name, "active_people": active[name], "warning": directory.shortage(name, active[name])}
        for name in sorted(names)
    ]
    return json_response({"companies": listed})


@router.post("/companies", status_code=201, openapi_extra=takes(NewCompany))
async def add_company(service: TheService, _: Auctioneer, request: Request) -> Response:
    """Adds a company that is not yet in an auction."""
    name = (await read_record(request, NewCompany)).name
    async with service.database.write_alone(directory.PEOPLE_LOCK) as connection:
        await directory.add_company(connection, name)
    return json_response({"name": name}, 201)


@router.get("/people")
async def list_people(service: TheService, _: Staff) -> Response:
    """Everyone who has an account."""
    found = await service.database.rows(select(people).order_by(people.c.name))
    return json_response({"people": [directory.describe(person) for person in found]})


@router.post("/people", status_code=201, openapi_extra=takes(directory.NewPerson))
async def invite_person(service: TheService, caller: Auctioneer, request: Request) -> Response:
    """Adds a person. The answer holds their one-time `link`, for the auctioneer to pass on."""
    new = await read_record(request, directory.NewPerson)
    person, secret = await directory.invite(service.database, new, service.clock.now())
    await _changed(service, caller, "person invited", person)
    return _with_link(service, request, person, secret, 201)


def _check_not_self(caller: Caller, person_id: str) -> None:
    if caller.holder.person_id == person_id:
        raise Refusal("own_account", "That would lock you out. Ask another auctioneer.", kind="conflict")


@router.post("/people/{person_id}/reset")
async def reset_person(service: TheService, caller: Auctioneer, request: Request, person_id: str) -> Response:
    """Forgets their password and authenticator, ends their sessions and tokens, and gives a new `link`."""
    _check_not_self(caller, person_id)
    person, secret = await directory.reset_access(service.database, person_id, service.clock.now())
    await _changed(service, caller, "access reset", person)
    return _with_link(service, request, person, secret, 200)


@router.post("/people/{person_id}/disable")
async def disable_person(service: TheService, caller: Auctioneer, person_id: str) -> Response:
    """Ends their sessions and tokens, and frees their place in the company. Their bids stand."""
    _check_not_self(caller, person_id)
    person = await directory.set_disabled(service.database, person_id, service.clock.now(), disabled=True)
    await _changed(service, caller, "person disabled", person)
    return json_response(directory.describe(person))


@router.post("/people/{person_id}/enable")
async def enable_person(service: TheService, caller: Auctioneer, person_id: str) -> Response:
    """Lets them sign in again."""
    person = await directory.set_disabled(service.database, person_id, service.clock.now(), disabled=False)
    await _changed(service, caller, "person enabled", person)
    return json_response(directory.describe(person))


@router.get("/credentials")
async def list_credentials(service: TheService, _: Staff) -> Response:
    """Every session and API token that is in force, without its secret."""
    found = await held.listed(service.database, credentials.c.kind != "invitation", service.clock.now())
    return json_response({"credentials": found})


@router.delete("/credentials/{credential_id}", status_code=204)
async def revoke_credential(service: TheService, caller: Auctioneer, credential_id: str) -> None:
    """Ends anyone's session or token, and closes its sockets."""
    await held.revoke_one(
        service.database, credential_id, credentials.c.kind != "invitation", service.clock.now()
    )
    structlog.get_logger().info("credential revoked", credential=credential_id, by=caller.actor.id)
    await service.presence.drop_revoked()
