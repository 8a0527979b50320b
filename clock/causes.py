"""The command behind each event. A log is checked by deciding that command again."""

from typing import assert_never

from clock import control, desk, events
from clock.auction import Auction
from clock.joint_lottery import LotteryAwaited, LotteryCommitted, LotteryEvent, LotteryRevealed


def cause_of(auction: Auction, event: object) -> object | None:
    """None for an event that can only follow another, as an announcement follows a close."""
    if isinstance(event, events.SharedEvent):
        return _shared_cause(event)
    if isinstance(event, desk.DeskEvent):
        return _desk_cause(event)
    if isinstance(event, control.ControlEvent | LotteryEvent):
        return _control_cause(event)
    life_cycle = auction.life_cycle
    return life_cycle.cause_of(event) if isinstance(event, life_cycle.events) else None


def _shared_cause(event: events.SharedEvent) -> object | None:
    match event:
        case events.OutageNoted():
            return events.Outage(event.down_at, event.cause)
        case events.Suspended():
            return events.Tick() if event.outage else events.Suspend(event.reason)
        case events.Finalised():
            return events.Finalise(event.reason)
        case events.Cancelled():
            return events.Cancel(event.reason)
        case events.RulesAdopted():
            return events.AdoptRules(event.rules)
        case events.BidsRefused() | events.Committed():
            return None
    assert_never(event)


def _desk_cause(event: desk.DeskEvent) -> desk.DeskCommand:
    match event:
        case desk.MessageSent():
            return desk.SendMessage(event.company, event.from_auctioneer, event.text)
        case desk.CallOpened():
            return desk.OpenCall(event.call_id, event.company, event.operator, event.sheet, event.line)
        case desk.CallRefused():
            return desk.OpenCall("", event.company, "", 0, None)
        case desk.CallEnded():
            return desk.EndCall(event.call_id)
        case desk.SheetReplaced():
            return desk.ReplaceSheet(event.company)
        case desk.IrregularityNoted():
            return desk.NoteIrregularity(event.company, event.text)
    assert_never(event)


def _control_cause(event: control.ControlEvent | LotteryEvent) -> object | None:
    match event:
        case control.ControlEstablished():
            return control.EstablishControl(event.auctioneers, event.monitors, event.monitor_key)
        case control.ApprovalRequested():
            return control.RequestApproval(event.approval_id, event.requester, event.action, event.request)
        case control.ApprovalGiven():
            return control.Approve(event.approval_id, event.approver)
        case control.ApprovalDeclined():
            return control.Decline(event.approval_id, event.decliner)
        case control.AttestationFiled() | LotteryCommitted() | LotteryRevealed():
            return control.FileDocument(event.document)
        case control.AttestationWaived() | LotteryAwaited():
            return None
    assert_never(event)
