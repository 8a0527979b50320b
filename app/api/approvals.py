"""Two-person control: the requests that wait, and approving or declining one."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import select
from starlette.types import Message
from typing_extensions import TypedDict

from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller
from app.api.account_approvals import APPROVED, guards, settle
from app.api.account_writes import write_once
from app.api.actions import follow_up
from app.api.answers import Json
from app.api.awaiting import auction_of
from app.api.callers import Auctioneer, Staff, TheService
from app.api.declarations import RETRY, also_gives, takes
from app.api.groups import GroupAsSet
from app.api.people import EditedPerson, NewlyInvited, Reissued
from app.api.seats import Seat
from app.api.sheets_people import AddedPeople
from app.api.submissions import checked_key, submit_unstamped
from app.service import Service
from app.store.database import AnyRow
from app.store.tables import approvals
from app.visibility.views import Overview
from clearing.documents import Document, record
from clock.control import Approve, Decline, Named
from clock.control_decisions import check_may_approve, check_named, no_such_approval
from clock.moments import Moment

router = APIRouter(prefix="/approvals", tags=["Two-person control"])


@record
class WaitingRequest:
    approval_id: str
    auctions: tuple[str, ...]
    requester: Named
    expires_at: Moment
    # An auction's action with its body, or else "change-accounts" with each change in words.
    action: str
    request: Document
    may_approve: bool


class WaitingRequests(TypedDict):
    approvals: list[WaitingRequest]


class Done(TypedDict):
    """For a request whose own answer has no body."""


@router.get("")
async def list_approvals(service: TheService, caller: Staff) -> Json[WaitingRequests]:
    """What waits for a second auctioneer."""
    controls = {each.auction_id: each.controlled.control for each in await guards(service)}
    now, own_id = service.clock.now(), caller.actor.id
    waiting = [
        (key, (auction_id,), control.auctioneer(each.requester), each.expires_at, each.action, each.request)
        for auction_id, control in controls.items()
        for key, each in control.requests.items()
    ]
    for row in await service.database.rows(select(approvals).where(~approvals.c.is_settled)):
        requester, request = Named(row.requester["id"], row.requester["name"]), {"changes": row.changes}
        waiting.append((row.id, tuple(row.auctions), requester, row.expires_at, "change-accounts", request))
    listed = [
        WaitingRequest(
            key,
            ids,
            by,
            expires_at,
            action,
            request,
            may_approve=by.id != own_id and all(controls[each].auctioneer(own_id) for each in ids),
        )
        for key, ids, by, expires_at, action, request in waiting
        if by and expires_at > now and all(each in controls for each in ids)
    ]
    return Json({"approvals": sorted(listed, key=lambda each: each.expires_at)})


async def _in_the_log(service: Service, caller: Caller, request: Request, command: Approve | Decline) -> Seat:
    seat = Seat(service, await service.registry.current(auction_of(command.approval_id)), caller)
    await submit_unstamped(seat, command, checked_key(request.headers.get("idempotency-key")))
    return seat


async def _account_request(service: Service, caller: Caller, approval_id: str) -> AnyRow:
    query = select(approvals).where(approvals.c.id == approval_id)
    if not approval_id.isalnum() or not (found := await service.database.rows(query)):
        raise no_such_approval()
    for guard in await guards(service):
        if guard.auction_id in found[0].auctions:
            check_named(guard.controlled.control, caller.actor.id)
    return found[0]


async def _make_again(request: Request, asked: AnyRow) -> Response:
    """It goes through its own route, with the approver's credential, so that every check is made afresh."""
    kept = ("type", "asgi", "http_version", "scheme", "server", "client", "root_path")
    scope = {key: request.scope[key] for key in kept if key in request.scope}
    headers = [each for each in request.scope["headers"] if each[0] != b"content-length"]
    state = {"service": request.state.service, "types": request.state.types, APPROVED: asked}
    scope |= {
        "method": asked.method,
        "path": asked.path,
        "query_string": b"",
        "headers": headers,
        "state": state,
    }
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request", "body": bytes(asked.body)}

    async def keep(message: Message) -> None:
        sent.append(message)

    await request.app(scope, receive, keep)
    status, body = sent[0]["status"], b"".join(each.get("body", b"") for each in sent[1:])
    if status < 300:
        return Response(body or b"{}", media_type="application/json")
    return Response(body, status, media_type="application/problem+json")


@router.post("/{approval_id}")
@takes(None, RETRY)
@also_gives(Overview | NewlyInvited | EditedPerson | Reissued | AddedPeople | GroupAsSet | Done)
async def approve(service: TheService, caller: Auctioneer, request: Request, approval_id: str) -> Response:
    """Carries out exactly what another auctioneer asked for. It answers as that request would have."""
    if auction_of(approval_id):
        seat = await _in_the_log(service, caller, request, Approve(approval_id, caller.actor.id))
        await service.group_copies.copy(seat.runner, caller.actor)
        await follow_up(seat)
        return Json(seat.overview())
    asked = await _account_request(service, caller, approval_id)
    check_may_approve(asked.requester["id"], caller.actor.id, asked.expires_at, service.clock.now())
    if asked.is_settled and "idempotency-key" not in request.headers:
        raise no_such_approval()
    return await _make_again(request, asked)


@router.delete("/{approval_id}", status_code=204)
@takes(None, RETRY)
async def decline(service: TheService, caller: Auctioneer, request: Request, approval_id: str) -> None:
    """Turns a request down, or withdraws one's own."""
    if auction_of(approval_id):
        await _in_the_log(service, caller, request, Decline(approval_id, caller.actor.id))
        return
    asked = await _account_request(service, caller, approval_id)

    async def work(log: AccessLog) -> Document:
        await settle(log, approval_id)
        told = {"id": approval_id, "changes": asked.changes, "auctions": asked.auctions}
        await log.keep("approval_declined", [(told, None)])
        return {"id": approval_id}

    await write_once(request, caller, "approval declined", work)
