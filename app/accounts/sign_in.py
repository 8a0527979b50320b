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

from sqlalchemy import update
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import passkeys
from app.accounts import people as directory
from app.accounts.access_chain import PEOPLE_LOCK
from app.accounts.access_log import AccessLog
from app.accounts.allowance import Allowance
from app.accounts.credentials import Caller, issue, revoke
from app.accounts.one_time_secrets import as_recovery_code, spend
from app.accounts.passwords import hash_password, password_matches, totp_step
from app.accounts.person import describe, has_second_factor, holder_of
from app.limits import ACCESS_CHANGES_IN_A_BURST
from app.store.database import AnyRow, Database, cipher_of
from app.store.entries import Actor
from app.store.tables import credentials, people
from clearing.documents import Document
from clearing.refusal import Refusal


class Browser(NamedTuple):
    address: str
    label: str
    mark: str
    site: passkeys.Site
    # What the links in emails begin with, if any are sent.
    mail_url: str | None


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
        self._changes = Allowance(per_second=1 / 60, burst=ACCESS_CHANGES_IN_A_BURST)
        # Strangers queue for the hasher by themselves, so a flood of them delays no known browser.
        self._hashing = {True: asyncio.Semaphore(2), False: asyncio.Semaphore(1)}

    def charge_change(self, actor_id: str, now: datetime) -> None:
        """The record of access is in every bundle and is never cut, so no bidder may flood it."""
        if not self._changes.spend(actor_id, now):
            limit = f"{ACCESS_CHANGES_IN_A_BURST:,} sign-ins and changes of access, and then one a minute"
            raise Refusal("rate_limited", f"This account is past the limit of {limit}.", kind="too_fast")

    def _mark(self, email: str, nonce: str) -> str:
        return f"{nonce}.{hmac.digest(self._marking_key, f'{nonce} {email}'.encode(), 'sha256').hex()}"

    async def sign_in(
        self, email: str, password: str, factor: str | Document, browser: Browser, now: datetime
    ) -> SignedIn:
        """`factor` is an authenticator's code, a recovery code or a passkey's answer."""
        person = await self._person_with(email, password, browser, now)
        if has_factor := has_second_factor(describe(person)):
            await self._check_factor(person, factor, browser, now)
        return await self._open_session(person, browser, now, second_factor=has_factor)

    async def passkey_options(self, email: str, password: str, browser: Browser, now: datetime) -> Document:
        person = await self._person_with(email, password, browser, now)
        async with self._database.write() as connection:
            return await passkeys.sign_in_options(connection, person, browser.site, now)

    async def _person_with(self, email: str, password: str, browser: Browser, now: datetime) -> AnyRow:
        email = email.lower()
        known = hmac.compare_digest(browser.mark.encode(), self._mark(email, browser.mark[:16]).encode())
        key: Hashable = browser.mark if known else (email, browser.address)
        if not self._guesses.spend(key, now) or not (
            known or self._guesses_by_address.spend(browser.address, now)
        ):
            raise _too_many()
        found = await self._database.rows(
            directory.EVERYONE.where(people.c.email == email, ~people.c.disabled)
        )
        async with self._hashing[known]:
            if not await password_matches(found[0].password_hash if found else None, password):
                detail = "That email address and password do not match an account."
                raise Refusal("wrong_password", detail, kind="unauthenticated")
        self._guesses.refund(key)
        if not known:
            self._guesses_by_address.refund(browser.address)
        return found[0]

    async def _check_factor(
        self, person: AnyRow, factor: str | Document, browser: Browser, now: datetime
    ) -> None:
        if not factor:
            ways = ["the code from your authenticator app"] * bool(person.totp_secret) + [
                "your passkey"
            ] * bool(person.passkeys)
            raise Refusal(
                "code_needed", f"Give {', '.join(ways)}, or a recovery code.", kind="unauthenticated"
            )
        # Only someone who has the password gets this far, so here the account itself is throttled.
        if not self._guesses.spend(person.id, now):
            raise _too_many()
        async with self._database.write_alone(PEOPLE_LOCK) as connection:
            if not isinstance(factor, str):
                await passkeys.check(connection, person.id, factor, browser.site, now)
            elif code := as_recovery_code(factor):
                if not await spend(connection, person.id, "recovery", code, now):
                    raise Refusal(
                        "wrong_code", "That recovery code is wrong or has been used.", kind="unauthenticated"
                    )
                await _own_log(connection, person, browser, now).record("recovery_code_used", None, person)
            else:
                await _spend_totp(connection, person, factor, now)
        self._guesses.refund(person.id)

    async def _open_session(
        self, person: AnyRow, browser: Browser, now: datetime, *, second_factor: bool
    ) -> SignedIn:
        self.charge_change(f"person:{person.id}", now)
        async with self._database.write_alone(PEOPLE_LOCK) as connection:
            latest = await directory.find(connection, person.id)
            if latest.disabled or latest.password_hash != person.password_hash:
                raise Refusal("wrong_password", "This account has just been changed.", kind="unauthenticated")
            holder = holder_of(latest, second_factor=second_factor and has_second_factor(describe(latest)))
            secret = await issue(connection, "session", holder, browser.label, now)
        return SignedIn(secret, self._mark(person.email, secrets.token_hex(8)))

    async def accept_invitation(
        self, link: Caller, password: str, browser: Browser, now: datetime
    ) -> SignedIn:
        person = await self.person(link)
        async with self._hashing[True]:
            password_hash = await hash_password(password, person.email)
        async with self._database.write_alone(PEOPLE_LOCK) as connection:
            if not await revoke(connection, credentials.c.id == link.credential_id, now):
                raise spent_link()
            # One link may have gone by email and another by hand.
            await revoke(
                connection, (credentials.c.person_id == person.id) & (credentials.c.kind == "invitation"), now
            )
            await directory.change(connection, person.id, password_hash=password_hash)
            person = await directory.find(connection, person.id)
            await _own_log(connection, person, browser, now).record("password_set", None, person)
        return await self._open_session(person, browser, now, second_factor=False)

    async def check_password(self, caller: Caller, password: str, now: datetime) -> AnyRow:
        """Before a change that a browser left signed in must not be enough for."""
        person = await self.person(caller)
        if not self._guesses.spend(caller.credential_id, now):
            raise _too_many()
        async with self._hashing[True]:
            if not await password_matches(person.password_hash, password):
                raise Refusal("wrong_password", "That is not your current password.", kind="forbidden")
        self._guesses.refund(caller.credential_id)
        return person

    async def change_password(
        self, caller: Caller, current: str, new: str, browser: Browser, now: datetime
    ) -> None:
        person = await self.check_password(caller, current, now)
        self.charge_change(caller.actor.id, now)
        async with self._hashing[True]:
            password_hash = await hash_password(new, person.email)
        sessions = (credentials.c.person_id == person.id) & (credentials.c.kind == "session")
        async with self._database.write_alone(PEOPLE_LOCK) as connection:
            await directory.change(connection, person.id, password_hash=password_hash)
            await revoke(connection, sessions & (credentials.c.id != caller.credential_id), now)
            await _own_log(connection, person, browser, now).record("password_changed", None, person)

    async def person(self, caller: Caller) -> AnyRow:
        found = await self._database.rows(directory.EVERYONE.where(people.c.id == caller.holder.person_id))
        if not found:
            raise Refusal("unauthenticated", "This account has been removed.", kind="unauthenticated")
        return found[0]


def _own_log(connection: AsyncConnection, person: AnyRow, browser: Browser, now: datetime) -> AccessLog:
    actor = Actor(f"person:{person.id}", person.name, person.role, person.company)
    return AccessLog(connection, actor, now, browser.mail_url)


async def _spend_totp(connection: AsyncConnection, person: AnyRow, code: str, now: datetime) -> None:
    secret = person.totp_secret and cipher_of(connection).open(person.totp_secret, ("people", person.id))
    if step := secret and totp_step(secret, code, now):
        unused = update(people).where(people.c.id == person.id, people.c.totp_step < step)
        if (await connection.execute(unused.values(totp_step=step))).rowcount:
            return
    detail = "That code is wrong or has been used. Wait for the next one, and try again."
    raise Refusal("wrong_code", detail, kind="unauthenticated")
