"""What checking a bundle finds."""

from typing import Literal

from clearing.dates import Day
from clearing.documents import Document, record

CheckName = Literal[
    "chain",
    "signatures",
    "commitments",
    "lottery",
    "conduct",
    "bids",
    "announcements",
    "result",
    "trusted_key",
    "receipts",
    "earlier_commitments",
    "published_results",
    "access",
    "two_person_control",
    "awards",
]


@record
class Failure:
    check: CheckName
    # The first entry that fails, and its type, where the fault lies in an entry.
    sequence: int | None
    type: str | None
    detail: str


class Broken(Exception):
    def __init__(
        self, check: CheckName, detail: str, sequence: int | None = None, kind: str | None = None
    ) -> None:
        super().__init__(detail)
        self.failure = Failure(check, sequence, kind, detail)


@record
class Check:
    name: CheckName
    outcome: Literal["passed", "failed", "not_established"]
    detail: str


@record
class EntryChanged:
    """The first entry that other rules would have decided otherwise, and how."""

    sequence: int
    type: str
    detail: str


@record
class LaterCorrection:
    revision: int
    name: str
    summary: str
    would_change: EntryChanged | None


@record
class LaterCalendar:
    """How the bank holidays that are known today differ from the log's."""

    added: tuple[Day, ...]
    removed: tuple[Day, ...]
    would_change: EntryChanged | None


@record
class RulesFound:
    # The two differ only in the register, which takes up each new revision.
    first_revision: int
    revision: int
    later_corrections: tuple[LaterCorrection, ...]
    later_calendar: LaterCalendar | None


@record
class Verification:
    ok: bool
    auction: str | None
    type: str | None
    status: str | None
    final: bool
    entries: int
    public_keys: tuple[str, ...]
    failure: Failure | None
    checks: tuple[Check, ...]
    # None if not even the first entry passes.
    rules: RulesFound | None
    # As the log gives it, whether or not it has been released. None if there is none, or a check failed.
    result: Document | None = None
