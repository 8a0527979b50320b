"""Offline verification codes (Guidelines 4.1). Each sheet comes from a secret that is drawn for it."""

import hmac
import secrets
from contextlib import suppress

from sqlalchemy import insert, select
from sqlalchemy.exc import IntegrityError

from app.store.database import Database
from app.store.tables import code_sheets
from clearing.signed import canonical
from clock.desk import CODES_ON_A_SHEET


def _sheet_of_codes(key: str, auction_id: str, company: str, sheet: int) -> list[str]:
    """Eight digits, which are easier than letters to read out over a bad line."""
    codes = []
    for line in range(1, CODES_ON_A_SHEET + 1):
        digest = hmac.digest(key.encode(), canonical([auction_id, company, sheet, line]).encode(), "sha256")
        digits = f"{int.from_bytes(digest) % 10**8:08}"
        codes.append(f"{digits[:4]}-{digits[4:]}")
    return codes


class CodeSheets:
    def __init__(self, database: Database, first_key: str) -> None:
        """Sheets that were printed before each had its own secret come from `first_key`."""
        self._database, self._first_key = database, first_key

    async def issued(self, auction_id: str, company: str, sheet: int) -> list[str]:
        """None at all, if nobody has asked for this sheet."""
        chosen = (code_sheets.c.auction == auction_id) & (code_sheets.c.sheet == sheet)
        query = select(code_sheets.c.secret).where(chosen, code_sheets.c.company.in_((company, "")))
        if not (found := await self._database.rows(query)):
            return []
        stored, place = found[0].secret, ("code_sheets", auction_id, company, sheet)
        key = self._database.cipher.open(stored, place) if stored else self._first_key
        return _sheet_of_codes(key, auction_id, company, sheet)

    async def issue(self, auction_id: str, company: str, sheet: int) -> list[str]:
        if codes := await self.issued(auction_id, company, sheet):
            return codes
        secret = self._database.cipher.seal(
            secrets.token_hex(32), ("code_sheets", auction_id, company, sheet)
        )
        row = {"auction": auction_id, "company": company, "sheet": sheet, "secret": secret}
        with suppress(IntegrityError):  # A colleague was first.
            async with self._database.write() as connection:
                await connection.execute(insert(code_sheets), row)
        return await self.issued(auction_id, company, sheet)


def line_of(codes: list[str], spoken: str, first_unused: int) -> int | None:
    digits = "".join(spoken.replace("-", " ").split()).encode()
    lines = [
        n for n, code in enumerate(codes, 1) if hmac.compare_digest(code.replace("-", "").encode(), digits)
    ]
    return first_unused if first_unused in lines else next(iter(lines), None)
