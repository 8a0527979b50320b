"""An entry of the log: an event in its envelope, chained to the entry before by a hash."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

import orjson

from clearing.documents import Document, read, write
from clearing.refusal import Refusal
from clock.events import NAMES, SHAPES

Channel = Literal["web", "api", "telephone", "clock"]
NO_HASH = "0" * 64


class Actor(NamedTuple):
    id: str
    name: str
    role: str
    company: str | None = None


class Origin(NamedTuple):
    actor: Actor
    channel: Channel
    call_id: str | None = None
    idempotency_key: str | None = None
    request_sha256: str | None = None


THE_CLOCK = Origin(Actor("clock", "The auction clock", "system"), "clock")


@dataclass(frozen=True, slots=True)
class Entry:
    auction: str
    sequence: int
    event: object
    # The event as it is stored.
    data: Document
    origin: Origin
    received_at: datetime
    salt: str
    previous: str
    record: str
    hash: str

    @property
    def type(self) -> str:
        return NAMES[type(self.event)][0]


def canonical(document: object) -> str:
    """RFC 8785, for documents with no floats, no integer of 2**53 or more, and ASCII keys."""
    return orjson.dumps(document, option=orjson.OPT_SORT_KEYS).decode()


def key_reused() -> Refusal:
    detail = "This Idempotency-Key has been used for a different request. Give a new one."
    return Refusal("idempotency_key_reused", detail)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def seal(
    auction: str, sequence: int, previous: str, event: object, origin: Origin, received_at: datetime
) -> Entry:
    (name, version), data = NAMES[type(event)], write(event)
    # Without it, a hash could be matched against guesses at a bid.
    salt = secrets.token_hex(16)
    record = canonical(
        {
            "auction": auction,
            "sequence": sequence,
            "type": name,
            "version": version,
            "data": data,
            **origin._asdict(),
            "actor": origin.actor._asdict(),
            "received_at": received_at.isoformat(),
            "salt": salt,
            "previous": previous,
        }
    )
    return Entry(auction, sequence, event, data, origin, received_at, salt, previous, record, sha256(record))


def unseal(record: str) -> Entry:
    return entry_from(orjson.loads(record), record)


def entry_from(stored: Document, record: str) -> Entry:
    shape = SHAPES.get((stored["type"], stored["version"]))
    if shape is None:
        detail = f"The event {stored['type']!r}, version {stored['version']!r}, needs a newer Clockfall."
        raise Refusal("newer_format", detail, kind="unavailable")
    origin = Origin(Actor(**stored["actor"]), *(stored[key] for key in Origin._fields[1:]))
    return Entry(
        auction=stored["auction"],
        sequence=stored["sequence"],
        event=read(shape, stored["data"]),
        data=stored["data"],
        origin=origin,
        received_at=datetime.fromisoformat(stored["received_at"]),
        salt=stored["salt"],
        previous=stored["previous"],
        record=record,
        hash=sha256(record),
    )
