"""Signing documents: Ed25519 over the RFC 8785 encoding of everything but the signature."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from clearing.documents import Document
from clearing.signed import canonical


class Signer:
    def __init__(self, key: Ed25519PrivateKey) -> None:
        self._key = key
        # For the process that signs in a rush.
        self.private_hex = key.private_bytes_raw().hex().encode()
        self.public_key = key.public_key().public_bytes_raw().hex()

    def sign(self, document: Document) -> Document:
        """Each document names its `kind`, so a signature on one kind can never stand for another."""
        signed = {**document, "public_key": self.public_key}
        signed["signature"] = self.signature_of(canonical(signed).encode()).hex()
        return signed

    def signature_of(self, message: bytes) -> bytes:
        """`message` must be the encoding of a document that holds this public key."""
        return self._key.sign(message)
