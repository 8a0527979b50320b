"""Sends what waits in the outbox. An email can arrive twice if a server dies as it sends one."""

from collections.abc import Callable
from datetime import datetime

import structlog
from aiosmtplib import SMTP
from sqlalchemy import select

from app.accounts import people as directory
from app.accounts.access_chain import PEOPLE_LOCK
from app.accounts.support import support_telephone
from app.mail import letters, outbox
from app.mail.smtp import MailFailure, MailServer
from app.store.database import AnyRow, Database
from app.store.tables import people


class Postman:
    def __init__(self, database: Database, server: MailServer, now: Callable[[], datetime]) -> None:
        self._database, self._server, self._now = database, server, now

    async def deliver(self) -> None:
        if not await outbox.has_due(self._database, self._now()):
            return
        telephone = await support_telephone(self._database)
        try:
            async with self._server.connected() as client:
                while client.is_connected and (claimed := await self._claim()):
                    await self._send(client, *claimed, telephone)
        except MailFailure as failure:
            await self._note(None, failure)

    async def _claim(self) -> tuple[AnyRow, str | None] | None:
        """The next email, and its one-time link if it has one."""
        async with self._database.write_alone(PEOPLE_LOCK) as connection:
            while mail := await outbox.claim(connection, self._now()):
                if mail.link_for is None:
                    return mail, None
                query = select(people).where(people.c.id == mail.link_for, directory.IS_INVITED)
                if person := (await connection.execute(query)).first():
                    [secret] = await directory.issue_links(connection, [person], self._now())
                    return mail, directory.link(mail.site_url, secret)
                await outbox.withdraw_invitations(connection, [mail.link_for])
        return None

    async def _send(self, client: SMTP, mail: AnyRow, link: str | None, telephone: str | None) -> None:
        body = letters.signed(mail.body, link, telephone)
        try:
            await self._server.send(client, mail.address, mail.subject, body, self._now())
        except MailFailure as failure:
            if not failure.for_good:  # After a timeout, a late answer would be taken for the next email's.
                client.close()
            await self._note(mail.id, failure)
            return
        async with self._database.write() as connection:
            await outbox.note_sent(connection, mail.id, self._now())

    async def _note(self, mail_id: str | None, failure: MailFailure) -> None:
        structlog.get_logger().warning("mail failed", cause=str(failure))
        async with self._database.write() as connection:
            await outbox.note_failure(
                connection, mail_id, str(failure), self._now(), for_good=failure.for_good
            )
