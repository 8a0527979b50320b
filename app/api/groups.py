"""The bidding groups that act outside capacity auctions (Guidelines 3.2)."""

from collections.abc import Iterable, Mapping

from fastapi import APIRouter, Request
from typing_extensions import TypedDict

from app.accounts.access_log import AccessLog
from app.accounts.groups import MEMBERS, groups_in, regroup
from app.accounts.guarded_changes import is_guarded
from app.api.account_approvals import guards
from app.api.account_writes import write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import Auctioneer, Staff, TheService
from app.api.companies import company_names
from app.api.declarations import RETRY, may_await_approval, takes
from app.live.group_copies import groups_in_force
from app.service import Service
from clearing.documents import Name, record
from clearing.groups import RULE, Group, check_groups, group_by_company
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["People"])


class GroupList(TypedDict):
    groups: list[Group]


class GroupAsSet(TypedDict):
    name: str
    companies: list[str]


@record
class Membership:
    name: Name
    # None at all dissolves the group.
    companies: tuple[Name, ...]


@router.get("/groups")
async def list_groups(service: TheService, _: Staff) -> Json[GroupList]:
    """Those in force in prequalification, CfD rounds and the register. A capacity auction has its own."""
    return Json({"groups": list(groups_in(await service.database.rows(MEMBERS)).values())})


@router.put("/groups")
@takes(Membership, RETRY)
@may_await_approval
async def set_group(service: TheService, caller: Auctioneer, request: Request) -> Json[GroupAsSet]:
    """Makes, changes or dissolves one group. No capacity auction's groups change."""
    given, known = await read_record(request, Membership), await company_names(service)
    entered = await _entered_companies(service)

    async def work(log: AccessLog) -> GroupAsSet:
        groups = groups_in(await log.connection.execute(MEMBERS))
        leaving = groups.pop(given.name).companies if given.name in groups else ()
        if given.companies:
            companies = (known - {*groups, given.name}) | entered | {*group_by_company(groups.values())}
            check_groups([*groups.values(), Group(given.name, given.companies)], companies)
        await regroup(log, dict.fromkeys(leaving) | dict.fromkeys(given.companies, given.name))
        return {"name": given.name, "companies": list(given.companies)}

    return await write_once(request, caller, "group changed", work, given)


async def _entered_companies(service: Service) -> set[str]:
    """A name with only people may be meant for a group. One that takes part in anything is a company's."""
    names = {row.company for row in await service.database.rows(MEMBERS)}
    for runner in await service.registry.running_or_loaded():
        if not runner.auction.state.created.mock:
            names |= set(runner.auction.state.companies) - set(groups_in_force(runner.auction).values())
    return names


async def check_regroups_nobody_guarded(
    service: Service, before: Mapping[str, str], groups: Iterable[Group]
) -> None:
    """A real auction's groups act in CfD rounds too, so changing them must not evade a round's control."""
    after = group_by_company(groups)
    if before == after or not (in_force := await guards(service)):
        return
    standing = {company: group for group, company in await service.database.rows(MEMBERS)}
    for company in sorted({*before, *after}):
        is_moved = after.get(company) not in (before.get(company), standing.get(company))
        if is_moved and any(
            is_guarded(*each, "group_changed", (None, {"company": company})) for each in in_force
        ):
            detail = f"{quoted(company)} is bidding in a round under two-person control."
            raise Refusal(
                "approval_needed", f"{detail} Change its group on the People page first.", kind="conflict"
            )


async def check_group_names(service: Service, groups: Iterable[Group]) -> None:
    """A company's people would become those of a group with its name."""
    names = {group.name for group in groups}
    if names and (taken := names & await _entered_companies(service)):
        detail = f"{quoted(min(taken))} is a company's name. Give the group another."
        raise Refusal("group_named_as_company", detail, RULE)
