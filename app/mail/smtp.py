"""The mail server: its address, and handing it a message."""

import asyncio
import re
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import make_msgid, parseaddr
from ipaddress import ip_address
from typing import Self
from urllib.parse import unquote, urlsplit

import aiosmtplib

from app.settings import Settings
from clearing.refusal import Refusal

TIMEOUT_S = 20
_PORTS = {"smtp": 587, "smtps": 465}
# Nothing in such an address can be read as a second one, a comment or an encoded word.
_PLAIN_ADDRESS = re.compile(
    r"(?!.*=\?)[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII
)


class MailFailure(Exception):
    def __init__(self, cause: str, *, for_good: bool = False) -> None:
        super().__init__(" ".join(re.sub(r"[^ -~]", " ", cause).split())[:300])
        self.for_good = for_good


def _plain(address: str) -> str | None:
    local, _, domain = address.rpartition("@")
    with suppress(UnicodeError):
        if _PLAIN_ADDRESS.fullmatch(plain := f"{local}@{domain.encode('idna').decode()}"):
            return plain
    return None


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


@dataclass(frozen=True, slots=True)
class MailServer:
    host: str
    port: int
    is_tls_from_the_start: bool
    needs_starttls: bool
    sender: Address
    username: str | None
    password: str | None = field(repr=False)

    @classmethod
    def of(cls, settings: Settings) -> Self | None:
        if settings.smtp_url is None:
            return None
        name, address = parseaddr(settings.mail_from or "")
        if not (plain := _plain(address)) or not name.isprintable():
            raise Refusal(
                "invalid_value", "With CLOCKFALL_SMTP_URL, set CLOCKFALL_MAIL_FROM to an email address."
            )
        # The URL may hold a password, so no refusal repeats it.
        example = "smtp://USER:PASSWORD@HOST:587, smtps://HOST:465 or smtp://127.0.0.1:25?tls=required"
        unreadable = Refusal("invalid_value", f"CLOCKFALL_SMTP_URL must be like {example}.")
        try:
            url = urlsplit(settings.smtp_url)
            port = url.port or _PORTS[url.scheme]
        except (ValueError, KeyError):
            raise unreadable from None
        if (
            url.scheme not in _PORTS
            or not url.hostname
            or url.path.strip("/")
            or url.query not in ("", "tls=required")
        ):
            raise unreadable
        is_tls = url.scheme == "smtps"
        needs_starttls = not is_tls and (bool(url.query) or not _is_loopback(url.hostname))
        username, password = (each and unquote(each) for each in (url.username, url.password))
        return cls(
            url.hostname, port, is_tls, needs_starttls, Address(name, addr_spec=plain), username, password
        )

    @asynccontextmanager
    async def connected(self) -> AsyncIterator[aiosmtplib.SMTP]:
        is_encrypted = self.is_tls_from_the_start or self.needs_starttls
        client = aiosmtplib.SMTP(
            hostname=self.host,
            port=self.port,
            username=self.username,
            password=self.password,
            use_tls=self.is_tls_from_the_start,
            start_tls=self.needs_starttls,
            tls_context=await asyncio.to_thread(ssl.create_default_context) if is_encrypted else None,
            local_hostname=self.sender.domain,
            timeout=None,
        )
        try:
            async with _failures():
                await client.connect()
            yield client
            with suppress(MailFailure):
                async with _failures():
                    await client.quit()
        finally:
            client.close()

    async def send(
        self, client: aiosmtplib.SMTP, address: str, subject: str, body: str, now: datetime
    ) -> None:
        if (recipient := _plain(address)) is None:
            raise MailFailure("Mail cannot be sent to this address. Correct it.", for_good=True)
        message = EmailMessage(SMTP)
        message["From"], message["To"], message["Subject"], message["Date"] = (
            self.sender,
            recipient,
            subject,
            now,
        )
        message["Message-ID"], message["Auto-Submitted"] = (
            make_msgid(domain=self.sender.domain),
            "auto-generated",
        )
        is_plain = body.isascii() and max(map(len, body.splitlines())) < 998
        message.set_content(body, cte="7bit" if is_plain else "quoted-printable")
        async with _failures():
            await client.sendmail(self.sender.addr_spec, [recipient], message.as_bytes())


@asynccontextmanager
async def _failures() -> AsyncIterator[None]:
    try:
        async with asyncio.timeout(TIMEOUT_S):
            yield
    except TimeoutError:
        raise MailFailure(f"The mail server did not answer within {TIMEOUT_S} seconds.") from None
    except aiosmtplib.SMTPRecipientsRefused as error:
        [refused] = error.recipients
        cause = f"The mail server refused the address: {refused.code} {refused.message}"
        raise MailFailure(cause, for_good=refused.code >= 500) from None
    except aiosmtplib.SMTPResponseException as error:
        raise MailFailure(f"The mail server refused: {error.code} {error.message}") from None
    except (aiosmtplib.SMTPException, OSError, ValueError) as error:
        raise MailFailure(f"The mail server could not be used: {error}") from None
