"""The shipped allocation frameworks."""

from dataclasses import field
from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.api.answers import Json
from app.shapes import spelt_as
from clearing.cfd.framework import Framework
from clearing.cfd.frameworks import published_frameworks
from clearing.documents import Document, record

router = APIRouter(tags=["Auctions"])


@record
class ShippedFramework(Framework):
    id: str = field(kw_only=True)


class Frameworks(TypedDict):
    frameworks: list[Annotated[Document, spelt_as(ShippedFramework)]]


@router.get("/frameworks")
async def list_frameworks() -> Json[Frameworks]:
    """The CfD allocation frameworks that ship with Clockfall."""
    return Json({"frameworks": [{"id": key, **found} for key, found in published_frameworks().items()]})
