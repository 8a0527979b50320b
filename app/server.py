"""The web application."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import asynccontextmanager
from datetime import timedelta
from functools import cache
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI, Response
from starlette.types import Lifespan, Receive, Scope, Send

from app import logs
from app.api import (
    access_changes,
    applications,
    approvals,
    auctions,
    colleagues,
    companies,
    control,
    desk,
    groups,
    health,
    mail,
    people,
    problems,
    proofs,
    reports,
    second_factors,
    sessions,
    sheets,
    sheets_people,
    stream,
)
from app.api.actions import actions_router
from app.api.awaiting import AwaitingApproval, answer_awaiting
from app.api.bid_lane import BidLane
from app.api.headers import SafetyHeaders
from app.api.openapi import openapi_document
from app.api.public_lane import PublicLane
from app.api.served_types import ServedTypes
from app.auction_types import AUCTION_TYPES
from app.descriptor import AuctionType, served
from app.live.clocks import Clock
from app.pages import routes as pages
from app.service import STALL_LIMIT, run_service
from app.settings import Settings
from app.shapes import dump_json
from app.threads import tune_interpreter
from clearing.documents import Document

_API = "/api/v1"


class _App(FastAPI):
    """Its own layers lie outside FastAPI's, so that a spectator's read passes through none of those."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._outermost = SafetyHeaders(PublicLane(super().__call__, _API))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._outermost(scope, receive, send)
        except Exception:
            # Starlette has answered it, and it is logged. uvicorn would hang up on the bids that wait behind.
            if scope.get("method", "GET") == "GET":
                raise


def _bid_routers(types: ServedTypes) -> list[APIRouter]:
    return [router for each in types for router in each.web.bid_routers]


def lifespan_of(
    settings: Settings, clock: Clock, stall_limit: timedelta, types: ServedTypes
) -> Lifespan[FastAPI]:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, object]]:
        async with run_service(settings, clock, stall_limit, types.running) as service:
            app.state.service = service
            yield {"service": service, "types": types, "bid_lane": BidLane(_bid_routers(types), _API)}

    return lifespan


def _serve_openapi(app: FastAPI, make: Callable[[], Document]) -> None:
    """The document takes seconds to make. So it is made once, in a thread, when it is first asked for."""

    @cache
    def making() -> Future[bytes]:
        return ThreadPoolExecutor(1, "openapi").submit(lambda: dump_json(make()))

    @app.api_route("/openapi.json", methods=["GET", "HEAD"], include_in_schema=False)
    async def read_openapi() -> Response:
        return Response(await asyncio.shield(asyncio.wrap_future(making())), media_type="application/json")

    app.openapi = make  # type: ignore[method-assign]


def create_app(
    settings: Settings,
    clock: Clock | None = None,
    stall_limit: timedelta = STALL_LIMIT,
    auction_types: Sequence[AuctionType] = AUCTION_TYPES,
) -> FastAPI:
    types = served(auction_types)
    app = _App(
        title="Clockfall",
        version=version("clockfall"),
        description="An auction server for Great Britain's Capacity Market. It is not the official system.",
        lifespan=lifespan_of(settings, clock or Clock(), stall_limit, types),
        openapi_url=None,
    )
    app.state.types = types
    accounts = (
        sessions,
        second_factors,
        colleagues,
        companies,
        groups,
        people,
        access_changes,
        approvals,
        mail,
    )
    shared = (
        auctions,
        applications,
        proofs,
        control,
        desk,
        stream,
        *accounts,
        sheets_people,
        sheets,
        reports,
    )
    routers = {
        _API: [
            *_bid_routers(types),
            *(module.router for module in shared),
            *(router for each in types for router in each.web.routers),
            actions_router(types),
            sheets.tables_router(types),
        ],
        "": [health.router],
    }
    for prefix in routers:
        for router in routers[prefix]:
            app.include_router(router, prefix=prefix)
    pages.install(app, types)
    problems.install(app)
    app.exception_handler(AwaitingApproval)(answer_awaiting)
    _serve_openapi(app, lambda: openapi_document(app, routers, types))
    return app


def app_from_environment() -> FastAPI:
    """What each worker process runs."""
    logs.configure()
    app = create_app(Settings())
    tune_interpreter()
    return app
