"""The auctioneer's management of people and tokens (Guidelines 3.2)."""

from typing import Annotated, NotRequired, cast

from fastapi import APIRouter, Request, Response
from pydantic import Field
from typing_extensions import TypedDict

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller
from app.accounts.person import NewPerson, Person, PersonChanges, describe
from app.api.account_writes import InvitedPerson, revoke_once, with_links, write_once
from app.api.answers import Json
from app.api.bodies import read_body, read_record, record_in
from app.api.callers import Auctioneer, Staff, TheService
from app.api.companies import all_people, company_names, similar_to
from app.api.declarations import RETRY, may_await_approval, takes
from app.api.reset_codes import vouching_auction
from app.store.tables import credentials, people
from clearing.company_names import CompanyNames
from clearing.documents import Name, record
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["People"])


class PersonList(TypedDict):
    people: list[Person]


class NewlyInvited(InvitedPerson):
    # A known company whose name is almost that of this person's new one.
    similar_to: str | None


class EditedPerson(Person):
    # If the change ended a link that had not been used.
    link: NotRequired[str]
    emailed: NotRequired[bool]


class Reissued(TypedDict):
    people: list[InvitedPerson]


class CredentialList(TypedDict):
    credentials: list[held.Credential]


@record
class Reissue:
    # Left out, it is for everyone who has not used their link.
    companies: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None


@router.get("/people")
async def list_people(service: TheService, _: Staff) -> Json[PersonList]:
    """Everyone who has an account."""
    return Json({"people": await all_people(service)})


@router.post("/people", status_code=201)
@takes(NewPerson, RETRY)
@may_await_approval
async def invite_person(service: TheService, caller: Auctioneer, request: Request) -> Json[NewlyInvited]:
    """Adds a person. The answer holds their one-time `link`. With a mail server, one is emailed too."""
    new = await read_record(request, NewPerson)
    similar = await similar_to(service, new.company)

    async def work(log: AccessLog) -> NewlyInvited:
        [invited] = await with_links(
            request, log, "invited", [await directory.add(log.connection, new, log.now)]
        )
        return {**invited, "similar_to": similar}

    return await write_once(request, caller, "person invited", work, new, 201)


@router.post("/invitations/reissue")
@takes(Reissue, RETRY)
@may_await_approval
async def reissue_invitations(caller: Auctioneer, request: Request) -> Json[Reissued]:
    """Gives a new link to each person who has not used theirs, and ends the old ones."""
    given = record_in(await read_body(request) or b"{}", Reissue)
    waiting = directory.EVERYONE.where(directory.IS_INVITED).order_by(people.c.company, people.c.name)

    async def work(log: AccessLog) -> Reissued:
        chosen = waiting.where(people.c.company.in_(given.companies)) if given.companies else waiting
        linked = await directory.reissue(log.connection, list(await log.connection.execute(chosen)), log.now)
        return {"people": await with_links(request, log, "link_reissued", linked)}

    return await write_once(request, caller, "invitations reissued", work, given)


def check_not_self(caller: Caller, person_id: str) -> None:
    if caller.holder.person_id == person_id:
        raise Refusal("own_account", "That would lock you out. Ask an auctioneer to do it.", kind="conflict")


@router.patch("/people/{person_id}")
@takes(PersonChanges, RETRY)
@may_await_approval
async def edit_person(
    service: TheService, caller: Auctioneer, request: Request, person_id: str
) -> Json[EditedPerson]:
    """Corrects a person, or moves them to a known `company`. A move ends their sessions and tokens."""
    changes, known = await read_record(request, PersonChanges), await company_names(service)
    if changes.company and changes.company not in known:
        near = CompanyNames(sorted(known)).near(changes.company)
        advice = f"Did you mean {quoted(near)}? If not, add it first." if near else "Add it first."
        raise Refusal("unknown_company", f"There is no company {quoted(changes.company)}. {advice}")

    async def work(log: AccessLog) -> EditedPerson:
        before = await directory.find(log.connection, person_id)
        after = await directory.edit(log.connection, before, changes, log.now)
        if after != before:
            await log.record("edited", before, after)
        if describe(after)["state"] == "invited" and (after.email, after.company) != (
            before.email,
            before.company,
        ):
            linked = await directory.reissue(log.connection, [after], log.now)
            return {**(await with_links(request, log, "link_reissued", linked))[0]}
        return cast(EditedPerson, describe(after))

    return await write_once(request, caller, "person edited", work, changes)


