"""A write to the accounts counts once. Its answer may hold a link or a token, so it is kept sealed."""

import base64
import hmac
from typing import NamedTuple

import orjson
from cryptography.fernet import Fernet
from sqlalchemy import insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.entries import key_reused
from app.store.tables import account_answers
from clearing.documents import Document


class Retry(NamedTuple):
    credential_id: str
    # The caller's own session or token. The database has only its hash, and so cannot open an answer.
    secret: str
    idempotency_key: str
    request_sha256: str

    def _seal(self) -> Fernet:
        return Fernet(base64.urlsafe_b64encode(hmac.digest(self.secret.encode(), b"answers", "sha256")))

    async def first_answer(self, connection: AsyncConnection) -> Document | None:
        query = select(account_answers).filter_by(
            credential_id=self.credential_id, idempotency_key=self.idempotency_key
        )
        if (row := (await connection.execute(query)).first()) is None:
            return None
        if row.request_sha256 != self.request_sha256:
            raise key_reused()
        answer: Document = orjson.loads(self._seal().decrypt(row.sealed_answer))
        return answer

    async def keep(self, connection: AsyncConnection, answer: Document) -> None:
        await connection.execute(
            insert(account_answers).values(
                credential_id=self.credential_id,
                idempotency_key=self.idempotency_key,
                request_sha256=self.request_sha256,
                sealed_answer=self._seal().encrypt(orjson.dumps(answer)).decode(),
            )
        )
