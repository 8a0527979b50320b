"""An entry of the log, as one of its audience may know it."""

from dataclasses import replace

from app.store.entries import LogEntry
from app.visibility.audience import MONITOR, Audience, Viewer, only
from app.visibility.event_rules import RULES
from clearing.documents import Document, write
from clock.auction import Auction
from clock.stored_events import is_receipted


def reach(event: object) -> Audience:
    return RULES[type(event)].audience(event)


def abridged(entry: LogEntry) -> LogEntry:
    """Only as much of its text and data as any view gives."""
    rule = RULES[type(entry.event)]
    keys = f"{rule.fields} {rule.staff_fields} {rule.sealed_fields}".split()
    return replace(entry, record="", data=only(write(entry.event), keys))


def _provenance(entry: LogEntry) -> Document:
    origin = entry.origin
    return {"by": origin.actor.name, "channel": origin.channel, "call_id": origin.call_id}


def view(viewer: Viewer, auction: Auction, entry: LogEntry) -> Document:
    rule = RULES[type(entry.event)]
    data = write(entry.event) if entry.record else entry.data
    seen: Document = {"type": entry.type, "received_at": entry.received_at.isoformat()}
    if viewer.is_staff or not rule.audience(entry.event).public:
        seen |= _provenance(entry)
    seen |= only(data, rule.fields.split())
    if viewer.company or not auction.state.sealed:
        seen |= only(data, rule.sealed_fields.split())
    elif rule.sealed_fields:
        seen["sealed"] = True
    if is_receipted(entry.event):
        seen["receipt_id"] = entry.hash
    if viewer.is_staff:
        seen |= only(data, rule.staff_fields.split())
    if viewer == MONITOR:
        seen |= {"sequence": entry.sequence, "actor": entry.origin.actor._asdict(), "hash": entry.hash}
    return seen
