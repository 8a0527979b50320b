"""The web application, and how uvicorn runs it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from starlette.types import Lifespan, Receive, Scope, Send

from app import logs
from app.api import (
    actions,
    applications,
    auctions,
    bids,
    cfd,
    desk,
    health,
    mocks,
    openapi,
    people,
    prequalification,
    prequalification_files,
    problems,
    proofs,
    register,
    register_commands,
    reports,
    sessions,
    sheets,
    stream,
)
from app.api.bid_lane import BidLane
from app.api.headers import SafetyHeaders
from app.api.one_write import OneWriteProtocol
from app.limits import MESSAGE_BYTES
from app.live.clocks import Clock
from app.live.wire import WiredProtocol
from app.pages import routes as pages
from app.service import STALL_LIMIT, Service, run_service
from app.settings import Settings
from app.threads import tune_interpreter

UVICORN_OPTIONS: dict[str, Any] = {
    "http": OneWriteProtocol,
    "ws": WiredProtocol,
    # Larger than the limit, so that a message a little over it gets a refusal and keeps its socket.
    "ws_max_size": 16 * MESSAGE_BYTES,
    # Compression costs memory for each socket, and lets the size of a message tell of its content.
    "ws_per_message_deflate": False,
    "lifespan": "on",
    "access_log": False,
    "server_header": False,
    "log_config": None,
    "timeout_keep_alive": 75,
    "timeout_graceful_shutdown": 10,
}


class _App(FastAPI):
    """Its own layers lie outside FastAPI's, so that a bid passes through none of those."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._outermost = SafetyHeaders(BidLane(super().__call__, bids.router, "/api/v1"))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._outermost(scope, receive, send)


def lifespan_of(settings: Settings, clock: Clock, stall_limit: timedelta) -> Lifespan[FastAPI]:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Service]]:
        async with run_service(settings, clock, stall_limit) as service:
            app.state.service = service
            yield {"service": service}

    return lifespan


def create_app(
    settings: Settings, clock: Clock | None = None, stall_limit: timedelta = STALL_LIMIT
) -> FastAPI:
    app = _App(
        title="Clockfall",
        version=version("clockfall"),
        description="An auction server for Great Britain's Capacity Market. It is not the official system.",
        lifespan=lifespan_of(settings, clock or Clock(), stall_limit),
        docs_url=None,
        redoc_url=None,
    )
    for module in (
        *(bids, applications, cfd, auctions, proofs, actions, desk, mocks, stream, sessions, people),
        *(prequalification, prequalification_files, sheets, reports, register, register_commands),
    ):
        app.include_router(module.router, prefix="/api/v1")
    app.include_router(health.router)
    pages.install(app)
    problems.install(app)
    openapi.install(app)
    return app


def app_from_environment() -> FastAPI:
    """What each worker process runs."""
    logs.configure()
    app = create_app(Settings())
    tune_interpreter()
    return app
