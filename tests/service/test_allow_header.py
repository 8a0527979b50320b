"""A 405 lists every method of its path (RFC 9110, 15.5.6)."""

import re

import httpx
from fastapi import APIRouter, FastAPI
from starlette.routing import compile_path

from app.api import problems
from tests.support.server import refused
from tests.support.shapes import SHAPES


def allowed(server, path):
    response = server.http.request("TRACE", server.url + path)
    refused(response, 405, "method_not_allowed")
    return response.headers["Allow"].split(", ")


def test_each_documented_path_lists_the_methods_of_all_routes_that_match_it(sqlite_server):
    paths = SHAPES.document["paths"]
    patterns = {compile_path(path)[0]: operations for path, operations in paths.items()}
    for path in paths:
        address = re.sub(r"\{\w+\}", "1", path)
        matching = [operations for pattern, operations in patterns.items() if pattern.match(address)]
        expected = {method.upper() for operations in matching for method in operations}
        assert set(allowed(sqlite_server, address)) - {"HEAD"} == expected, path


def test_pages_and_static_files_can_only_be_read(sqlite_server):
    for path in ("/sign-in", "/static/main.js", "/static/api/v1/auctions"):
        assert allowed(sqlite_server, path) == ["GET", "HEAD"]


async def test_routers_within_routers_are_searched():
    app, outer, inner = FastAPI(), APIRouter(), APIRouter()
    inner.add_api_route("/{name}", lambda: None, methods=["PUT"])
    inner.add_api_route("/{name}/other", lambda: None, methods=["PATCH"])
    outer.add_api_route("/inner/{name}", lambda: None, methods=["DELETE"])
    outer.include_router(inner, prefix="/inner")
    app.include_router(outer, prefix="/outer")
    app.add_api_route("/outer/inner/one", lambda: None, methods=["GET"])
    problems.install(app)
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1") as client:
        assert (await client.post("/outer/inner/one")).headers["Allow"] == "DELETE, GET, PUT"
        assert "Allow" not in (await client.post("/missing")).headers
