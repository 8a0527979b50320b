"""Which form of a report was asked for: a page, a file that needs no server, or JSON."""

from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, Query, Request, Response

from app.api.headers import saved_as
from app.reports.reporter import Form
from clearing.documents import Document

GIVES_A_PAGE: Document = {"responses": {"200": {"content": {"text/html": {"schema": {"type": "string"}}}}}}


class _Asked(NamedTuple):
    form: Form
    download: bool

    def answer(self, name: str, body: bytes) -> Response:
        kind, media_type = ("json", "application/json") if self.form == "json" else ("html", "text/html")
        return Response(body, 200, saved_as(f"{name}.{kind}") if self.download else {}, media_type)


async def _asked(
    request: Request,
    download: Annotated[bool, Query(description="One file that needs no server.")] = False,
    given: Annotated[Literal["html", "json"] | None, Query(alias="format")] = None,
) -> _Asked:
    accepted = request.headers.get("accept", "").lower()
    is_json = given == "json" if given else "application/json" in accepted and "text/html" not in accepted
    return _Asked("json" if is_json else "file" if download else "page", download)


Asked = Annotated[_Asked, Depends(_asked)]
