"""One thing that is due, as each part of the register tells it to the list of deadlines."""

from datetime import date, datetime
from typing import Literal, NamedTuple


class Due(NamedTuple):
    kind: str
    what: str
    rule: str
    on: date
    # For what is not done by a document, and so need not wait for a Business Day.
    by: datetime | None = None
    owed_by: Literal["provider", "operator"] = "provider"
    # It is an opportunity and not a duty, so it is never overdue.
    lapses: bool = False
    # The Rules name no day, but ask for it as soon as it can be done from `on`.
    soon: bool = False


class Owed(NamedTuple):
    due: Due
    provider: str
    cmu_id: str
    agreement_id: str | None = None
    # The credit support, document, dispute or application that it is about.
    reference: str | None = None
