"""A socket's own way out. ASGI sends one message a call and cannot hang up on a peer that never reads."""

import asyncio
import struct
from typing import Any, cast

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol

_WHOLE_TEXT = 0x81


def frame(text: bytes) -> bytes:
    """RFC 6455, 5.2. A server does not mask, so one frame serves every socket that gets the message."""
    if len(text) < 126:
        return struct.pack("!BB", _WHOLE_TEXT, len(text)) + text
    if len(text) < 2**16:
        return struct.pack("!BBH", _WHOLE_TEXT, 126, len(text)) + text
    return struct.pack("!BBQ", _WHOLE_TEXT, 127, len(text)) + text


class WiredProtocol(WebSocketsSansIOProtocol):
    """uvicorn's, with the connection's transport handed to the route as `state.transport`."""

    def __init__(self, *arguments: Any, app_state: dict[str, Any], **options: Any) -> None:
        self._own_state = dict(app_state)
        super().__init__(*arguments, app_state=self._own_state, **options)  # type: ignore[misc]

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._own_state["transport"] = cast(asyncio.Transport, transport)
        super().connection_made(transport)
