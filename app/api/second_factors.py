"""A person's own authenticator app, passkeys and recovery codes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import pyotp
import segno
from fastapi import APIRouter, Request
from sqlalchemy import delete, select, update

from app.accounts import passkeys
from app.accounts import people as directory
from app.accounts.access_chain import PEOPLE_LOCK, Change
from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller
from app.accounts.one_time_secrets import recovery_codes_left, replace_recovery_codes
from app.accounts.passwords import totp_step
from app.accounts.person import describe, has_second_factor
from app.api import session_shapes as shapes
from app.api.account_writes import mail_url
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import TheService, charge_access_change, service_of, signed_out
from app.api.declarations import takes
from app.api.sessions import InABrowser, site_of
from app.store import tables
from app.store.database import AnyRow, cipher_of
from app.store.tables import credentials
from clearing.refusal import Refusal

router = APIRouter(prefix="/me", tags=["Your account"])


def _password_needed() -> Refusal:
    return Refusal("password_needed", "Give your password to change your second factors.", kind="forbidden")


@asynccontextmanager
async def _changing(
    request: Request, caller: Caller, password: str | None
) -> AsyncIterator[tuple[AccessLog, AnyRow]]:
    """Once there is a second factor, only a session that has shown one can change any."""
    service = service_of(request)
    if password is not None:
        await service.door.check_password(caller, password, service.clock.now())
    charge_access_change(service, caller)
    async with service.database.write_alone(PEOPLE_LOCK) as connection:
        unrevoked = select(credentials).where(
            credentials.c.id == caller.credential_id, credentials.c.revoked_at.is_(None)
        )
        if (session := (await connection.execute(unrevoked)).first()) is None:
            raise signed_out()
        person = await directory.find(connection, session.person_id)
        yield AccessLog(connection, caller.actor, service.clock.now(), mail_url(request)), person
        # Refusing here takes the change back, and lets a route give a more exact refusal first.
        if has_second_factor(describe(person)) and not session.second_factor:
            detail = "This session began before your second factor was set up. Sign in again."
            raise Refusal("totp_required", detail, kind="forbidden")


async def _changed(
    log: AccessLog, caller: Caller, before: AnyRow, change: Change, password: str | None
) -> None:
    after = await directory.find(log.connection, before.id)
    if password is None and has_second_factor(describe(before)):
        raise _password_needed()
    if not has_second_factor(describe(after)):
        raise Refusal(
            "last_second_factor", "This is your only second factor. Add another first.", kind="conflict"
        )
    this_session = update(credentials).where(credentials.c.id == caller.credential_id)
    await log.connection.execute(this_session.values(second_factor=True))
    await log.record(change, before, after)


@router.get("/second-factors")
async def read_second_factors(service: TheService, caller: InABrowser) -> Json[shapes.SecondFactors]:
    """What the person can sign in with, besides their password."""
    person = await service.door.person(caller)
    async with service.database.snapshot() as connection:
        own, left = (
            await passkeys.owned_by(connection, person.id),
            await recovery_codes_left(connection, person.id),
        )
    listed = [shapes.OwnPasskey(id=row.id, label=row.label, created_at=row.created_at) for row in own]
    return Json({"totp": person.totp_secret is not None, "passkeys": listed, "recovery_codes_left": left})


@router.post("/totp-secrets")
async def draw_totp_secret(service: TheService, caller: InABrowser) -> Json[shapes.TotpSecret]:
    """A secret to put into an authenticator app. It counts once it is confirmed."""
    secret, person = pyotp.random_base32(), await service.door.person(caller)
    uri = pyotp.TOTP(secret).provisioning_uri(person.email, issuer_name="Clockfall")
    return Json({"secret": secret, "uri": uri, "qr": segno.make(uri).svg_data_uri(light="#fff")})


@router.put("/totp", status_code=204)
@takes(shapes.Enrolment)
async def confirm_totp(caller: InABrowser, request: Request) -> None:
    """Confirms the secret with a code from the app. With the `password`, it replaces an earlier one."""
    form = await read_record(request, shapes.Enrolment)
    async with _changing(request, caller, form.password) as (log, person):
        if (step := totp_step(form.secret, form.code, log.now)) is None:
            raise Refusal(
                "wrong_code", "That is not the code that your app should show now. Try the next one."
            )
        if person.totp_secret and form.password is None:
            detail = "You have an authenticator already. To replace it, give your password too."
            raise Refusal("totp_enrolled", detail, kind="conflict")
        sealed = cipher_of(log.connection).seal(form.secret, ("people", person.id))
        await directory.change(log.connection, person.id, totp_secret=sealed, totp_step=step)
        await _changed(log, caller, person, "authenticator_set_up", form.password)


@router.post("/totp/removal", status_code=204)
@takes(shapes.Confirmation)
async def remove_totp(caller: InABrowser, request: Request) -> None:
    """Forgets the authenticator app, for someone who has a passkey."""
    form = await read_record(request, shapes.Confirmation)
    async with _changing(request, caller, form.password) as (log, person):
        await directory.change(log.connection, person.id, totp_secret=None, totp_step=0)
        await _changed(log, caller, person, "authenticator_removed", form.password)


@router.post("/passkey-options")
async def begin_passkey(
    service: TheService, caller: InABrowser, request: Request
) -> Json[shapes.PasskeyOptions]:
    """What the browser needs to make a passkey, within five minutes."""
    person, site = await service.door.person(caller), site_of(request)
    async with service.database.write() as connection:
        return Json(
            {"options": await passkeys.enrolment_options(connection, person, site, service.clock.now())}
        )


@router.post("/passkeys", status_code=204)
@takes(shapes.NewPasskey)
async def add_passkey(caller: InABrowser, request: Request) -> None:
    """Keeps the passkey that the browser has made."""
    form, site = await read_record(request, shapes.NewPasskey), site_of(request)
    async with _changing(request, caller, form.password) as (log, person):
        await passkeys.enrol(log.connection, person, form.label, form.passkey, site, log.now)
        await _changed(log, caller, person, "passkey_added", form.password)


@router.post("/passkeys/{passkey_id}/removal", status_code=204)
@takes(shapes.Confirmation)
async def remove_passkey(caller: InABrowser, request: Request, passkey_id: str) -> None:
    """Forgets one passkey."""
    form = await read_record(request, shapes.Confirmation)
    async with _changing(request, caller, form.password) as (log, person):
        if passkey_id not in [row.id for row in await passkeys.owned_by(log.connection, person.id)]:
            raise Refusal("no_such_passkey", "You have no such passkey.", kind="not_found")
        await log.connection.execute(delete(tables.passkeys).where(tables.passkeys.c.id == passkey_id))
        await _changed(log, caller, person, "passkey_removed", form.password)


@router.post("/recovery-codes", status_code=201)
@takes(shapes.Confirmation)
async def make_recovery_codes(caller: InABrowser, request: Request) -> Json[shapes.RecoveryCodes]:
    """Ten codes, each of which stands in once for a second factor. Replacing any takes the `password`."""
    form = await read_record(request, shapes.Confirmation)
    async with _changing(request, caller, form.password) as (log, person):
        if not has_second_factor(describe(person)):
            raise Refusal(
                "totp_required", "Set up a passkey or an authenticator app first.", kind="forbidden"
            )
        if form.password is None and await recovery_codes_left(log.connection, person.id):
            raise _password_needed()
        await log.record("recovery_codes_made", None, person)
        return Json({"codes": await replace_recovery_codes(log.connection, person.id)}, 201)
