"""Passwords (Argon2id) and authenticator codes (RFC 6238)."""

import asyncio
import hmac
import unicodedata
from datetime import datetime
from functools import cache

import pyotp
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from clearing.refusal import Refusal

SHORTEST_PASSWORD = 12
_HASHER = PasswordHasher()
_STEP_S = 30


def _normal(password: str) -> str:
    """The same password from another keyboard may be other code points."""
    return unicodedata.normalize("NFKC", password)


@cache
def _decoy_hash() -> str:
    return _HASHER.hash("")


async def hash_password(password: str, email: str) -> str:
    if len(password) < SHORTEST_PASSWORD or len(set(password)) < 5 or password.lower() == email:
        advice = (
            f"at least {SHORTEST_PASSWORD} characters, five of them different, and not your email address"
        )
        raise Refusal("weak_password", f"Choose a password of {advice}.")
    return await asyncio.to_thread(_HASHER.hash, _normal(password))


async def password_matches(password_hash: str | None, password: str) -> bool:
    """It takes as long without an account as with one, so its speed does not tell who has one."""
    try:
        await asyncio.to_thread(lambda: _HASHER.verify(password_hash or _decoy_hash(), _normal(password)))
    except VerificationError:
        return False
    return password_hash is not None


def totp_step(secret: str, code: str, now: datetime) -> int | None:
    """The time step that the code is for, allowing for a clock that is one step out."""
    current, typed = int(now.timestamp()) // _STEP_S, "".join(code.split()).encode()
    for step in (current, current - 1, current + 1):
        if hmac.compare_digest(pyotp.HOTP(secret).at(step).encode(), typed):
            return step
    return None
