"""Signing in and out, and a person's own password and tokens."""

import re
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import APIRouter, Depends, Request, Response

from app.accounts import credentials as held
from app.accounts import people as directory
from app.accounts import sign_in
from app.accounts.access_log import AccessLog
from app.accounts.credentials import LIFETIMES, Caller
from app.accounts.passkeys import Site
from app.accounts.people import EVERYONE
from app.accounts.person import Person, can_bid, describe, shortage
from app.api.account_writes import mail_url, revoke_once, site_url, write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import SESSION_COOKIE, SignedIn, TheService, check_origin, csrf_token, service_of
from app.api.declarations import RETRY, takes
from app.api.session_shapes import (
    Acceptance,
    EmailAndPassword,
    Link,
    MadeToken,
    Me,
    NewToken,
    OwnCredentials,
    PasskeyOptions,
    PasswordChange,
    SignIn,
)
from app.service import Service
from app.store.tables import credentials, people
from clearing.refusal import Refusal
from clearing.signed import sha256

router = APIRouter(tags=["Your account"])
_MARK_COOKIE = "clockfall_browser"


async def _in_a_browser(caller: SignedIn) -> Caller:
    """A token that leaks must not be able to make more, or to change the password."""
    if caller.kind != "session":
        raise Refusal("forbidden", "This needs a sign-in. An API token cannot do it.", kind="forbidden")
    return caller


InABrowser = Annotated[Caller, Depends(_in_a_browser)]


def site_of(request: Request) -> Site:
    """Behind a proxy that ends TLS, only the browser's own Origin tells the scheme."""
    check_origin(request)
    url = urlsplit(
        service_of(request).settings.public_url or request.headers.get("origin") or site_url(request)
    )
    return Site(url.hostname or "", f"{url.scheme}://{url.netloc.lower()}".removesuffix(":443"))


def _browser(request: Request) -> sign_in.Browser:
    address = request.client.host if request.client else ""
    agent = request.headers.get("user-agent", "")
    name = next((n for n in ("Edg", "Firefox", "Chrome", "Safari") if f"{n}/" in agent), "A browser")
    label = f"{name.replace('Edg', 'Edge')} at {re.sub(r'[^0-9A-Fa-f.:]', '', address)}"
    return sign_in.Browser(
        address, label, request.cookies.get(_MARK_COOKIE, ""), site_of(request), mail_url(request)
    )


def set_cookie(request: Request, response: Response, name: str, value: str, lifetime_s: float) -> None:
    # Only a browser on the server's own machine may send a session unencrypted.
    local = request.url.hostname in ("127.0.0.1", "localhost", "::1") and request.url.scheme == "http"
    secure = not local or (service_of(request).settings.public_url or "").startswith("https:")
    response.set_cookie(name, value, int(lifetime_s), secure=secure, httponly=True, samesite="lax")


async def _me(service: Service, caller: Caller) -> Me:
    holder = caller.holder
    seen = Me(
        name=caller.actor.name,
        role=holder.role,
        company=holder.company,
        totp_needed=service.settings.require_totp and not holder.second_factor,
        csrf_token=csrf_token(caller) if caller.kind == "session" else None,
    )
    if holder.person_id:
        seen = {**seen, **describe(await service.door.person(caller))}
    if holder.company is None:
        seen["storage_encrypted"] = service.database.cipher.is_on
    else:
        found = await service.database.rows(EVERYONE.where(people.c.company == holder.company))
        seen["colleagues"] = [describe(person) for person in found if not person.disabled]
        is_needed = service.settings.require_totp
        able = sum(can_bid(each, needs_second_factor=is_needed) for each in seen["colleagues"])
        seen["warning"], seen["members"] = shortage(holder.company, able), sorted(caller.members)
    return seen


async def _welcome(service: Service, request: Request, signed_in: sign_in.SignedIn) -> Json[Me]:
    caller = await service.keyring.caller("session", sha256(signed_in.session_secret), service.clock.now())
    if caller is None:
        raise sign_in.spent_link()
    response = Json(await _me(service, caller), 201)
    lifetime = LIFETIMES["session"]
    set_cookie(request, response, SESSION_COOKIE, signed_in.session_secret, lifetime.total_seconds())
    set_cookie(request, response, _MARK_COOKIE, signed_in.mark, 365 * 86_400)
    return response


