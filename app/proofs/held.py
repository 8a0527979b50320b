"""What someone kept for themselves as the auction ran: public keys, receipts, proofs and commitments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from app.files.json_text import parse_json, read_file
from app.proofs.receipts import PATH_LENGTH, leaf_of, root_by
from clearing.documents import Document
from clearing.refusal import Refusal, quoted
from clearing.signed import is_signed, without

_HEX_32_BYTES = re.compile(r"[0-9a-f]{64}")
_VERSION = 1
A_BIDDERS_OWN = ("receipt", "inclusion_proof", "bid_statement")


@dataclass(frozen=True, slots=True)
class Held:
    keys: frozenset[str] = frozenset()
    receipts: Sequence[Document] = field(default_factory=list)
    commitments: Sequence[Document] = field(default_factory=list)
    results: Sequence[Document] = field(default_factory=list)


def _parsed(path: Path) -> object:
    try:
        return parse_json(read_file(path))
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{path}: {refusal.detail}") from None


def trusted_keys(given: Sequence[str]) -> frozenset[str]:
    """Each is a key in hexadecimal, or a file: of such keys, or of the answer to GET /api/v1/keys."""
    keys: set[str] = set()
    for each in given:
        text = each.strip().lower()
        if not _HEX_32_BYTES.fullmatch(text):
            try:
                text = read_file(Path(each)).replace(b"\0", b"").decode(errors="replace").lower()
            except Refusal:
                text = ""
        if not (found := re.findall(r"(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])", text)):
            raise Refusal(
                "invalid_value", f"{quoted(each)} is not a public key of 64 hex digits, or a file of them."
            )
        keys.update(found)
    return frozenset(keys)


def _documents(found: object) -> Iterator[Document]:
    if isinstance(found, dict) and "kind" in found:
        yield found
    elif isinstance(found, dict):  # As a route or the socket gave them.
        for key in ("receipt", "receipts", "proofs", "commitments", "statements"):
            yield from _documents(found.get(key))
    elif isinstance(found, list):
        for each in found:
            yield from _documents(each)


def documents_in(path: Path, *kinds: str) -> list[Document]:
    found = [each for each in _documents(_parsed(path)) if each["kind"] in kinds]
    if not found:
        raise Refusal("invalid_value", f"{path} holds no {kinds[0]}.")
    if any(isinstance(version := each.get("version"), int) and version > _VERSION for each in found):
        raise Refusal("newer_format", f"{path} is of a newer format. Upgrade Clockfall to check it.")
    return found


def receipt_in(document: Document) -> Document:
    found = document.get("receipt") if document["kind"] == "inclusion_proof" else document
    return found if isinstance(found, dict) else {}


def receipts_in(paths: Sequence[Path]) -> list[Document]:
    """And statements of the bids that stood."""
    return [receipt_in(each) for path in paths for each in documents_in(path, *A_BIDDERS_OWN)]


def commitments_in(paths: Sequence[Path]) -> list[Document]:
    return [each for path in paths for each in documents_in(path, "commitment")]


def results_in(paths: Sequence[Path]) -> list[Document]:
    return [each for path in paths for each in documents_in(path, "signed_results")]


def signature_fault(document: object, kind: str, keys: frozenset[str]) -> str | None:
    name = "statement of results" if kind == "signed_results" else kind.replace("_", " ")
    if not isinstance(document, dict) or document.get("kind") != kind or not is_signed(document):
        return f"The {name} does not match its signature."
    if keys and document["public_key"] not in keys:
        return f"The {name} is signed by {document['public_key']}, which is not a trusted key."
    return None


def proof_fault(proof: Document, held: Held) -> str | None:
    """Why the proof does not show that its receipt is in the committed log, if it does not."""
    receipt, path, commitment = receipt_in(proof), proof.get("path"), proof.get("commitment", {})
    if fault := signature_fault(receipt, "receipt", held.keys) or signature_fault(
        commitment, "commitment", held.keys
    ):
        return fault
    if held.commitments and commitment not in held.commitments:
        return "The proof's commitment is not among those that you gave."
    if (
        not isinstance(path, list)
        or [bool(_HEX_32_BYTES.fullmatch(str(n))) for n in path] != [True] * PATH_LENGTH
    ):
        return f"The path is not {PATH_LENGTH} hashes."
    root = root_by(
        leaf_of(without(receipt, "public_key", "signature")), (bytes.fromhex(str(n)) for n in path)
    )
    if (commitment.get("auction"), commitment.get("receipts_root")) != (receipt.get("auction"), root.hex()):
        return "The path does not lead from the receipt to the commitment."
    return None
