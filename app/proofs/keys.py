"""The signing key. Its private half is a file, and each public half is published before it is used."""

import os
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import structlog
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from sqlalchemy import insert, select
from typing_extensions import TypedDict

from app.proofs.signatures import Signer
from app.settings import Settings
from app.store.database import Database, private_folder
from app.store.tables import signing_keys
from clearing.refusal import Refusal
from clock.moments import Moment

_PUBLISHING_LOCK = 0x4B657973


class PublicKey(TypedDict):
    public_key: str
    published_at: Moment


def key_file(settings: Settings) -> Path:
    return settings.signing_key_file or settings.data_dir / "signing-key.pem"


def write_new_key(path: Path, *, replacing: bool) -> None:
    """The file appears whole or not at all. If several processes start at once, the first key stands."""
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    try:
        with tempfile.TemporaryDirectory(dir=private_folder(path.parent)) as folder:
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as draft:
                draft.write(pem)
                draft.flush()
                os.fsync(draft.fileno())
            with suppress(FileExistsError):
                (os.replace if replacing else os.link)(draft.name, path)
    except OSError as error:
        raise Refusal("bad_signing_key", f"Cannot write the signing key {path}: {error.strerror}.") from None


def read_key(path: Path) -> Signer:
    try:
        key = serialization.load_pem_private_key(path.read_bytes(), None)
    except OSError as error:
        raise Refusal("bad_signing_key", f"Cannot read the signing key {path}: {error.strerror}.") from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise Refusal("bad_signing_key", f"{path} is not an Ed25519 private key in PEM with no passphrase.")
    return Signer(key)


async def published_keys(database: Database) -> list[PublicKey]:
    rows = await database.rows(select(signing_keys).order_by(signing_keys.c.published_at))
    return [{"public_key": row.public_key, "published_at": row.published_at} for row in rows]


async def _publish(database: Database, signer: Signer, now: datetime) -> None:
    async with database.write_alone(_PUBLISHING_LOCK) as connection:
        if signer.public_key not in (await connection.scalars(select(signing_keys.c.public_key))).all():
            await connection.execute(
                insert(signing_keys), {"public_key": signer.public_key, "published_at": now}
            )


class SigningKey:
    """The key that is in force on this server. It follows the file, so a rotation needs no restart."""

    def __init__(self, path: Path, signer: Signer) -> None:
        self._path, self.signer = path, signer

    @classmethod
    async def open(cls, settings: Settings, database: Database, now: datetime) -> "SigningKey":
        path = key_file(settings)
        if not path.exists():
            if settings.signing_key_file and await published_keys(database):
                raise Refusal(
                    "bad_signing_key", f"There is no signing key at {path}. Copy the key file there."
                )
            write_new_key(path, replacing=False)
        signer, known = read_key(path), [each["public_key"] for each in await published_keys(database)]
        if known and signer.public_key != known[-1]:
            structlog.get_logger().warning(
                "this signing key is not the newest published: give every server one file"
            )
        await _publish(database, signer, now)
        return cls(path, signer)

    async def follow(self, database: Database, now: datetime) -> None:
        with suppress(Refusal):  # A file that is being copied, or is lost, must not stop the bidding.
            if (signer := read_key(self._path)).public_key != self.signer.public_key:
                await _publish(database, signer, now)
                self.signer = signer


async def rotate(settings: Settings, database: Database, now: datetime) -> None:
    write_new_key(key_file(settings), replacing=True)
    await _publish(database, read_key(key_file(settings)), now)


async def sign_access_if_able(settings: Settings, database: Database) -> None:
    """For a command that changes access. It never makes or publishes a key."""
    with suppress(Refusal):
        signer = read_key(key_file(settings))
        if any(each["public_key"] == signer.public_key for each in await published_keys(database)):
            database.sign = signer.sign