@router.post("/session", status_code=201)
@takes(SignIn)
async def open_session(service: TheService, request: Request) -> Json[Me]:
    """Signs in. The refusal `code_needed` asks for the same again with a `code` or a `passkey`."""
    browser, form = _browser(request), await read_record(request, SignIn)
    signed_in = await service.door.sign_in(
        form.email, form.password, form.passkey or form.code, browser, service.clock.now()
    )
    return await _welcome(service, request, signed_in)


@router.post("/session/passkey-options")
@takes(EmailAndPassword)
async def ask_for_passkey(service: TheService, request: Request) -> Json[PasskeyOptions]:
    """The challenge that one of the person's passkeys is to sign, within five minutes."""
    browser, form = _browser(request), await read_record(request, EmailAndPassword)
    options = await service.door.passkey_options(form.email, form.password, browser, service.clock.now())
    return Json({"options": options})


@router.delete("/session", status_code=204)
async def close_session(caller: InABrowser, request: Request) -> Response:
    """Signs out."""
    response = await revoke_own(caller, request, caller.credential_id)
    response.delete_cookie(SESSION_COOKIE)
    return response


async def _link(service: Service, secret: str) -> Caller:
    if (link := await service.keyring.caller("invitation", sha256(secret), service.clock.now())) is None:
        raise sign_in.spent_link()
    return link


@router.post("/invitations/check")
@takes(Link)
async def check_invitation(service: TheService, request: Request) -> Json[Person]:
    """Whom a one-time link is for. It is not used up."""
    link = await _link(service, (await read_record(request, Link)).secret)
    return Json(describe(await service.door.person(link)))


@router.post("/invitations/accept", status_code=201)
@takes(Acceptance)
async def accept_invitation(service: TheService, request: Request) -> Json[Me]:
    """Uses up a one-time link: sets the password, and signs in."""
    browser, form = _browser(request), await read_record(request, Acceptance)
    link = await _link(service, form.secret)
    signed_in = await service.door.accept_invitation(link, form.password, browser, service.clock.now())
    return await _welcome(service, request, signed_in)


@router.get("/me")
async def read_me(service: TheService, caller: SignedIn) -> Json[Me]:
    """The caller's role and company, and the value that a browser must send as `X-CSRF-Token`."""
    return Json(await _me(service, caller))


@router.put("/me/password", status_code=204)
@takes(PasswordChange)
async def change_password(service: TheService, caller: InABrowser, request: Request) -> None:
    """Changes the password, and ends the person's other sessions."""
    form = await read_record(request, PasswordChange)
    await service.door.change_password(caller, form.current, form.new, _browser(request), service.clock.now())


@router.get("/me/credentials")
async def list_own(service: TheService, caller: InABrowser) -> Json[OwnCredentials]:
    """The person's sessions and API tokens."""
    own = credentials.c.person_id == caller.holder.person_id
    found = await held.listed(service.database, own, service.clock.now())
    return Json({"credentials": [{**c, "current": c["id"] == caller.credential_id} for c in found]})


@router.post("/me/tokens", status_code=201)
@takes(NewToken, RETRY)
async def create_token(caller: InABrowser, request: Request) -> Json[MadeToken]:
    """Makes an API token with the person's own rights. It is shown only this once."""
    new = await read_record(request, NewToken)

    async def work(log: AccessLog) -> MadeToken:
        person = await directory.find(log.connection, caller.holder.person_id or "")
        await log.record("token_made", None, person)
        return {"token": await held.issue(log.connection, "token", caller.holder, new.label, log.now)}

    return await write_once(request, caller, "token made", work, new, 201)


@router.delete("/me/credentials/{credential_id}", status_code=204)
@takes(None, RETRY)
async def revoke_own(caller: InABrowser, request: Request, credential_id: str) -> Response:
    """Ends one of the person's sessions or tokens, and closes its sockets."""
    return await revoke_once(
        request, caller, credential_id, credentials.c.person_id == caller.holder.person_id
    )
