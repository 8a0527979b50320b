"""Who is calling, and whether they may. A route states what it requires in its signature."""

import hmac
import math
from collections.abc import Awaitable, Callable
from typing import Annotated
from urllib.parse import quote, unquote, urlsplit

from fastapi import Depends
from starlette.requests import HTTPConnection
from starlette.types import Scope

from app.accounts.credentials import Caller
from app.accounts.roles import Role
from app.intake.reading import WRITTEN_TO_LOGS
from app.intake.transport import IntakeTransport
from app.limits import MESSAGE_BYTES, WRITES_A_SECOND, WRITES_IN_A_BURST
from app.service import Service
from clearing.groups import RULE as GROUPS_RULE
from clearing.refusal import Refusal, quoted
from clearing.signed import sha256

SESSION_COOKIE = "clockfall_session"
_ROLE_NAMES = {"bidder": "a bidder", "auctioneer": "the auctioneer", "monitor": "the auction monitor"}


def service_of(connection: HTTPConnection) -> Service:
    service: Service = connection.scope["state"]["service"]
    return service


async def _service(connection: HTTPConnection) -> Service:
    return service_of(connection)


def csrf_token(caller: Caller) -> str:
    return sha256(f"csrf {caller.secret_sha256}")


def check_origin(connection: HTTPConnection) -> None:
    """A browser names the page that is asking. Another site's page may not use this site's cookie."""
    origin, public_url = connection.headers.get("origin"), service_of(connection).settings.public_url
    own_host = urlsplit(public_url).netloc if public_url else connection.headers.get("host", "")
    if origin is not None and origin.partition("://")[2].lower() != own_host.lower():
        raise Refusal("foreign_origin", "This request came from another site's page.", kind="forbidden")


def signed_out() -> Refusal:
    detail = "This needs a session or an API token that is in force. Sign in, or send Authorization: Bearer."
    return Refusal("unauthenticated", detail, kind="unauthenticated")


def secret_of(connection: HTTPConnection) -> str:
    """The token that was sent, or else the session."""
    if (header := connection.headers.get("authorization")) is not None:
        return header.partition(" ")[2].strip()
    return connection.cookies.get(SESSION_COOKIE, "")


async def identify(connection: HTTPConnection) -> Caller | None:
    """None is the public. A wrong token is refused, but a stale cookie must not hide the public page."""
    transport = connection.scope["state"].get("transport")
    caller = await _caller_of(connection, getattr(transport, "arrived_s", math.inf))
    if caller and isinstance(transport, IntakeTransport):
        transport.user = caller.actor.id
    if caller and caller.view_only and _is_a_write_to_a_log(connection.scope):
        check_may_act(caller)
    return _with_company_named(connection, caller) if caller and caller.holder.company else caller


def _is_a_write_to_a_log(scope: Scope) -> bool:
    return scope.get("method", "GET") not in ("GET", "HEAD") and scope["path"].startswith(WRITTEN_TO_LOGS)


def _with_company_named(connection: HTTPConnection, caller: Caller) -> Caller:
    named = connection.headers.get("acting-for")
    if connection.scope["type"] == "websocket":  # A browser cannot give a socket a header.
        named = named or quote(connection.query_params.get("for", ""))
    if not named:
        return caller
    if (company := unquote(named)) not in caller.members and company != caller.holder.company:
        detail = f"{quoted(company)} is not one of your group's companies."
        raise Refusal("not_your_company", detail, GROUPS_RULE, kind="forbidden")
    return caller._replace(acting_for=company)


def check_may_act(caller: Caller) -> None:
    if caller.view_only:
        detail = "Your seat is view-only. Ask one of your Authorised Individuals to do this."
        raise Refusal("view_only", detail, GROUPS_RULE, kind="forbidden")


async def _caller_of(connection: HTTPConnection, arrived_s: float) -> Caller | None:
    service = service_of(connection)
    now, secret = service.clock.now(), secret_of(connection)
    if (header := connection.headers.get("authorization")) is not None:
        caller = await service.keyring.caller("token", sha256(secret), now, arrived_s)
        if caller is None or header.partition(" ")[0].lower() != "bearer":
            raise signed_out()
        return caller
    caller = await service.keyring.caller("session", sha256(secret), now, arrived_s) if secret else None
    sent = connection.headers.get("x-csrf-token", "").encode()
    # A page sends its token on reads too, so that it never shows what a later sign-in may see.
    if caller and (sent or connection.scope.get("method") not in ("GET", "HEAD")):
        check_origin(connection)
        if connection.scope["type"] == "http" and not hmac.compare_digest(sent, csrf_token(caller).encode()):
            raise Refusal(
                "csrf_failed", "This page belongs to an earlier sign-in. Reload it.", kind="forbidden"
            )
    return caller


def check_role(caller: Caller | None, *roles: Role) -> Caller:
    if caller is None:
        raise signed_out()
    if roles and caller.holder.role not in roles:
        allowed = " or ".join(_ROLE_NAMES[role] for role in roles)
        raise Refusal("forbidden", f"Only {allowed} can do this.", kind="forbidden")
    return caller


def check_second_factor(service: Service, caller: Caller, *, mock: bool = False) -> None:
    if service.settings.require_totp and not (caller.holder.second_factor or mock):
        detail = (
            "This needs a sign-in with a passkey or an authenticator app. Set one up on your account page."
        )
        raise Refusal("totp_required", detail, kind="forbidden")


def charge_write(service: Service, caller: Caller, size_bytes: int = 0) -> None:
    """A large body is as much work as many small ones, and counts as many."""
    if not service.writes.spend(caller.actor.id, service.clock.now(), 1 + size_bytes // MESSAGE_BYTES):
        limit = f"{WRITES_A_SECOND} writes a second, in bursts of {WRITES_IN_A_BURST:,}"
        detail = f"This account is past the limit of {limit}. Send many bids in one request, or slow down."
        raise Refusal("rate_limited", detail, kind="too_fast")


def charge_access_change(service: Service, caller: Caller) -> None:
    if caller.holder.company:
        service.door.charge_change(caller.actor.id, service.clock.now())


async def check_still_in_force(service: Service, caller: Caller) -> None:
    """For a request that is dated long after its sender was identified, as when its body came slowly."""
    if await service.keyring.caller(caller.kind, caller.secret_sha256, service.clock.now()) is None:
        raise signed_out()


def _requiring(*roles: Role, second_factor: bool = True) -> Callable[[HTTPConnection], Awaitable[Caller]]:
    async def caller_of(connection: HTTPConnection) -> Caller:
        service, caller = service_of(connection), check_role(await identify(connection), *roles)
        if second_factor:
            check_second_factor(service, caller)
        if connection.scope["method"] != "GET":
            charge_write(service, caller)
        return caller

    return caller_of


TheService = Annotated[Service, Depends(_service)]
SignedIn = Annotated[Caller, Depends(_requiring(second_factor=False))]
Auctioneer = Annotated[Caller, Depends(_requiring("auctioneer"))]
Staff = Annotated[Caller, Depends(_requiring("auctioneer", "monitor"))]
