"""The addresses of the pages. Each answers with the same shell, which names the script that fills it."""

import mimetypes
from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles

from app.api.callers import service_of
from app.api.headers import saved_as
from app.api.served_types import ServedTypes
from app.pages import api_reference
from app.pages.manual import routes as manual
from app.pages.shell import framed
from clearing.refusal import Refusal

_HERE = Path(__file__).resolve().parent
STATIC, CHECKER = _HERE / "static", _HERE / "clockfall-checker.html"
# The address, the module in static/pages, and the title.
_PAGES = (
    ("/", "home", "Auctions"),
    ("/sign-in", "sign_in", "Sign in"),
    ("/welcome", "welcome", "Welcome"),
    ("/account", "account", "Your account"),
    ("/people", "people", "Companies and people"),
)


def _shell(request: Request, page: str, title: str, status: int = 200) -> HTMLResponse:
    return framed(request, "page.html", status, page=page, title=title)


def _route(page: str, title: str) -> Callable[[Request], Awaitable[HTMLResponse]]:
    async def show(request: Request) -> HTMLResponse:
        return _shell(request, page, title)

    return show


async def _auction(request: Request, auction_id: str) -> HTMLResponse:
    try:
        await service_of(request).registry.runner(auction_id)
    except Refusal as refusal:
        return _shell(request, "auction", "Auction", 404 if refusal.kind == "not_found" else 503)
    return _shell(request, "auction", "Auction")


async def _checker() -> FileResponse:
    """It is saved and not shown, since a checker that the server can change at each use is worth little."""
    return FileResponse(CHECKER, headers=saved_as(CHECKER.name))


def install(app: FastAPI, types: ServedTypes) -> None:
    # Some systems call a script plain text, and a browser then refuses it as a module.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/static", StaticFiles(directory=STATIC))
    for path, page, title in (*_PAGES, *(page for each in types for page in each.web.pages)):
        app.add_api_route(path, _route(page, title), methods=["GET", "HEAD"], include_in_schema=False)
    app.add_api_route(f"/{CHECKER.name}", _checker, methods=["GET", "HEAD"], include_in_schema=False)
    app.add_api_route("/auctions/{auction_id}", _auction, methods=["GET", "HEAD"], include_in_schema=False)
    manual.install(app)
    api_reference.install(app)
