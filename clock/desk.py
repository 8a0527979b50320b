"""The auctioneer's desk, the same in every auction type: messages, telephone calls and notes.

A verification code never comes here. The caller of `decide` says which line of which sheet it matched.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Protocol, assert_never

from rpds import HashTrieMap

from clearing.documents import record
from clearing.refusal import Refusal, quoted
from clock.moments import Moment, london_text
from clock.stored_events import event

CODES_ON_A_SHEET = 40
CALL_LENGTH = timedelta(minutes=10)
# Short, so that someone who rings in a rival's name cannot keep that rival from the telephone for long.
_WRONG_CODES_ALLOWED, _WRONG_CODE_MEMORY = 5, timedelta(minutes=1)
_RULE = "Auction Guidelines 3.3 and 4.1"


class Roll(Protocol):
    @property
    def companies(self) -> Collection[str]: ...

    def admits(self, company: str) -> bool: ...


@record
class SendMessage:
    # From the auctioneer, no company means every bidder.
    company: str | None
    from_auctioneer: bool
    text: str


@record
class OpenCall:
    call_id: str
    company: str
    operator: str
    sheet: int
    line: int | None


@record
class EndCall:
    call_id: str


@record
class ReplaceSheet:
    company: str


@record
class NoteIrregularity:
    company: str | None
    text: str


@event("irregularity_noted")
class IrregularityNoted:
    """For the monitor's report (CfD Rule 24). The company is not told."""

    company: str | None
    text: str


@event("message_sent")
class MessageSent:
    company: str | None
    from_auctioneer: bool
    text: str


@event("call_opened")
class CallOpened:
    call_id: str
    company: str
    operator: str
    sheet: int
    line: int
    ends_at: Moment


@event("call_refused")
class CallRefused:
    company: str
    at: Moment


@event("call_ended")
class CallEnded:
    call_id: str
    company: str


@event("code_sheet_replaced")
class SheetReplaced:
    company: str
    sheet: int


DeskCommand = SendMessage | OpenCall | EndCall | ReplaceSheet | NoteIrregularity
DeskEvent = MessageSent | CallOpened | CallRefused | CallEnded | SheetReplaced | IrregularityNoted


@dataclass(frozen=True, slots=True)
class Sheet:
    number: int = 1
    next_line: int = 1
    wrong_at: tuple[datetime, ...] = ()


@dataclass(frozen=True, slots=True)
class Desk:
    sheets: "HashTrieMap[str, Sheet]" = field(default_factory=HashTrieMap)
    calls: "HashTrieMap[str, CallOpened]" = field(default_factory=HashTrieMap)

    def sheet(self, company: str) -> Sheet:
        return self.sheets.get(company) or Sheet()

    def call(self, call_id: str, operator: str, now: datetime) -> CallOpened:
        """A call belongs to the operator who checked the code."""
        call = self.calls.get(call_id)
        if call is None or call.operator != operator or now >= call.ends_at:
            detail = "That telephone call is not yours or has ended. Ask the caller for their next code."
            raise Refusal("no_such_call", detail, _RULE, kind="forbidden")
        return call


def check_takes_part(roll: Roll, company: str | None, *, itself: bool) -> None:
    """A company that could still enter may use the desk. The auctioneer must name one that has entered."""
    if company is not None and not (roll.admits(company) if itself else company in roll.companies):
        raise Refusal("unknown_company", f"{quoted(company)} takes no part in this auction.")


def decide(desk: Desk, roll: Roll, command: DeskCommand, now: datetime) -> DeskEvent:
    itself = isinstance(command, ReplaceSheet) or (
        isinstance(command, SendMessage) and not command.from_auctioneer
    )
    check_takes_part(roll, getattr(command, "company", None), itself=itself)
    match command:
        case NoteIrregularity():
            return IrregularityNoted(command.company, command.text)
        case SendMessage():
            return MessageSent(command.company, command.from_auctioneer, command.text)
        case OpenCall():
            return _open_call(desk.sheet(command.company), command, now)
        case EndCall():
            if call := desk.calls.get(command.call_id):
                return CallEnded(call.call_id, call.company)
            raise Refusal("no_such_call", "That telephone call has ended already.", kind="not_found")
        case ReplaceSheet():
            return SheetReplaced(command.company, desk.sheet(command.company).number + 1)
    assert_never(command)


def _open_call(sheet: Sheet, command: OpenCall, now: datetime) -> CallOpened | CallRefused:
    if len(sheet.wrong_at) == _WRONG_CODES_ALLOWED and now < (
        free_at := sheet.wrong_at[0] + _WRONG_CODE_MEMORY
    ):
        detail = f"{_WRONG_CODES_ALLOWED} wrong codes in a minute. Try again at {london_text(free_at)}."
        raise Refusal("too_many_wrong_codes", detail, _RULE, kind="too_fast")
    if (command.sheet, command.line) != (sheet.number, sheet.next_line):
        return CallRefused(command.company, now)
    ends_at = now + CALL_LENGTH
    return CallOpened(
        command.call_id, command.company, command.operator, sheet.number, sheet.next_line, ends_at
    )


def apply(desk: Desk, event: DeskEvent) -> Desk:
    match event:
        case CallOpened():
            sheets = desk.sheets.insert(event.company, Sheet(event.sheet, event.line + 1))
            return Desk(sheets, desk.calls.insert(event.call_id, event))
        case CallRefused():
            sheet = desk.sheet(event.company)
            sheet = replace(sheet, wrong_at=(*sheet.wrong_at, event.at)[-_WRONG_CODES_ALLOWED:])
            return replace(desk, sheets=desk.sheets.insert(event.company, sheet))
        case CallEnded():
            return replace(desk, calls=desk.calls.discard(event.call_id))
        case SheetReplaced():
            return replace(desk, sheets=desk.sheets.insert(event.company, Sheet(event.sheet)))
        case MessageSent() | IrregularityNoted():
            return desk
    assert_never(event)
