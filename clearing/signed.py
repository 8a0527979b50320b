"""The encoding that is hashed and signed, and the check of a signed document. See docs/proof-formats.md."""

import hashlib

import orjson
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from clearing.documents import Document


def canonical(document: object) -> str:
    """RFC 8785, for documents with no floats and no integer of 2**53 or more. Keys go by code point."""
    return orjson.dumps(document, option=orjson.OPT_SORT_KEYS).decode()


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def without(document: Document, *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def is_signed(document: Document) -> bool:
    """By the key that it names. Whose key that is, is another question."""
    try:
        public_key, signature = bytes.fromhex(document["public_key"]), bytes.fromhex(document["signature"])
        Ed25519PublicKey.from_public_bytes(public_key).verify(
            signature, canonical(without(document, "signature")).encode()
        )
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return False
    return bool(signature.hex() == document["signature"])
