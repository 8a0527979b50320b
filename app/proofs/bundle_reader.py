"""Reading a bundle a line at a time. An entry is given out only once the next line has vouched for it."""

import io
import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from app.files.json_text import parse_json
from app.proofs import bundle
from app.proofs.findings import Broken
from app.store.entries import NO_HASH, LogEntry, entry_from
from clearing.documents import Document
from clearing.refusal import Refusal
from clearing.signed import canonical, is_signed, sha256, without
from clock.moments import read_moment
from clock.stored_events import EventReader

# The first entry of an auction at the limit of its size, with room to spare.
_LONGEST_LINE = 256 * 2**20


def lines_of(path: Path) -> Iterator[str]:
    """However an editor has saved it: with a byte-order mark, as UTF-16, or with other line ends."""
    try:
        with path.open("rb") as file:
            encoding = json.detect_encoding(file.peek(4)[:4])
            text = io.TextIOWrapper(file, encoding, errors="replace")
            yield from iter(lambda: text.readline(_LONGEST_LINE), "")
    except OSError as error:
        raise Refusal("unreadable_file", f"Cannot read the file: {error.strerror}.") from None


def _document(line: str) -> Document:
    try:
        document: Any = parse_json(line)
    except Refusal:
        return {}
    return document if isinstance(document, dict) else {}


class BundleReader:
    def __init__(self, events: EventReader, lines: Iterable[str]) -> None:
        self._events = events
        self.auction_id: str | None = None
        self.seal: Document = {}
        self._documents = (_document(line) for line in lines if line.strip())

    def _read_heading(self) -> Iterator[Document]:
        first, *after = list(islice(self._documents, 3)) or [{}]
        version = first.get("version")
        if first.get("type") == bundle.HEADING and isinstance(version, int) and version > bundle.VERSION:
            detail = f"This bundle's format is version {version}, and this Clockfall reads {bundle.VERSION}."
            raise Refusal("newer_format", f"{detail} Upgrade Clockfall to check it.")
        if first.get("type") == bundle.HEADING and isinstance(first.get("auction"), str):
            self.auction_id = first["auction"]
        if self.auction_id and first == bundle.heading(self.auction_id):
            return chain(after, self._documents)
        if self.auction_id or any(
            "previous" in each or each.get("type") == bundle.SEAL for each in (first, *after)
        ):
            raise Broken("chain", "The bundle's heading, its first line, is missing or has been changed.")
        detail = "This is not an audit bundle. The monitor downloads one from /api/v1/auctions/ID/audit."
        raise Refusal("not_a_bundle", detail)

    def entries(self) -> Iterator[LogEntry]:
        held: tuple[Document, str] | None = None
        count, head, documents = 0, NO_HASH, self._read_heading()
        for document in documents:
            is_seal = document.get("type") == bundle.SEAL
            if not is_seal and (document.get("sequence"), document.get("auction")) != (
                count + 1,
                self.auction_id,
            ):
                raise Broken("chain", "It is missing, unreadable or out of its place.", count + 1)
            if is_seal and document.get("entries") != count:
                raise Broken(
                    "chain", "The seal is for another number of entries than come before it.", count + 1
                )
            if document.get("head" if is_seal else "previous") != head:
                kind = held and str(held[0].get("type"))[:60]
                raise Broken(
                    "chain", "Its hash is not the one that the next line holds for it.", count or 1, kind
                )
            if is_seal:
                self._read_seal(document, count, head, documents)
            if held:
                yield _entry(self._events, *held)
            if is_seal:
                return
            held, count = (document, _text(document, count + 1)), count + 1
            head = sha256(held[1])
        raise Broken("chain", "The bundle is cut short: it ends without its seal.", count + 1)

    def _read_seal(self, seal: Document, count: int, head: str, rest: Iterator[Document]) -> None:
        statement = bundle.seal_statement(self.auction_id or "", count, head, seal.get("at", ""))
        if (
            not count
            or without(seal, "public_key", "signature", "access") != statement
            or not is_signed(seal)
        ):
            raise Broken("signatures", "The bundle's seal does not match its signature.")
        if next(rest, None) is not None:
            raise Broken("chain", "Something follows the bundle's seal.", count + 1)
        self.seal = seal


def _text(document: Document, sequence: int) -> str:
    try:
        return canonical(document)
    except TypeError:  # A number with a fraction, which no entry holds.
        raise Broken(
            "chain", "It has been changed: it holds a number that should be text.", sequence
        ) from None


def _entry(events: EventReader, document: Document, record: str) -> LogEntry:
    try:
        read_moment(document["received_at"])
        return entry_from(events, document, record)
    except (Refusal, KeyError, TypeError, ValueError) as error:
        if isinstance(error, Refusal) and error.code == "newer_format":
            raise
        raise Broken("chain", "It is not a well-formed entry.", document["sequence"]) from None
