"""The command behind each event. A log is checked by deciding that command again."""

from clock import desk
from clock.auction import LIFE_CYCLES, begun_by
from clock.events import Cancel, Cancelled, Finalise, Finalised, Outage, OutageNoted, Suspend, Suspended, Tick
from clock.life_cycle import Filed, Life


def file_of(event: object) -> Filed | None:
    life_cycle = begun_by(event)
    return life_cycle.file_of(event) if life_cycle else None


def cause_of(life: Life, event: object) -> object | None:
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
    return LIFE_CYCLES[life.type].cause_of(event)
