"""Offline verification codes (Guidelines 4.1). They are derived when needed, and are stored nowhere."""

import hmac

from app.store.entries import canonical
from clock.desk import CODES_ON_A_SHEET


def sheet_of_codes(key: str, auction_id: str, company: str, sheet: int) -> list[str]:
    """Eight digits, which are easier than letters to read out over a bad line."""
    codes = []
    for line in range(1, CODES_ON_A_SHEET + 1):
        digest = hmac.digest(key.encode(), canonical([auction_id, company, sheet, line]).encode(), "sha256")
        digits = f"{int.from_bytes(digest) % 10**8:08}"
        codes.append(f"{digits[:4]}-{digits[4:]}")
    return codes


def line_of(codes: list[str], spoken: str, first_unused: int) -> int | None:
    digits = "".join(spoken.replace("-", " ").split()).encode()
    lines = [
        n for n, code in enumerate(codes, 1) if hmac.compare_digest(code.replace("-", "").encode(), digits)
    ]
    return first_unused if first_unused in lines else next(iter(lines), None)
