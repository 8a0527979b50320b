"""Receipts, and the Merkle tree of them that the final commitment fixes. See docs/proof-formats.md.

Every path has the same length, every empty branch looks like a full one, and pairs are hashed in sorted
order. So a path tells neither how many receipts there are nor where one stands.
"""

import hashlib
import hmac
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Annotated, Literal

from orjson import Fragment
from pydantic import InstanceOf
from typing_extensions import TypedDict

from app.shapes import shape_named
from app.store.entries import Channel, LogEntry
from clearing.documents import Document
from clearing.signed import canonical
from clock.moments import Moment
from clock.stored_events import is_receipted

# A company's own receipts lie in the lower levels, and the companies in the upper.
_OWN_LEVELS, _COMPANY_LEVELS = 28, 20
PATH_LENGTH = _OWN_LEVELS + _COMPANY_LEVELS
_HASH_BYTES = 32


# One that has just been signed is already JSON.
Receipt = Annotated[Document | InstanceOf[Fragment], shape_named("Receipt")]


class ReceiptEnvelope(TypedDict):
    """What a signed receipt holds beside its event's own fields."""

    kind: Literal["receipt"]
    version: int
    receipt_id: str
    auction: str
    type: str
    received_at: Moment
    by: str
    channel: Channel
    call_id: str | None
    public_key: str
    signature: str


def receipt_of(entry: LogEntry) -> Document:
    """The ID is the entry's salted hash, which tells nothing of its place in the log."""
    origin = entry.origin
    entry.receipt = entry.receipt or {
        "kind": "receipt",
        "version": 1,
        "receipt_id": entry.hash,
        "auction": entry.auction,
        "type": entry.type,
        "received_at": entry.received_at.isoformat(),
        "by": origin.actor.name,
        "channel": origin.channel,
        "call_id": origin.call_id,
        **entry.data,
    }
    return entry.receipt


def leaf_of(receipt: Document) -> bytes:
    return hashlib.sha256(b"\0" + canonical(receipt).encode()).digest()


def _parent(one: bytes, other: bytes) -> bytes:
    return hashlib.sha256(b"\1" + (one + other if one < other else other + one)).digest()


def root_by(leaf: bytes, path: Iterable[bytes]) -> bytes:
    return reduce(_parent, path, leaf)


class _Branch:
    def __init__(self, leaves: dict[int, bytes], levels: int, secret: bytes, name: str) -> None:
        self._secret, self._name, self._levels = secret, name, [leaves]
        for level in range(levels):
            parents = {slot // 2 for slot in self._levels[level]} or {0}
            self._levels.append(
                {p: _parent(self._node(level, 2 * p), self._node(level, 2 * p + 1)) for p in parents}
            )
        self.root = self._levels[-1][0]

    def _node(self, level: int, slot: int) -> bytes:
        found = self._levels[level].get(slot)
        return found or hmac.digest(self._secret, f"empty {level} {slot} {self._name}".encode(), "sha256")

    def path(self, slot: int) -> list[bytes]:
        return [self._node(level, (slot >> level) ^ 1) for level in range(len(self._levels) - 1)]


class Receipts:
    """Each company's receipts, in the order of the log."""

    def __init__(self) -> None:
        self.sequences: dict[str, list[int]] = {}
        self._ids: dict[str, bytearray] = {}
        self._leaves: dict[str, bytearray] = {}
        self._secret = b""
        self._top: tuple[_Branch, dict[str, int]] | None = None

    def add(self, entry: LogEntry) -> None:
        if entry.sequence == 1:  # Only the audit bundle shows it.
            self._secret = entry.salt.encode()
        if is_receipted(entry.event):
            company, self._top = str(entry.company), None
            self.sequences.setdefault(company, []).append(entry.sequence)
            self._ids.setdefault(company, bytearray()).extend(bytes.fromhex(entry.hash))
            self._leaves.setdefault(company, bytearray()).extend(leaf_of(receipt_of(entry)))

    def plus(self, entries: Sequence[LogEntry]) -> "Receipts":
        more = Receipts()
        more._secret, more._leaves = self._secret, {key: own.copy() for key, own in self._leaves.items()}
        for entry in entries:
            more.add(entry)
        return more

    def place_of(self, company: str, receipt_id: bytes) -> int | None:
        place, within = divmod(self._ids.get(company, b"").find(receipt_id), _HASH_BYTES)
        return place if len(receipt_id) == _HASH_BYTES and place >= 0 and not within else None

    def _own(self, company: str) -> _Branch:
        packed = bytes(self._leaves[company])
        leaves = {
            at // _HASH_BYTES: packed[at : at + _HASH_BYTES] for at in range(0, len(packed), _HASH_BYTES)
        }
        return _Branch(leaves, _OWN_LEVELS, self._secret, company)

    def _companies(self) -> tuple[_Branch, dict[str, int]]:
        if self._top is None:
            slots: dict[str, int] = {}
            roots: dict[int, bytes] = {}
            for company in sorted(self._leaves):
                slot = int.from_bytes(hmac.digest(self._secret, f"slot {company}".encode(), "sha256"))
                while (slot := slot % 2**_COMPANY_LEVELS) in roots:
                    slot += 1
                slots[company], roots[slot] = slot, self._own(company).root
            self._top = _Branch(roots, _COMPANY_LEVELS, self._secret, ""), slots
        return self._top

    def root(self) -> str:
        return self._companies()[0].root.hex()

    def paths(self, company: str, places: Sequence[int]) -> list[list[str]]:
        if not places:
            return []
        (top, slots), own = self._companies(), self._own(company)
        upper = top.path(slots[company])
        return [[node.hex() for node in (*own.path(place), *upper)] for place in places]
