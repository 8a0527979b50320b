"""A socket's own way out, as ASGI sends only one message a call."""

import struct

_WHOLE_TEXT = 0x81


def frame(text: bytes) -> bytes:
    """RFC 6455, 5.2. A server does not mask, so one frame serves every socket that gets the message."""
    if len(text) < 126:
        return struct.pack("!BB", _WHOLE_TEXT, len(text)) + text
    if len(text) < 2**16:
        return struct.pack("!BBH", _WHOLE_TEXT, 126, len(text)) + text
    return struct.pack("!BBQ", _WHOLE_TEXT, 127, len(text)) + text
