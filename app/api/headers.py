"""Headers that every answer carries, and the one that makes an answer a download."""

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self';"
    " form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)
_ALWAYS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
]
# No cache may keep a bid. Scripts and styles may be kept, if they are checked for an upgrade each time.
_PRIVATE = [*_ALWAYS, (b"cache-control", b"no-store")]
PRIVATE_HEADER_LINES = b"".join(b"%b: %b\r\n" % each for each in _PRIVATE)
_STATIC = [*_ALWAYS, (b"cache-control", b"no-cache")]
_STATIC_FOLDERS = ("/static/", "/manual/images/", "/api-reference/")


def saved_as(file_name: str) -> dict[str, str]:
    """The name goes into a header, so it must be made of IDs and never of a user's text."""
    return {"Content-Disposition": f'attachment; filename="{file_name}"'}


class SafetyHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        added = _STATIC if scope["path"].startswith(_STATIC_FOLDERS) else _PRIVATE

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *added]
            await send(message)

        await self._app(scope, receive, send_with_headers)
