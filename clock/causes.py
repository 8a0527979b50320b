"""The command behind each event. A log is checked by deciding that command again."""

from clock import desk
from clock.auction import AuctionFile
from clock.capacity import causes as capacity
from clock.capacity.events import Created as CapacityCreated
from clock.cfd import causes as cfd
from clock.cfd.events import Created as CfdCreated
from clock.events import Cancel, Cancelled, Finalise, Finalised, Outage, OutageNoted, Suspend, Suspended, Tick


def file_of(event: object) -> AuctionFile | None:
    if isinstance(event, CapacityCreated):
        return capacity.file_of(event)
    return cfd.file_of(event) if isinstance(event, CfdCreated) else None


def cause_of(event: object) -> object | None:
    """None for an event that can only follow another, as an announcement follows a close."""
    match event:
        case OutageNoted():
            return Outage(event.down_at)
        case Suspended():
            return Tick() if event.outage else Suspend(event.reason)
        case Finalised():
            return Finalise(event.reason)
        case Cancelled():
            return Cancel(event.reason)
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
    return capacity.cause_of(event) or cfd.cause_of(event)
