"""For a load balancer, a container's health check, and Prometheus."""

import asyncio
from typing import Literal

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST
from sqlalchemy import select
from typing_extensions import TypedDict

from app.api.answers import Json
from app.api.callers import Staff, TheService
from clearing.refusal import Refusal

router = APIRouter(tags=["Health"])


class Health(TypedDict):
    status: Literal["ok", "ready"]


@router.get("/healthz")
async def healthz() -> Json[Health]:
    """The process is answering."""
    return Json({"status": "ok"})


@router.get("/readyz")
async def readyz(service: TheService) -> Json[Health]:
    """The database is answering too, and every auction's turns are being recorded. If not, it is 503."""
    if service.registry.is_stuck():
        raise Refusal("store_unavailable", "This server cannot record an auction's bids.", kind="unavailable")
    await asyncio.wait_for(service.database.rows(select(1)), 3)
    return Json({"status": "ready"})


@router.get("/metrics", response_class=Response)
async def metrics(service: TheService, _: Staff) -> Response:
    """This process's metrics, for the auctioneer or the monitor."""
    service.metrics.sockets.set(len(service.presence.sockets))
    return Response(service.metrics.text(), media_type=CONTENT_TYPE_LATEST)
