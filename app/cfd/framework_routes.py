"""The allocation frameworks."""

import asyncio
from dataclasses import field
from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.api.answers import Json
from app.cfd.frameworks import FRAMEWORKS
from app.shapes import spelt_as
from clearing.cfd.framework import Framework
from clearing.documents import Document, record

router = APIRouter(tags=["Auctions"])


@record
class ShippedFramework(Framework):
    id: str = field(kw_only=True)
    # Given only for one from the operator's folder.
    added: bool = False


class Frameworks(TypedDict):
    frameworks: list[Annotated[Document, spelt_as(ShippedFramework)]]
    faults: list[str]


@router.get("/frameworks")
async def list_frameworks() -> Json[Frameworks]:
    """The CfD allocation frameworks that ship with Clockfall, and those that the operator has added."""
    sets, faults = await asyncio.to_thread(FRAMEWORKS.listing)
    return Json({"frameworks": sets, "faults": faults})