async def remove_once(request: Request, caller: Caller, person_id: str) -> Response:
    """An administrator reaches only their own colleagues, and cannot tell a stranger from nobody."""
    check_not_self(caller, person_id)

    async def work(log: AccessLog) -> Person:
        person = await directory.find(log.connection, person_id)
        if caller.holder.company not in (None, person.company):
            raise directory.no_such_person(person_id)
        await directory.remove(log.connection, person_id, log.now)
        await log.record("removed", person, None)
        return describe(person)

    await write_once(request, caller, "person removed", work)
    return Response(status_code=204)


@router.delete("/people/{person_id}", status_code=204)
@takes(None, RETRY)
@may_await_approval
async def remove_person(caller: Auctioneer, request: Request, person_id: str) -> Response:
    """Ends their access, and frees their email address. Their bids stand, and the logs keep who they were."""
    return await remove_once(request, caller, person_id)


@router.post("/people/{person_id}/reset")
@takes(None, RETRY)
@may_await_approval
async def reset_person(caller: Auctioneer, request: Request, person_id: str) -> Json[InvitedPerson]:
    """Forgets their password and second factors, ends their sessions and tokens, and gives a new `link`.

    Under two-person control, a body with the company's next verification `code` stands in for an approval.
    """
    check_not_self(caller, person_id)
    vouched_in = await vouching_auction(request, caller, person_id)

    async def work(log: AccessLog) -> InvitedPerson:
        reset = await directory.reset_access(log.connection, person_id, log.now)
        return (await with_links(request, log, "access_reset", [reset]))[0]

    return await write_once(request, caller, "access reset", work, vouched_in=vouched_in)


@router.post("/people/{person_id}/reset-second-factors")
@takes(None, RETRY)
@may_await_approval
async def reset_second_factors(caller: Auctioneer, request: Request, person_id: str) -> Json[Person]:
    """Forgets their authenticator, passkeys and recovery codes. Their password and API tokens stay."""
    check_not_self(caller, person_id)
    vouched_in = await vouching_auction(request, caller, person_id)

    async def work(log: AccessLog) -> Person:
        before = await directory.find(log.connection, person_id)
        after = await directory.reset_second_factors(log.connection, person_id, log.now)
        await log.record("second_factors_reset", before, after)
        return describe(after)

    return await write_once(request, caller, "second factors reset", work, vouched_in=vouched_in)


async def _set_disabled(request: Request, caller: Caller, person_id: str, *, disabled: bool) -> Json[Person]:
    async def work(log: AccessLog) -> Person:
        before = await directory.find(log.connection, person_id)
        after = await directory.set_disabled(log.connection, person_id, log.now, disabled=disabled)
        if after != before:
            await log.record("disabled" if disabled else "enabled", before, after)
        return describe(after)

    return await write_once(request, caller, "person disabled" if disabled else "person enabled", work)


@router.post("/people/{person_id}/disable")
@takes(None, RETRY)
async def disable_person(caller: Auctioneer, request: Request, person_id: str) -> Json[Person]:
    """Ends their sessions and tokens, and frees their place in the company. Their bids stand."""
    check_not_self(caller, person_id)
    return await _set_disabled(request, caller, person_id, disabled=True)


@router.post("/people/{person_id}/enable")
@takes(None, RETRY)
@may_await_approval
async def enable_person(caller: Auctioneer, request: Request, person_id: str) -> Json[Person]:
    """Lets them sign in again."""
    return await _set_disabled(request, caller, person_id, disabled=False)


@router.get("/credentials")
async def list_credentials(service: TheService, _: Staff) -> Json[CredentialList]:
    """Every session and API token that is in force, without its secret."""
    found = await held.listed(service.database, credentials.c.kind != "invitation", service.clock.now())
    return Json({"credentials": found})


@router.delete("/credentials/{credential_id}", status_code=204)
@takes(None, RETRY)
@may_await_approval
async def revoke_credential(caller: Auctioneer, request: Request, credential_id: str) -> Response:
    """Ends anyone's session or token, and closes its sockets."""
    return await revoke_once(request, caller, credential_id, credentials.c.kind != "invitation")
