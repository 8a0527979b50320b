"""Encryption at rest: AES-256-GCM, with each value bound to its place, so that none can stand for another."""

import hmac
import os
import re
from binascii import a2b_base64, b2a_base64
from pathlib import Path
from typing import Self

import orjson
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from clearing.refusal import Refusal

# A table's name, and then its row's primary key.
Place = tuple[str | int, ...]
_VERSION, _NONCE_BYTES = b"\1", 12


class Cipher:
    """Without a key, it leaves every value as it is."""

    def __init__(self, key: bytes | None = None) -> None:
        self._aead = AESGCM(hmac.digest(key, b"clockfall storage 1", "sha256")) if key else None
        self.is_on = key is not None

    @classmethod
    def of(cls, key_file: Path | None) -> Self:
        if key_file is None:
            return cls()
        try:
            with key_file.open("rb") as file:
                digits = file.read(1000).removeprefix(b"\xef\xbb\xbf").strip()
        except OSError as error:
            raise Refusal(
                "bad_storage_key", f"Cannot read the storage key {key_file}: {error.strerror}."
            ) from None
        if not re.fullmatch(rb"[0-9A-Fa-f]{64}", digits):
            advice = "To make one: openssl rand -hex 32"
            raise Refusal(
                "bad_storage_key", f"The storage key {key_file} must be 64 hexadecimal digits. {advice}"
            )
        return cls(bytes.fromhex(digits.decode()))

    def seal_bytes(self, data: bytes, place: Place) -> bytes:
        if self._aead is None:
            return data
        nonce = os.urandom(_NONCE_BYTES)
        return _VERSION + nonce + self._aead.encrypt(nonce, data, orjson.dumps(place))

    def open_bytes(self, stored: bytes, place: Place) -> bytes:
        if self._aead is None:
            return stored
        try:
            if not stored.startswith(_VERSION):
                raise InvalidTag
            nonce, sealed = stored[1 : 1 + _NONCE_BYTES], stored[1 + _NONCE_BYTES :]
            return self._aead.decrypt(nonce, sealed, orjson.dumps(place))
        except (InvalidTag, ValueError):
            raise _damaged(place) from None

    def seal(self, text: str, place: Place) -> str:
        if self._aead is None:
            return text
        return b2a_base64(self.seal_bytes(text.encode(), place), newline=False).decode()

    def open(self, stored: str, place: Place) -> str:
        if self._aead is None:
            return stored
        try:
            sealed = a2b_base64(stored)
        except ValueError:
            raise _damaged(place) from None
        return self.open_bytes(sealed, place).decode()


def _damaged(place: Place) -> Refusal:
    detail = (
        f"A row of the table {place[0]} cannot be decrypted. It has been changed or moved. Tell the operator."
    )
    refusal = Refusal("log_damaged" if place[0] == "events" else "store_damaged", detail, kind="unavailable")
    refusal.add_note(str(place))
    return refusal
