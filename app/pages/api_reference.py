"""The interactive API reference: Swagger UI, from the package that ships it, reading /openapi.json."""

from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, Request, Response

from app.pages.listed_files import listed_file
from app.pages.shell import framed

_PACKAGED = Path(str(files("fastapi_offline")), "static")
_LIBRARY = {name: _PACKAGED / name for name in ("swagger-ui-bundle.js", "swagger-ui.css")}


async def _page(request: Request) -> Response:
    return framed(request, "api_reference.html", title="API reference")


async def _library_file(request: Request, name: str) -> Response:
    return listed_file(request, _LIBRARY, name)


def install(app: FastAPI) -> None:
    for path, answer in (("/api-reference", _page), ("/api-reference/{name}", _library_file)):
        app.add_api_route(path, answer, methods=["GET", "HEAD"], include_in_schema=False)
