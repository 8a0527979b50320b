"""Passkeys (WebAuthn), as a second factor. The `webauthn` library checks each signature."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import NamedTuple

import webauthn
from sqlalchemy import insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection
from webauthn import helpers
from webauthn.helpers.exceptions import WebAuthnException
from webauthn.helpers.structs import PublicKeyCredentialDescriptor

from app.accounts.one_time_secrets import CHALLENGE_LIFETIME, Purpose, draw_challenge, spend
from app.store.database import AnyRow
from app.store.tables import passkeys
from clearing.documents import Document
from clearing.refusal import Kind, Refusal

MOST_PASSKEYS = 10
_TIMEOUT_MS = int(CHALLENGE_LIFETIME.total_seconds() * 1000)


class Site(NamedTuple):
    """A passkey works only at the host name at which it was made."""

    host: str
    origin: str


def _refused(kind: Kind) -> Refusal:
    return Refusal("wrong_passkey", "That passkey was not accepted, or took too long. Try again.", kind=kind)


@contextmanager
def _refusing(kind: Kind) -> Iterator[None]:
    try:
        yield
    # The library lets its parsers' own errors through.
    except (WebAuthnException, ValueError, TypeError, LookupError, AttributeError):
        raise _refused(kind) from None


async def owned_by(connection: AsyncConnection, person_id: str) -> list[AnyRow]:
    query = select(passkeys).where(passkeys.c.person_id == person_id).order_by(passkeys.c.created_at)
    return list(await connection.execute(query))


async def _descriptors(connection: AsyncConnection, person_id: str) -> list[PublicKeyCredentialDescriptor]:
    own = await owned_by(connection, person_id)
    return [PublicKeyCredentialDescriptor(helpers.base64url_to_bytes(row.id)) for row in own]


async def enrolment_options(
    connection: AsyncConnection, person: AnyRow, site: Site, now: datetime
) -> Document:
    options = webauthn.generate_registration_options(
        rp_id=site.host,
        rp_name="Clockfall",
        user_id=person.id.encode(),
        user_name=person.email,
        user_display_name=person.name,
        challenge=await draw_challenge(connection, person.id, "enrolment", now),
        timeout=_TIMEOUT_MS,
        exclude_credentials=await _descriptors(connection, person.id),
    )
    return dict(json.loads(webauthn.options_to_json(options)))


async def sign_in_options(connection: AsyncConnection, person: AnyRow, site: Site, now: datetime) -> Document:
    if not (own := await _descriptors(connection, person.id)):
        raise Refusal("no_passkey", "This account has no passkey. Enter a code instead.", kind="conflict")
    challenge = await draw_challenge(connection, person.id, "sign_in", now)
    options = webauthn.generate_authentication_options(
        rp_id=site.host, challenge=challenge, timeout=_TIMEOUT_MS, allow_credentials=own
    )
    return dict(json.loads(webauthn.options_to_json(options)))


async def _spent_challenge(
    connection: AsyncConnection, person_id: str, purpose: Purpose, client_data: bytes, now: datetime
) -> bytes:
    challenge = helpers.parse_client_data_json(client_data).challenge
    if not await spend(connection, person_id, purpose, challenge.hex(), now):
        raise ValueError("the challenge is not one that is waiting")
    return challenge


async def enrol(
    connection: AsyncConnection, person: AnyRow, label: str, answer: Document, site: Site, now: datetime
) -> None:
    if person.passkeys >= MOST_PASSKEYS:
        raise Refusal(
            "limit_exceeded", f"The limit is {MOST_PASSKEYS} passkeys. Remove one first.", kind="conflict"
        )
    with _refusing("invalid"):
        given = helpers.parse_registration_credential_json(answer)
        challenge = await _spent_challenge(
            connection, person.id, "enrolment", given.response.client_data_json, now
        )
        made = webauthn.verify_registration_response(
            credential=given,
            expected_challenge=challenge,
            expected_rp_id=site.host,
            expected_origin=site.origin,
        )
    key_id, public_key = map(helpers.bytes_to_base64url, (made.credential_id, made.credential_public_key))
    if len(made.credential_id) > 1023 or await connection.scalar(
        select(passkeys.c.id).where(passkeys.c.id == key_id)
    ):
        raise _refused("invalid")
    row = {"id": key_id, "person_id": person.id, "public_key": public_key, "sign_count": made.sign_count}
    await connection.execute(insert(passkeys), row | {"label": label, "created_at": now})


async def check(
    connection: AsyncConnection, person_id: str, answer: Document, site: Site, now: datetime
) -> None:
    own = {row.id: row for row in await owned_by(connection, person_id)}
    with _refusing("unauthenticated"):
        given = helpers.parse_authentication_credential_json(answer)
        key = own[helpers.bytes_to_base64url(given.raw_id)]
        used = webauthn.verify_authentication_response(
            credential=given,
            expected_challenge=await _spent_challenge(
                connection, person_id, "sign_in", given.response.client_data_json, now
            ),
            expected_rp_id=site.host,
            expected_origin=site.origin,
            credential_public_key=helpers.base64url_to_bytes(key.public_key),
            credential_current_sign_count=key.sign_count,
        )
    await connection.execute(
        update(passkeys).where(passkeys.c.id == key.id).values(sign_count=used.new_sign_count)
    )
