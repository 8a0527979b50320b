"""How bidders are reached and reach the auctioneer: the outbox, and the support telephone number."""

import re
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import AfterValidator
from typing_extensions import TypedDict

from app.accounts.access_log import AccessLog
from app.accounts.support import set_support_telephone, support_telephone
from app.api.account_writes import write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import Auctioneer, Staff, TheService
from app.api.declarations import RETRY, takes
from app.mail import outbox
from clearing.documents import Name, record
from clearing.exact import bad_value
from clearing.refusal import quoted

router = APIRouter(tags=["People"])


def _telephone(text: str) -> str:
    if not re.fullmatch(r"\+?[0-9 ().-]{3,30}", text) or sum(map(str.isdigit, text)) < 3:
        raise bad_value("invalid_value", f"{quoted(text)} is not a telephone number, such as 020 7946 0000")
    return text


@record
class NewSupport:
    telephone: Annotated[Name, AfterValidator(_telephone)] | None


class Support(TypedDict):
    telephone: str | None


class EmailCount(TypedDict):
    emails: int


@router.get("/support")
async def read_support(service: TheService) -> Json[Support]:
    """The number that a bidder rings for help, or to bid by telephone."""
    return Json({"telephone": await support_telephone(service.database)})


@router.put("/support")
@takes(NewSupport, RETRY)
async def set_support(caller: Auctioneer, request: Request) -> Json[Support]:
    """Sets the support telephone number, or with null takes it away."""
    given = await read_record(request, NewSupport)

    async def work(log: AccessLog) -> Support:
        await set_support_telephone(log.connection, given.telephone)
        return {"telephone": given.telephone}

    return await write_once(request, caller, "support telephone set", work, given)


@router.get("/mail")
async def read_mail(service: TheService, _: Staff) -> Json[outbox.MailReport]:
    """How many emails are sent, waiting and failing, with the cause of each failure."""
    return Json(await outbox.report(service.database, configured=service.settings.smtp_url is not None))


@router.post("/mail/failures/retry")
@takes(None, RETRY)
async def retry_mail(caller: Auctioneer, request: Request) -> Json[EmailCount]:
    """Tries every email that has failed again, at once."""

    async def work(log: AccessLog) -> EmailCount:
        return {"emails": await outbox.try_again(log.connection, log.now)}

    return await write_once(request, caller, "mail retried", work)


@router.delete("/mail/failures")
@takes(None, RETRY)
async def dismiss_mail(caller: Auctioneer, request: Request) -> Json[EmailCount]:
    """Forgets the emails that have been given up."""

    async def work(log: AccessLog) -> EmailCount:
        return {"emails": await outbox.dismiss(log.connection)}

    return await write_once(request, caller, "mail dismissed", work)
