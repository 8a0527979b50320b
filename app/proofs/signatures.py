"""Signed documents: Ed25519 over the RFC 8785 encoding of everything but the signature."""

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from app.store.entries import canonical
from clearing.documents import Document


class Signer:
    def __init__(self, key: Ed25519PrivateKey) -> None:
        self._key = key
        # For the process that signs in a rush.
        self.private_hex = key.private_bytes_raw().hex().encode()
        self.public_key = key.public_key().public_bytes_raw().hex()

    def sign(self, document: Document) -> Document:
        """Each document names its `kind`, so a signature on one kind can never stand for another."""
        signed = {**document, "public_key": self.public_key}
        signed["signature"] = self._key.sign(canonical(signed).encode()).hex()
        return signed


def without(document: Document, *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def is_signed(document: Document) -> bool:
    """By the key that it names. Whether that key is the operator's is another question."""
    try:
        public_key, signature = bytes.fromhex(document["public_key"]), bytes.fromhex(document["signature"])
        Ed25519PublicKey.from_public_bytes(public_key).verify(
            signature, canonical(without(document, "signature")).encode()
        )
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return False
    return bool(signature.hex() == document["signature"])
