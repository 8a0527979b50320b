"""Reading the record of access: the staff read all its changes, and a bidder its own."""

from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select
from typing_extensions import TypedDict

from app.accounts.access_chain import ROUTINE, Change, company_topic
from app.api.answers import Json
from app.api.callers import SignedIn, Staff, TheService, check_role
from app.store.database import AnyRow
from app.store.tables import access_changes
from app.visibility.event_shapes import SeenActor
from clearing.documents import Document, record, view_of
from clock.moments import Moment

router = APIRouter(tags=["People"])
_NEWEST = (
    select(access_changes)
    .where(access_changes.c.change.not_in(ROUTINE))
    .order_by(access_changes.c.number.desc())
    .limit(1000)
)


@record
class AccessChange:
    number: int
    at: Moment
    change: Change
    actor: SeenActor
    # The person, token, group, backup or request.
    before: Document | None
    after: Document | None


class AccessChanges(TypedDict):
    changes: list[AccessChange]


@record
class OwnAccessChange:
    """It has no number, which would tell how many changes rivals have had."""

    at: Moment
    change: Change
    whose: str
    by: str
    # Whether it was made by the staff or the operator, and not by one of the company's own people.
    by_outsider: bool


class OwnAccessChanges(TypedDict):
    changes: list[OwnAccessChange]


@router.get("/access-changes")
async def list_access_changes(
    service: TheService, _: Staff, before: Annotated[int | None, Query(ge=1, lt=2**53)] = None
) -> Json[AccessChanges]:
    """Changes to access, the newest first, a thousand at a time. `before` is a change's number."""
    found = await service.database.rows(
        _NEWEST.where(access_changes.c.number < before) if before else _NEWEST
    )
    return Json({"changes": [view_of(AccessChange, row) for row in found]})


def _is_a_sisters(row: AnyRow, company: str) -> bool:
    """A group's company is told when it joins or leaves, and not when another does."""
    return all(side and company in side.get("companies", ()) for side in (row.before, row.after))


def _own(row: AnyRow, company: str) -> OwnAccessChange:
    whose = (row.after or row.before)["name"]
    return OwnAccessChange(row.at, row.change, whose, row.actor["name"], row.actor["company"] != company)


@router.get("/me/access-changes", tags=["Your account"])
async def list_own_access_changes(service: TheService, caller: SignedIn) -> Json[OwnAccessChanges]:
    """The last thousand changes to who can act for the caller's company or group, the newest first."""
    company = check_role(caller, "bidder").holder.company or ""
    found = await service.database.rows(_NEWEST.where(access_changes.c.link.contains(company_topic(company))))
    return Json({"changes": [_own(row, company) for row in found if not _is_a_sisters(row, company)]})
