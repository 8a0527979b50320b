"""The answer 202, with which a request is left for a second auctioneer."""

from datetime import datetime

from fastapi import Request, Response
from typing_extensions import TypedDict

from app.accounts.credentials import new_id
from app.api.answers import Json
from clock.moments import Moment

# No auction's ID holds it.
_JOIN = "~"


class ApprovalAwaited(TypedDict):
    approval_id: str
    expires_at: Moment
    detail: str


class AwaitingApproval(Exception):
    """It is raised, so that no route goes on as if the thing had been done."""

    def __init__(self, approval_id: str, expires_at: datetime) -> None:
        detail = "Nothing has been done yet. A second auctioneer must approve it."
        self.answer = ApprovalAwaited(approval_id=approval_id, expires_at=expires_at, detail=detail)


async def answer_awaiting(_: Request, raised: AwaitingApproval) -> Response:
    return Json(raised.answer, 202)


def approval_id_in(auction_id: str) -> str:
    return f"{auction_id}{_JOIN}{new_id()}"


def auction_of(approval_id: str) -> str:
    """Empty for a change to the accounts."""
    return approval_id.rpartition(_JOIN)[0]
