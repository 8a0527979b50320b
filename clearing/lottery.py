"""Lottery numbers that nobody can choose, and that anyone can recompute once the seed is revealed."""

import hashlib
import hmac


def seed_sha256(seed: str) -> str:
    return hashlib.sha256(seed.encode()).hexdigest()


def lottery_number(seed: str, entrant_id: str) -> str:
    """HMAC-SHA-256 in hexadecimal, whose order as text is its order as a number."""
    return hmac.digest(seed.encode(), entrant_id.encode(), "sha256").hex()


def joint_seed(seed: str, monitor_secret: str) -> str:
    """Each side is bound to its secret before it can know the other's, so neither can steer this."""
    return hmac.digest(seed.encode(), f"joint {monitor_secret}".encode(), "sha256").hex()
