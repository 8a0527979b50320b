"""The sets of terms for prequalification."""

import asyncio
from dataclasses import field
from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.api.answers import Json
from app.prequalification.term_sets import TERM_SETS, TermSet
from app.shapes import spelt_as
from clearing.documents import Document, record

router = APIRouter(tags=["Prequalification"])


@record
class ListedTermSet(TermSet):
    id: str = field(kw_only=True)
    # Given only for one from the operator's folder.
    added: bool = False


class TermSets(TypedDict):
    term_sets: list[Annotated[Document, spelt_as(ListedTermSet)]]
    faults: list[str]


@router.get("/term-sets")
async def list_term_sets() -> Json[TermSets]:
    """The terms that ship with Clockfall, and those that the operator has added."""
    sets, faults = await asyncio.to_thread(TERM_SETS.listing)
    return Json({"term_sets": sets, "faults": faults})
