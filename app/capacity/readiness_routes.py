"""Who is ready for a capacity auction, and reminders for those who are not."""

import asyncio
from collections import Counter
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field
from sqlalchemy import select

from app.accounts.access_log import AccessLog
from app.accounts.credentials import in_force
from app.accounts.support import support_telephone
from app.api.account_writes import write_once
from app.api.answers import Json
from app.api.bodies import read_record
from app.api.callers import Auctioneer
from app.api.companies import all_people
from app.api.declarations import RETRY, takes
from app.api.mail import EmailCount
from app.api.seats import Seat, StaffSeat
from app.api.sheets_transfer import GIVES_A_FILE, download
from app.capacity.readiness import Preparations, Readiness, readiness
from app.capacity.sheets.readiness import readiness_table
from app.mail import letters, outbox
from app.sheets.writer import Format
from app.store.milestones import ATTENDED, codes_fetched
from app.store.tables import auctions, credentials, milestones, people
from clearing.documents import Name, record, write
from clearing.refusal import Refusal, quoted
from clock.auction import of_type
from clock.capacity.state import CapacityAuction

router = APIRouter(prefix="/auctions/{auction_id}", tags=["People"])


@record
class Reminders:
    # Left out, it is for every bidder that has something to do.
    bidders: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None


async def _readiness(seat: Seat) -> Readiness:
    service, auction = seat.service, seat.runner.auction
    state, database, is_needed = (
        of_type(auction.state, CapacityAuction),
        service.database,
        service.settings.require_totp,
    )
    own = auctions.c.id == state.created.id
    # Any mock since this auction was created is practice for it.
    since = select(auctions.c.created_at).where(own).correlate(None).scalar_subquery()
    mocks = select(auctions.c.id).where(
        auctions.c.mock, auctions.c.type == state.type, auctions.c.created_at >= since
    )
    attended = select(milestones.c.company).where(
        milestones.c.auction.in_(mocks), milestones.c.milestone == ATTENDED
    )
    reached = await database.rows(select(milestones).where(milestones.c.auction == state.created.id))
    tokens = select(credentials.c.company, credentials.c.second_factor).outerjoin_from(credentials, people)
    tokens = tokens.where(
        credentials.c.kind == "token", in_force(service.clock.now()), people.c.view_only.is_not(True)
    )
    known = Preparations(
        people=await all_people(service),
        needs_second_factor=is_needed,
        tokens=Counter(
            row.company for row in await database.rows(tokens) if row.second_factor or not is_needed
        ),
        fetched_codes={
            row.company
            for row in reached
            if row.milestone == codes_fetched(auction.desk.sheet(row.company).number)
        },
        attended={row.company for row in await database.rows(attended)},
        has_mock=bool(await database.rows(mocks.limit(1))),
        has_support_telephone=await support_telephone(database) is not None,
        failed_emails=(await outbox.report(database, configured=True)).failed,
    )
    return await asyncio.to_thread(readiness, state, known)


@router.get("/readiness")
async def read_readiness(seat: StaffSeat) -> Json[Readiness]:
    """For each bidder: who can really bid, what is still to do, and the capacity at risk. It holds no bid."""
    return Json(await _readiness(seat))


@router.get("/sheets/readiness.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_readiness(seat: StaffSeat, file_format: Format) -> Response:
    """The same, as a sheet."""
    found, name = await _readiness(seat), f"{seat.runner.ledger.auction_id}-readiness"
    return await download(name, file_format, lambda: readiness_table(write(found), file_format))


@router.post("/reminders")
@takes(Reminders, RETRY)
async def send_reminders(caller: Auctioneer, seat: StaffSeat, request: Request) -> Json[EmailCount]:
    """Emails each of these bidders' reminders to its Authorised Individuals."""
    given = await read_record(request, Reminders)
    rows = {row.bidder: row for row in (await _readiness(seat)).bidders}
    if unknown := set(given.bidders or ()) - rows.keys():
        raise Refusal("unknown_company", f"{quoted(min(unknown))} is not a bidder in this auction.")

    async def work(log: AccessLog) -> EmailCount:
        if log.site_url is None:
            detail = "No mail server is set up. Copy each reminder, and send it yourself."
            raise Refusal("no_mail_server", detail, kind="conflict")
        page = f"{log.site_url.rstrip('/')}/auctions/{seat.runner.ledger.auction_id}"
        chosen = [rows[name] for name in dict.fromkeys(given.bidders or rows)]
        mail = (
            letters.reminder(address, row.reminder, page)
            for row in chosen
            if row.reminder
            for address in row.emails
        )
        return {"emails": await outbox.queue(log.connection, mail, log.site_url, log.now)}

    return await write_once(request, caller, "reminders sent", work, given)
