"""A real SMTP server on loopback, which keeps what it is given and can be made to misbehave."""

import asyncio
import re
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.smtp import SMTP

from tests.support.server import eventually


class Mailbox:
    def __init__(self):
        self.messages, self.recipients, self.port = [], [], 0
        # By address, the answer to give in place of taking it.
        self.refusals = {}
        self.hangs = False

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.hangs:
            await asyncio.Event().wait()
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    @property
    def settings(self):
        return {"smtp_url": f"smtp://127.0.0.1:{self.port}", "mail_from": "Auction desk <desk@example.org>"}

    def to(self, address, words=""):
        return [each for each in self.messages if each["To"] == address and words in each.get_content()]

    def text_for(self, address, words=""):
        return eventually(lambda: self.to(address, words))[-1].get_content()

    def link_for(self, address, words=""):
        return re.search(r"http\S+/welcome#\S+", self.text_for(address, words or "/welcome#"))[0]


@contextmanager
def mail_server(tls_from_the_start=None, **options):
    mailbox, loop = Mailbox(), asyncio.new_event_loop()
    listening = loop.create_server(
        lambda: SMTP(mailbox, hostname="localhost", loop=loop, **options),
        "127.0.0.1",
        0,
        ssl=tls_from_the_start,
    )
    (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
    listener = asyncio.run_coroutine_threadsafe(listening, loop).result(30)
    mailbox.port = listener.sockets[0].getsockname()[1]

    async def stop():
        listener.close()
        for task in (others := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    try:
        yield mailbox
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result(30)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
