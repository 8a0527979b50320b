"""Signing in, throttled so that guessing is slow and yet nobody can lock out a rival.

Wrong passwords count against the address that they come from, never against the account. A browser that has
signed in before carries a mark, and is judged by its own failures alone, even from a shared address.
"""

import asyncio
import hmac
import secrets
from collections.abc import Hashable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select, update

from app.accounts import people as directory
from app.accounts.allowance import Allowance
from app.accounts.credentials import Caller, issue, revoke
from app.accounts.passwords import hash_password, password_matches, totp_step
from app.store.database import AnyRow, Database
from app.store.tables import credentials, people
from clearing.refusal import Refusal


class Browser(NamedTuple):
    address: str
    label: str
    mark: str


class SignedIn(NamedTuple):
    session_secret: str
    mark: str


def _too_many() -> Refusal:
    return Refusal(
        "too_many_attempts", "Too many failed attempts. Wait a minute, then try again.", kind="too_fast"
    )


def spent_link() -> Refusal:
    detail = "This link has been used or has expired. Ask the auctioneer for a new one."
    return Refusal("link_spent", detail, kind="not_found")


class Door:
    def __init__(self, database: Database, marking_key: str) -> None:
        self._database, self._marking_key = database, marking_key.encode()
        self._guesses = Allowance(per_second=1 / 60, burst=5)
        self._guesses_by_address = Allowance(per_second=1 / 2, burst=30)
        # Strangers queue for the hasher by themselves, so a flood of them delays no known browser.
        self._hashing = {True: asyncio.Semaphore(2), False: asyncio.Semaphore(1)}

    def _mark(self, email: str, nonce: str) -> str:
        return f"{nonce}.{hmac.digest(self._marking_key, f'{nonce} {email}'.encode(), 'sha256').hex()}"

    async def sign_in(
        self, email: str, password: str, code: str, browser: Browser, now: datetime
    ) -> SignedIn:
        email = email.lower()
        known = hmac.compare_digest(browser.mark.encode(), self._mark(email, browser.mark[:16]).encode())
        key: Hashable = browser.mark if known else (email, browser.address)
        if not self._guesses.spend(key, now) or not (
            known or self._guesses_by_address.spend(browser.address, now)
        ):
            raise _too_many()
        found = await self._database.rows(select(people).where(people.c.email == email, ~people.c.disabled))
        async with self._hashing[known]:
            if not await password_matches(found[0].password_hash if found else None, password):
                detail = "That email address and password do not match an account."
                raise Refusal("wrong_password", detail, kind="unauthenticated")
        self._guesses.refund(key)
        if not known:
            self._guesses_by_address.refund(browser.address)
        if found[0].totp_secret:
            await self._check_code(found[0], code, now)
        return await self._open_session(found[0], browser, now)

    async def _check_code(self, person: AnyRow, code: str, now: datetime) -> None:
        if not code:
            raise Refusal(
                "code_needed", "Enter the code from your authenticator app.", kind="unauthenticated"
            )
        # Only someone who has the password gets this far, so here the account itself is throttled.
        if not self._guesses.spend(person.id, now):
            raise _too_many()
        if step := totp_step(person.totp_secret, code, now):
            unused = update(people).where(people.c.id == person.id, people.c.totp_step < step)
            async with self._database.write() as connection:
                if (await connection.execute(unused.values(totp_step=step))).rowcount:
                    self._guesses.refund(person.id)
                    return
        detail = "That code is wrong or has been used. Wait for the next one, and try again."
        raise Refusal("wrong_code", detail, kind="unauthenticated")

    async def _open_session(self, person: AnyRow, browser: Browser, now: datetime) -> SignedIn:
        holder = directory.holder_of(person, second_factor=person.totp_secret is not None)
        async with self._database.write_alone(directory.PEOPLE_LOCK) as connection:
            latest = await directory.find(connection, person.id)
            if latest.disabled or latest.password_hash != person.password_hash:
                raise Refusal("wrong_password", "This account has just been changed.", kind="unauthenticated")
            secret = await issue(connection, "session", holder, browser.label, now)
        return SignedIn(secret, self._mark(person.email, secrets.token_hex(8)))

    async def accept_invitation(
        self, link: Caller, password: str, browser: Browser, now: datetime
    ) -> SignedIn:
        person = await self.person(link)
        async with self._hashing[True]:
            password_hash = await hash_password(password, person.email)
        async with self._database.write_alone(directory.PEOPLE_LOCK) as connection:
            if not await revoke(connection, credentials.c.id == link.credential_id, now):
                raise spent_link()
            await directory.change(connection, person.id, password_hash=password_hash)
            person = await directory.find(connection, person.id)
        return await self._open_session(person, browser, now)

    async def change_password(self, caller: Caller, current: str, new: str, now: datetime) -> None:
        person = await self.person(caller)
        if not self._guesses.spend(caller.credential_id, now):
            raise _too_many()
        async with self._hashing[True]:
            if not await password_matches(person.password_hash, current):
                raise Refusal("wrong_password", "That is not your current password.", kind="forbidden")
            self._guesses.refund(caller.credential_id)
            password_hash = await hash_password(new, person.email)
        sessions = (credentials.c.person_id == person.id) & (credentials.c.kind == "session")
        async with self._database.write_alone(directory.PEOPLE_LOCK) as connection:
            await directory.change(connection, person.id, password_hash=password_hash)
            await revoke(connection, sessions & (credentials.c.id != caller.credential_id), now)

    async def enrol(self, caller: Caller, secret: str, code: str, now: datetime) -> None:
        if (step := totp_step(secret, code, now)) is None:
            raise Refusal(
                "wrong_code", "That is not the code that your app should show now. Try the next one."
            )
        async with self._database.write_alone(directory.PEOPLE_LOCK) as connection:
            person = await directory.find(connection, caller.holder.person_id or "")
            if person.totp_secret:
                detail = "You have an authenticator already. To change it, ask for your access to be reset."
                raise Refusal("totp_enrolled", detail, kind="conflict")
            await directory.change(connection, person.id, totp_secret=secret, totp_step=step)
            this_session = update(credentials).where(credentials.c.id == caller.credential_id)
            await connection.execute(this_session.values(second_factor=True))

    async def person(self, caller: Caller) -> AnyRow:
        return (await self._database.rows(select(people).where(people.c.id == caller.holder.person_id)))[0]
