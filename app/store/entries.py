"""An entry of the log: an event in its envelope, chained to the entry before by a hash."""

import os
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

import orjson

from clearing.documents import Document, write
from clearing.refusal import Refusal
from clearing.signed import canonical, sha256
from clock.stored_events import EventReader, stored_as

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
    # The session or token that the request came with. The clock, robots and older releases name none.
    credential: str | None = None


THE_CLOCK = Origin(Actor("clock", "The auction clock", "system"), "clock")


# It is never changed. It is not frozen only because that makes one several times as slow to build.
@dataclass(slots=True)
class LogEntry:
    auction: str
    sequence: int
    # In today's shape.
    event: object
    # The event as it is stored, at the version in which it was written.
    version: int
    data: Document
    origin: Origin
    received_at: datetime
    salt: str
    previous: str
    record: str
    hash: str
    # Kept once it is made, since both the ledger and the sender need it.
    receipt: Document | None = field(default=None, init=False, compare=False, repr=False)

    @property
    def type(self) -> str:
        return stored_as(self.event).name

    @property
    def company(self) -> str | None:
        return getattr(self.event, "company", None)


def key_reused() -> Refusal:
    detail = "This Idempotency-Key has been used for a different request. Give a new one."
    return Refusal("idempotency_key_reused", detail)


def seal(
    auction: str, sequence: int, previous: str, event: object, origin: Origin, received_at: datetime
) -> LogEntry:
    (name, version, _, _), actor = stored_as(event), origin.actor
    data = write(event, stored=True)
    # Without it, a hash could be matched against guesses at a bid.
    salt = os.urandom(16).hex()
    record = canonical(
        {
            "auction": auction,
            "sequence": sequence,
            "type": name,
            "version": version,
            "data": data,
            "actor": {"id": actor.id, "name": actor.name, "role": actor.role, "company": actor.company},
            "channel": origin.channel,
            "call_id": origin.call_id,
            "idempotency_key": origin.idempotency_key,
            "request_sha256": origin.request_sha256,
            "credential": origin.credential,
            "received_at": received_at.isoformat(),
            "salt": salt,
            "previous": previous,
        }
    )
    return LogEntry(
        auction, sequence, event, version, data, origin, received_at, salt, previous, record, sha256(record)
    )


def unseal(events: EventReader, record: str) -> LogEntry:
    return entry_from(events, orjson.loads(record), record)


def entry_from(events: EventReader, stored: Document, record: str) -> LogEntry:
    sent = (stored["channel"], stored["call_id"], stored["idempotency_key"], stored["request_sha256"])
    origin = Origin(Actor(**stored["actor"]), *sent, stored.get("credential"))
    return LogEntry(
        auction=stored["auction"],
        sequence=stored["sequence"],
        event=events.read(stored["type"], stored["version"], stored["data"]),
        version=stored["version"],
        data=stored["data"],
        origin=origin,
        received_at=datetime.fromisoformat(stored["received_at"]),
        salt=stored["salt"],
        previous=stored["previous"],
        record=record,
        hash=sha256(record),
    )
