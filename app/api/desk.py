"""Messages, verification codes and telephone calls (Guidelines 3.3, 4.1 and 4.2)."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.accounts.credentials import Caller, new_id
from app.accounts.support import support_telephone
from app.accounts.verification_codes import line_of
from app.api.answers import Json
from app.api.bodies import record_in
from app.api.callers import check_may_act, check_role
from app.api.declarations import RETRY, takes
from app.api.seats import BidderSeat, Seat
from app.api.stamps import AuctioneerWrite, BidderWrite, DeskWrite
from app.shapes import shape_named
from app.store.entries import LogEntry
from app.store.milestones import codes_fetched
from app.visibility.event_shapes import SeenEvent
from clearing.documents import Name, Text, record
from clearing.refusal import Refusal
from clock import desk

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Desk"])


class UnusedCodes(TypedDict):
    codes: list[str]
    sheet: int
    next_line: int
    support_telephone: str | None


@record
class Message:
    text: Text
    company: Name | None = None


@record
class Call:
    company: Name
    code: Name


@router.post("/messages", status_code=201)
@takes(Message, RETRY)
async def send_message(
    write: DeskWrite,
) -> Json[Annotated[SeenEvent, shape_named("MessageSentEvent")]]:
    """A bidder writes to the auctioneer. The auctioneer writes to one `company`, or without it to all."""
    message, own = record_in(write.body, Message), write.caller.holder.company
    if own and message.company not in (None, own):
        raise Refusal(
            "forbidden", "A bidder can write only to the auctioneer.", "Rule 5.11.1", kind="forbidden"
        )
    entry = await write.command(desk.SendMessage(own or message.company, own is None, message.text))
    return Json(write.seat.event(entry), 201)


@router.post("/irregularities", status_code=201)
@takes(Message, RETRY)
async def note_irregularity(
    write: AuctioneerWrite,
) -> Json[Annotated[SeenEvent, shape_named("IrregularityNotedEvent")]]:
    """Records conduct for the monitor's report (CfD Rule 24). The `company`, if one is named, is not told."""
    note = record_in(write.body, Message)
    entry = await write.command(desk.NoteIrregularity(note.company, note.text))
    return Json(write.seat.event(entry), 201)


async def _unused_codes(seat: Seat) -> Json[UnusedCodes]:
    # With a code, anyone can bid by telephone.
    check_may_act(check_role(seat.caller))
    company, service = await seat.bidding_company(), seat.service
    desk.check_takes_part(seat.runner.auction.state, company, itself=True)
    sheet = seat.runner.auction.desk.sheet(company)
    codes = await service.code_sheets.issue(seat.runner.ledger.auction_id, company, sheet.number)
    unused = codes[sheet.next_line - 1 :]
    await service.milestones.note(seat.runner.ledger.auction_id, codes_fetched(sheet.number), company)
    telephone = await support_telephone(service.database)
    return Json(
        UnusedCodes(codes=unused, sheet=sheet.number, next_line=sheet.next_line, support_telephone=telephone)
    )


@router.get("/verification-codes")
async def read_verification_codes(seat: BidderSeat) -> Json[UnusedCodes]:
    """The company's unused codes, in the order in which they must be used."""
    return await _unused_codes(seat)


@router.post("/verification-codes")
@takes(None, RETRY)
async def replace_verification_codes(write: BidderWrite) -> Json[UnusedCodes]:
    """Voids the company's sheet of codes, and gives a new one."""
    await write.command(desk.ReplaceSheet(await write.seat.bidding_company()))
    return await _unused_codes(write.seat)


async def call_for(seat: Seat, caller: Caller, company: str, code: str) -> desk.OpenCall:
    sheet = seat.runner.auction.desk.sheet(company)
    codes = await seat.service.code_sheets.issued(seat.runner.ledger.auction_id, company, sheet.number)
    return desk.OpenCall(
        new_id(), company, caller.actor.id, sheet.number, line_of(codes, code, sheet.next_line)
    )


def check_code_was_right(seat: Seat, entry: LogEntry) -> desk.CallOpened:
    if isinstance(entry.event, desk.CallOpened):
        return entry.event
    sheet = seat.runner.auction.desk.sheet(str(entry.company))
    advice = f"Ask for line {sheet.next_line} of sheet {sheet.number}."
    if sheet.next_line > desk.CODES_ON_A_SHEET:
        advice = "Their sheet is used up, and they must sign in to replace it."
    detail = f"That is not the company's next code. {advice}"
    raise Refusal("wrong_code", detail, "Auction Guidelines 4.1", kind="forbidden")


@router.post("/telephone-calls", status_code=201)
@takes(Call, RETRY)
async def open_telephone_call(
    write: AuctioneerWrite,
) -> Json[Annotated[SeenEvent, shape_named("CallOpenedEvent")]]:
    """Checks the caller's next code. For ten minutes the bid routes then accept `Telephone-Call: CALL_ID`."""
    call, seat = record_in(write.body, Call), write.seat
    await seat.service.registry.current(seat.runner.ledger.auction_id)
    command = await call_for(seat, write.caller, call.company, call.code)
    entry = await write.command(command, same_as=replace(command, call_id=""))
    check_code_was_right(seat, entry)
    return Json(seat.event(entry), 201)


@router.delete("/telephone-calls/{call_id}", status_code=204)
@takes(None, RETRY)
async def end_telephone_call(write: AuctioneerWrite, call_id: str) -> None:
    """Ends a call before its ten minutes are up."""
    await write.command(desk.EndCall(call_id))
