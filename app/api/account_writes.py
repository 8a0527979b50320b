"""The one path of a write to companies, people and tokens."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any, TypeVar, cast

import structlog
from fastapi import Request, Response
from sqlalchemy import ColumnElement
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import people as directory
from app.accounts.credentials import Caller, revoke_one
from app.accounts.retries import Retry
from app.api.answers import Json
from app.api.callers import secret_of, service_of
from app.api.digests import digest
from app.api.submissions import checked_key
from app.store.database import AnyRow
from app.store.entries import sha256
from clearing.documents import Document

Answer = TypeVar("Answer", bound=Mapping[str, Any])


class InvitedPerson(directory.Person):
    link: str


async def write_once(
    request: Request,
    caller: Caller,
    logged_as: str,
    work: Callable[[AsyncConnection], Awaitable[Answer]],
    given: object = None,
    status: int = 200,
) -> Json[Answer]:
    """Does `work` and keeps its answer in one transaction. `given` is the record in the request's body."""
    service, retry = service_of(request), None
    if key := checked_key(request.headers.get("idempotency-key")):
        asked = sha256(f"{request.method} {request.url.path} {digest(given) if given else ''}")
        retry = Retry(caller.credential_id, secret_of(request), key, asked)
    async with service.database.write_alone(directory.PEOPLE_LOCK) as connection:
        answer = await retry.first_answer(connection) if retry else None
        is_retry = answer is not None
        if answer is None:
            answer = dict(await work(connection))
            if retry:
                await retry.keep(connection, answer)
    if not is_retry:
        ids = [each["id"] for each in (answer, *answer.get("people", ())) if "id" in each]
        structlog.get_logger().info(logged_as, ids=ids, by=caller.actor.id)
    await service.presence.drop_revoked()
    return Json(cast(Answer, answer), status)


async def revoke_once(
    request: Request, caller: Caller, credential_id: str, among: ColumnElement[bool]
) -> Response:
    async def work(connection: AsyncConnection) -> Document:
        await revoke_one(connection, credential_id, among, service_of(request).clock.now())
        return {"id": credential_id}

    await write_once(request, caller, "credential revoked", work)
    return Response(status_code=204)


def with_link(request: Request, person: AnyRow, secret: str) -> InvitedPerson:
    address = service_of(request).settings.public_url or str(request.base_url)
    return {**directory.describe(person), "link": directory.link(address, secret)}
