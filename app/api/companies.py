"""The companies that people can be invited to."""

from collections import Counter
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import delete, select
from typing_extensions import TypedDict

from app.accounts import people as directory
from app.accounts.access_log import AccessLog
from app.accounts.groups import MEMBERS
from app.accounts.person import Person, can_bid, describe, shortage
from app.api.account_writes import write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import Auctioneer, Staff, TheService
from app.api.declarations import RETRY, takes
from app.service import Service
from app.store.tables import companies, credentials, people
from clearing.company_names import CompanyNames
from clearing.documents import Name, read, record
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["People"])
CompanyName = Annotated[str, Query(max_length=200)]


class ListedCompany(TypedDict):
    name: str
    # Those who have a password, and those who could bid in a real auction.
    active_people: int
    able_to_bid: int
    warning: str | None
    # The bidding group that it is in, and whether it is one itself.
    group: str | None
    is_group: bool


class CompanyList(TypedDict):
    companies: list[ListedCompany]


class CheckedName(TypedDict):
    name: str
    # A known company whose name is almost the same. The two are never merged.
    similar_to: str | None


@record
class NewCompany:
    name: Name


async def all_people(service: Service) -> list[Person]:
    return list(map(describe, await service.database.rows(directory.EVERYONE.order_by(people.c.name))))


async def company_names(service: Service) -> set[str]:
    """With those of the groups."""
    database = service.database
    names = {row.name for row in await database.rows(select(companies))}
    names.update(name for row in await database.rows(MEMBERS) for name in row)
    for runner in await service.registry.running_or_loaded():
        names.update(runner.auction.state.companies)
    return names


async def is_company(service: Service, name: str) -> bool:
    """One that is known only by a token from the command line counts too."""
    with_token = select(credentials.c.id).where(credentials.c.company == name).limit(1)
    return name in await company_names(service) or bool(await service.database.rows(with_token))


async def similar_to(service: Service, name: str | None) -> str | None:
    return name and CompanyNames(sorted(await company_names(service))).near(name)


async def all_companies(service: Service) -> list[ListedCompany]:
    everyone, is_needed = await all_people(service), service.settings.require_totp
    active = Counter(each["company"] for each in everyone if each["state"] == "active")
    able = Counter(each["company"] for each in everyone if can_bid(each, needs_second_factor=is_needed))
    group_of = {row.company: row.group_name for row in await service.database.rows(MEMBERS)}
    groups = set(group_of.values())
    return [
        ListedCompany(
            name=name,
            active_people=active[name],
            able_to_bid=able[name],
            warning=None if name in group_of else shortage(name, able[name]),
            group=group_of.get(name),
            is_group=name in groups,
        )
        for name in sorted(await company_names(service))
    ]


@router.get("/companies")
async def list_companies(service: TheService, _: Staff) -> Json[CompanyList]:
    """Those added here and those in any auction, each with a warning if too few of its people can bid."""
    return Json({"companies": await all_companies(service)})


@router.get("/companies/similar")
async def check_company_name(service: TheService, _: Staff, name: CompanyName) -> Json[CheckedName]:
    """Whether a new name is near a known one. Ask before adding it."""
    return Json({"name": name, "similar_to": await similar_to(service, name.strip())})


@router.post("/companies", status_code=201)
@takes(NewCompany, RETRY)
async def add_company(service: TheService, caller: Auctioneer, request: Request) -> Json[CheckedName]:
    """Adds a company that is not yet in an auction."""
    new = await read_record(request, NewCompany)
    similar = await similar_to(service, new.name)

    async def work(log: AccessLog) -> CheckedName:
        await directory.add_companies(log.connection, [new.name])
        return {"name": new.name, "similar_to": similar}

    return await write_once(request, caller, "company added", work, new, 201)


@router.delete("/companies", status_code=204)
@takes(None, RETRY)
async def remove_company(caller: Auctioneer, request: Request, name: CompanyName) -> Response:
    """Forgets a name that was added by mistake. One that is in an auction or a group stays in the list."""
    given = read(NewCompany, {"name": name})

    async def work(log: AccessLog) -> dict[str, str]:
        if await log.connection.scalar(select(people.c.id).where(people.c.company == given.name).limit(1)):
            detail = f"{quoted(given.name)} has people. Move or remove them first."
            raise Refusal("company_in_use", detail, kind="conflict")
        if not (
            await log.connection.execute(delete(companies).where(companies.c.name == given.name))
        ).rowcount:
            detail = (
                f"{quoted(given.name)} was not added here. Only an auction or a group names it, if any does."
            )
            raise Refusal("unknown_company", detail, kind="not_found")
        return {"name": given.name}

    await write_once(request, caller, "company removed", work, given)
    return Response(status_code=204)
