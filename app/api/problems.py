"""Every error is an RFC 9457 problem document."""

from collections.abc import Sequence
from http import HTTPMethod, HTTPStatus
from typing import NotRequired

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match, Mount
from typing_extensions import TypedDict

from app.shapes import dump_json
from app.sheets.reports import NotPicked
from app.store.database import FAULTS
from clearing.refusal import Fault, Kind, Refusal

_STATUS: dict[Kind, int] = {
    "unauthenticated": 401,
    "forbidden": 403,
    "not_found": 404,
    "conflict": 409,
    "too_large": 413,
    "invalid": 422,
    "too_fast": 429,
    "unavailable": 503,
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}, 503: {"Retry-After": "1"}}


class Problem(TypedDict):
    type: str
    title: str
    status: int
    code: str
    detail: str
    rule: str | None
    errors: tuple[Fault, ...]
    # Where a sheet holds several auctions, and one must be picked.
    choices: NotRequired[Sequence[str]]


def problem(error: Exception) -> Problem:
    if isinstance(error, Refusal):
        # Its frames hold it and the request's body in a ring, which the collector is slow to find.
        error.__traceback__ = error.__context__ = None
        status = 400 if error.code == "malformed_json" else _STATUS[error.kind]
        return _document(status, error.code, error.detail, error.rule, error.faults)
    if isinstance(error, FAULTS):
        status, code, detail = 503, "store_unavailable", "The database is not answering. Try again."
    elif isinstance(error, HTTPException):
        status, code = error.status_code, HTTPStatus(error.status_code).name.lower()
        detail = f"{error.detail}. The routes are listed at /openapi.json."
    elif isinstance(error, RequestValidationError):
        first = error.errors()[0]
        status, code, detail = 422, "invalid_value", f"{first['loc'][-1]}: {first['msg']}."
    elif isinstance(error, ClientDisconnect):
        status, code, detail = 400, "incomplete_request", "The request was cut short, and was not recorded."
    else:
        structlog.get_logger().error("request failed", exc_info=error)
        status, code, detail = (
            500,
            "internal_error",
            "Clockfall has failed. Check whether the request counted.",
        )
    return _document(status, code, detail, None, ())


def _document(status: int, code: str, detail: str, rule: str | None, faults: tuple[Fault, ...]) -> Problem:
    title = HTTPStatus(status).phrase
    return Problem(
        type=f"urn:clockfall:problem:{code}",
        title=title,
        status=status,
        code=code,
        detail=detail,
        rule=rule,
        errors=faults,
    )


def problem_response(error: Exception) -> Response:
    document = problem(error)
    if isinstance(error, NotPicked):
        document["choices"] = error.choices
    headers = {**_HEADERS.get(document["status"], {}), **(getattr(error, "headers", None) or {})}
    return Response(dump_json(document), document["status"], headers, media_type="application/problem+json")


def _allowed_methods(app: FastAPI, request: Request) -> list[str]:
    """Each route knows only its own methods. Asking the router about each one also reaches nested routers."""
    root_path = request.scope.get("app_root_path", request.scope.get("root_path", ""))
    scope = {"type": "http", "path": request.scope["path"], "root_path": root_path, "headers": []}
    routes = [route for route in app.routes if not isinstance(route, Mount)]
    methods = [
        method.value
        for method in HTTPMethod
        if any(route.matches(scope | {"method": method.value})[0] is Match.FULL for route in routes)
    ]
    # A mount matches every method, and the only one serves static files.
    return sorted(methods) or ["GET", "HEAD"]


def install(app: FastAPI) -> None:
    async def answer(request: Request, error: Exception) -> Response:
        response = problem_response(error)
        if response.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
            response.headers["Allow"] = ", ".join(_allowed_methods(app, request))
        return response

    for kind in (Refusal, HTTPException, RequestValidationError, ClientDisconnect, *FAULTS, Exception):
        app.add_exception_handler(kind, answer)
