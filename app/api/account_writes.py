"""The one path of a write to companies, people and tokens."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import structlog
from fastapi import Request, Response
from sqlalchemy import ColumnElement, select

from app.accounts import people as directory
from app.accounts.access_chain import PEOPLE_LOCK, Change
from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller, described, revoke_one
from app.accounts.person import Person, describe
from app.accounts.retries import Retry
from app.api.account_approvals import APPROVED, Guarded, guards, judge, leave_for_approval
from app.api.answers import Json
from app.api.callers import charge_access_change, secret_of, service_of
from app.api.digests import digest
from app.api.submissions import checked_key
from app.store.entries import Actor
from app.store.tables import credentials
from clearing.documents import Document
from clearing.signed import sha256

Answer = TypeVar("Answer", bound=Mapping[str, Any])


class InvitedPerson(Person):
    link: str
    # Whether a link is on its way to them by email too.
    emailed: bool


def site_url(request: Request) -> str:
    return service_of(request).settings.public_url or str(request.base_url)


def mail_url(request: Request) -> str | None:
    return service_of(request).settings.mail_url(str(request.base_url))


async def write_once(
    request: Request,
    caller: Caller,
    logged_as: str,
    work: Callable[[AccessLog], Awaitable[Answer]],
    given: object = None,
    status: int = 200,
    *,
    vouched_in: str | None = None,
) -> Json[Answer]:
    """Does `work` and keeps its answer in one transaction. `given` is the record in the request's body.

    `vouched_in` is an auction whose verification code stands in for its second auctioneer.
    """
    service, retry, actor = service_of(request), None, caller.actor
    if key := checked_key(request.headers.get("idempotency-key")):
        asked = sha256(f"{request.method} {request.url.path} {digest(given) if given else ''}")
        retry = Retry(caller.credential_id, secret_of(request), key, asked)
    in_force = await guards(service) if actor.role == "auctioneer" else []
    in_force = [guard for guard in in_force if guard.auction_id != vouched_in]
    charge_access_change(service, caller)
    if approved := request.scope["state"].get(APPROVED):
        actor = Actor(**approved.requester)._replace(
            name=f"{approved.requester['name']}, approved by {actor.name}"
        )
    elif vouched_in:
        actor = actor._replace(name=f"{actor.name}, with the company's verification code")
    try:
        async with service.database.write_alone(PEOPLE_LOCK) as connection:
            answer = await retry.first_answer(connection) if retry else None
            is_retry = answer is not None
            if answer is None:
                log = AccessLog(connection, actor, service.clock.now(), mail_url(request))
                answer = dict(await work(log))
                await judge(log, caller, in_force, approved)
                if retry:
                    await retry.keep(connection, answer)
    except Guarded as guarded:
        raise await leave_for_approval(service, request, caller, guarded) from None
    if not is_retry:
        ids = [each["id"] for each in (answer, *answer.get("people", ())) if "id" in each]
        structlog.get_logger().info(logged_as, ids=ids, by=caller.actor.id)
    await service.presence.drop_revoked()
    return Json(cast(Answer, answer), status)


async def revoke_once(
    request: Request, caller: Caller, credential_id: str, among: ColumnElement[bool]
) -> Response:
    async def work(log: AccessLog) -> Document:
        await revoke_one(log.connection, credential_id, among, log.now)
        token = (credentials.c.id == credential_id) & (credentials.c.kind == "token")
        if person_id := await log.connection.scalar(select(credentials.c.person_id).where(token)):
            await log.record("token_revoked", None, await directory.find(log.connection, person_id))
        else:
            await log.keep("token_revoked", [(None, each) for each in await described(log.connection, token)])
        return {"id": credential_id}

    await write_once(request, caller, "credential revoked", work)
    return Response(status_code=204)


async def with_links(
    request: Request, log: AccessLog, change: Change, linked: Sequence[directory.Linked]
) -> list[InvitedPerson]:
    """Records the change, and has the invitations sent."""
    await log.record_links(change, [person for person, _ in linked])
    address, emailed = site_url(request), log.site_url is not None
    return [
        {**describe(person), "link": directory.link(address, secret), "emailed": emailed}
        for person, secret in linked
    ]
