"""A group's or a company's administrator invites and removes its own people."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from pydantic import StrictBool

from app.accounts import people as directory
from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller
from app.accounts.person import EmailAddress, NewPerson, Person, describe
from app.api.account_writes import InvitedPerson, with_links, write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import TheService, check_second_factor
from app.api.declarations import RETRY, takes
from app.api.people import remove_once
from app.api.sessions import InABrowser
from clearing.documents import Name, record
from clearing.refusal import Refusal

router = APIRouter(prefix="/me/colleagues", tags=["Your account"])


class InvitedColleague(Person):
    # None if it has gone by email, as then only its owner need ever hold it.
    link: str | None
    emailed: bool


@record
class NewColleague:
    email: EmailAddress
    name: Name
    view_only: StrictBool = False


async def _administrator(service: TheService, caller: InABrowser) -> Caller:
    check_second_factor(service, caller)
    if not caller.administrator:
        raise Refusal("forbidden", "Only your administrator or the auctioneer can do this.", kind="forbidden")
    return caller


Administrator = Annotated[Caller, Depends(_administrator)]


def _as_told(invited: InvitedPerson) -> InvitedColleague:
    return {**invited, "link": None if invited["emailed"] else invited["link"]}


@router.post("", status_code=201)
@takes(NewColleague, RETRY)
async def invite_colleague(caller: Administrator, request: Request) -> Json[InvitedColleague]:
    """Adds a person to the administrator's own group or company."""
    given = await read_record(request, NewColleague)
    new = NewPerson(given.email, given.name, "bidder", caller.holder.company, given.view_only)

    async def work(log: AccessLog) -> InvitedColleague:
        added = await directory.add(log.connection, new, log.now)
        return _as_told((await with_links(request, log, "invited", [added]))[0])

    return await write_once(request, caller, "person invited", work, given, 201)


@router.post("/{person_id}/reissue")
@takes(None, RETRY)
async def reissue_to_colleague(
    caller: Administrator, request: Request, person_id: str
) -> Json[InvitedColleague]:
    """Gives a new link to a colleague who has not used theirs."""

    async def work(log: AccessLog) -> InvitedColleague:
        person = await directory.find(log.connection, person_id)
        if person.company != caller.holder.company:
            raise directory.no_such_person(person_id)
        if describe(person)["state"] != "invited":
            raise Refusal(
                "not_invited", "They have no link waiting. The auctioneer can reset them.", kind="conflict"
            )
        linked = await directory.reissue(log.connection, [person], log.now)
        return _as_told((await with_links(request, log, "link_reissued", linked))[0])

    return await write_once(request, caller, "invitations reissued", work)


@router.delete("/{person_id}", status_code=204)
@takes(None, RETRY)
async def remove_colleague(caller: Administrator, request: Request, person_id: str) -> Response:
    """Ends a colleague's access. Their bids stand, and the logs keep who they were."""
    return await remove_once(request, caller, person_id)
