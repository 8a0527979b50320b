"""For a load balancer or a container's health check."""

import asyncio

from fastapi import APIRouter
from sqlalchemy import select

from app.api.callers import TheService

router = APIRouter(tags=["Health"])


@router.get("/healthz")
async def healthz() -> dict[str, str]:
    """The process is answering."""
    return {"status": "ok"}


@router.get("/readyz")
async def readyz(service: TheService) -> dict[str, str]:
    """The database is answering too. If not, the status is 503."""
    await asyncio.wait_for(service.database.rows(select(1)), 3)
    return {"status": "ready"}
