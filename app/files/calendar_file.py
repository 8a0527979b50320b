"""Milestones as an iCalendar file (RFC 5545)."""

from collections.abc import Iterable
from datetime import datetime
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Event

MEDIA_TYPE = "text/calendar; charset=utf-8"


def calendar_file(
    source: str, name: str, milestones: Iterable[tuple[str, str, datetime]], now: datetime
) -> bytes:
    """`source` is lasting and unique, like the timetable's address. A milestone has a key, title and time.

    A later download has the same IDs and a higher sequence, so importing it moves the entries in place.
    """
    calendar = Calendar()
    calendar.add("prodid", "-//Clockfall//Timetable//EN")
    calendar.add("version", "2.0")
    calendar.add("name", name)
    for key, title, at in milestones:
        entry = Event()
        entry.add("uid", str(uuid5(NAMESPACE_URL, f"{source}#{key}")))
        entry.add("sequence", int(now.timestamp()) // 60)
        entry.add("dtstamp", now)
        entry.add("dtstart", at)
        entry.add("summary", f"{name}: {title}")
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    return bytes(calendar.to_ical())
