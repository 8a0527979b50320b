"""Signing is a quarter of a bid's cost. In a rush a second process does it, and so another core."""

import asyncio
import sys
from binascii import hexlify
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from orjson import Fragment

from app.proofs import signing_process
from app.proofs.signatures import Signer
from clearing.documents import Document
from clearing.signed import canonical

# So few in a turn of the event loop, and in the last, are signed here sooner than they could be handed over.
_SIGNED_HERE = 8
_SENT_AT_A_TIME, _SIGNATURE_BYTES, _LONGEST_BYTES = 16, 64, 2**16
_PATIENCE_S = 2


class _Asked(NamedTuple):
    signer: Signer
    message: bytes
    answer: asyncio.Future[Fragment]

    def give(self, signature: bytes | None = None) -> None:
        """Without a signature, it is made here."""
        if not self.answer.done():
            signature = signature or self.signer.signature_of(self.message)
            self.answer.set_result(
                Fragment(b'%b,"signature":"%b"}' % (self.message[:-1], hexlify(signature)))
            )


class RushSigning:
    def __init__(self) -> None:
        self._asked = self._asked_before = 0
        self._unsent: list[bytes] = []
        self._waiting: deque[_Asked] = deque()
        self._pipe: asyncio.StreamWriter | None = None
        self._helper: asyncio.Task[None] | None = None
        self._has_work = asyncio.Event()

    def sign(self, signer: Signer, document: Document, answer: asyncio.Future[Fragment]) -> None:
        """Sets `answer` to the JSON of what `signer.sign` gives, even if the other process fails."""
        asked = _Asked(signer, canonical({**document, "public_key": signer.public_key}).encode(), answer)
        if not self._asked:
            answer.get_loop().call_soon(self._end_the_turn)
        self._asked += 1
        is_a_rush = self._asked > _SIGNED_HERE or self._asked_before > _SIGNED_HERE
        if is_a_rush and self._helper is None:
            self._helper = asyncio.create_task(self._run_the_helper())
        if not is_a_rush or self._pipe is None or len(asked.message) > _LONGEST_BYTES:
            asked.give()
            return
        self._unsent.append(b"%b %b\n" % (signer.private_hex, asked.message))
        self._waiting.append(asked)
        if len(self._unsent) == _SENT_AT_A_TIME:
            self._send()

    def _end_the_turn(self) -> None:
        self._asked, self._asked_before = 0, self._asked
        self._send()

    def _send(self) -> None:
        if self._unsent and self._pipe:
            self._pipe.write(b"".join(self._unsent))
            self._has_work.set()
        self._unsent.clear()

    async def _run_the_helper(self) -> None:
        pipes = asyncio.subprocess.PIPE
        with suppress(OSError, EOFError):
            command = (sys.executable, "-P", signing_process.__file__)
            process = await asyncio.create_subprocess_exec(*command, stdin=pipes, stdout=pipes)
            try:
                if process.stdin and process.stdout:
                    # It is given no receipt until it has shown that it is ready.
                    process.stdin.write(b"%b \n" % (b"0" * 64))
                    await process.stdout.readexactly(_SIGNATURE_BYTES)
                    self._pipe = process.stdin
                    await self._hand_out(process.stdout)
            finally:
                self._pipe = None
                self._unsent.clear()
                while self._waiting:
                    self._waiting.popleft().give()
                with suppress(ProcessLookupError):
                    process.kill()
                await process.communicate()
        await asyncio.sleep(_PATIENCE_S)
        self._helper = None

    async def _hand_out(self, source: asyncio.StreamReader) -> None:
        while True:
            if not self._waiting:
                self._has_work.clear()
                await self._has_work.wait()
            async with asyncio.timeout(_PATIENCE_S):
                data = await source.read(2**16)
                data += await source.readexactly(-len(data) % _SIGNATURE_BYTES if data else 1)
            for start in range(0, len(data), _SIGNATURE_BYTES):
                self._waiting.popleft().give(data[start : start + _SIGNATURE_BYTES])

    async def close(self) -> None:
        if self._helper:
            self._helper.cancel()
            await asyncio.wait([self._helper])
