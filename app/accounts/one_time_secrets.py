"""A person's recovery codes, and the challenges that their passkeys sign. Each serves once."""

import base64
import re
import secrets
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import ColumnElement, delete, func, insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.tables import one_time_secrets as table
from clearing.signed import sha256

Purpose = Literal["recovery", "enrolment", "sign_in"]
RECOVERY_CODES = 10
CHALLENGE_LIFETIME = timedelta(minutes=5)


def _own(person_id: str, purpose: Purpose) -> ColumnElement[bool]:
    return (table.c.person_id == person_id) & (table.c.purpose == purpose)


async def spend(
    connection: AsyncConnection, person_id: str, purpose: Purpose, value: str, now: datetime
) -> bool:
    in_time = table.c.expires_at.is_(None) | (table.c.expires_at > now)
    spent = delete(table).where(_own(person_id, purpose), table.c.value == sha256(value), in_time)
    return bool((await connection.execute(spent)).rowcount)


async def draw_challenge(
    connection: AsyncConnection, person_id: str, purpose: Purpose, now: datetime
) -> bytes:
    challenge = secrets.token_bytes(32)
    await connection.execute(delete(table).where(_own(person_id, purpose), table.c.expires_at <= now))
    row = {"person_id": person_id, "purpose": purpose, "value": sha256(challenge.hex())}
    await connection.execute(insert(table), row | {"expires_at": now + CHALLENGE_LIFETIME})
    return challenge


def as_recovery_code(typed: str) -> str | None:
    """It is too long to be an authenticator's code. It has no 0 or 1, so those are taken for O and I."""
    code = re.sub(r"[\s-]", "", typed).upper().replace("0", "O").replace("1", "I")
    return code if re.fullmatch(r"[A-Z2-7]{16}", code) else None


async def replace_recovery_codes(connection: AsyncConnection, person_id: str) -> list[str]:
    """Eighty random bits each, which is enough for a plain hash to guard them."""
    codes = [base64.b32encode(secrets.token_bytes(10)).decode() for _ in range(RECOVERY_CODES)]
    await connection.execute(delete(table).where(_own(person_id, "recovery")))
    rows = [{"person_id": person_id, "purpose": "recovery", "value": sha256(code)} for code in codes]
    await connection.execute(insert(table), rows)
    return ["-".join(re.findall("....", code)) for code in codes]


async def recovery_codes_left(connection: AsyncConnection, person_id: str) -> int:
    return await connection.scalar(select(func.count()).where(_own(person_id, "recovery"))) or 0
