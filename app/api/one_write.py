"""uvicorn sends an answer's head and its body apart. For a receipt, that is a tenth of the bid's cost."""

import asyncio
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class _HeadWithBody:
    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._head: bytes | None = None

    def write(self, data: bytes) -> None:
        if self._head is None and data.startswith(b"HTTP/1.1 200"):
            self._head = data
        elif self._head:
            data, self._head = self._head + data, b""
            self._transport.write(data)
        else:
            self._transport.write(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)


class OneWriteProtocol(HttpToolsProtocol):
    def on_headers_complete(self) -> None:
        super().on_headers_complete()
        # The answer to these always has a body, even an empty one, so a head that is held back does go out.
        if (
            self.cycle
            and self.cycle.scope is self.scope
            and self.scope["method"] in ("PUT", "POST", "DELETE")
        ):
            self.cycle.transport = _HeadWithBody(self.transport)  # type: ignore[assignment]
