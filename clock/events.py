"""The commands and events that all auction types share."""

from datetime import datetime, timedelta
from typing import Annotated, Literal, NamedTuple

from clearing.documents import Document, Text, record
from clearing.refusal import Refusal
from clearing.sentences import Wording
from clock.moments import Moment, london_text, read_moment
from clock.rules import Rules
from clock.stored_events import event
from clock.upcasts import sentences_kept

TOLERATED_OUTAGE = timedelta(seconds=10)
# No server ran the auction; a server could not reach the database; one server stalled or vanished; or
# requests that had arrived could not be read.
Cause = Literal["service", "database", "server", "reading"]


class Deadline(NamedTuple):
    at: datetime
    # A close must wait for the bids that were stamped before it, on every server.
    closes_window: bool


@record
class Tick:
    """Time has passed. Safe to repeat."""


@record
class Outage:
    """Something kept bids out from `down_at` until now, or may have."""

    down_at: datetime
    cause: Cause | None = "service"


@record
class AdoptRules:
    """A log that never ends takes up a later revision of the rules, or a later calendar."""

    rules: Rules


def _outage_text(down_at: str, back_at: str) -> str:
    down, back = (london_text(read_moment(each)) for each in (down_at, back_at))
    return f"The service was down from {down} to {back}."


def _fault_text(closes_at: str) -> str:
    close = london_text(read_moment(closes_at))
    return f"A fault may have kept bids out just before the close at {close}, so the window has not closed."


SUSPENSION_REASONS = Wording({"outage": _outage_text, "fault_at_the_close": _fault_text})


def outage_reason(down_at: datetime, now: datetime) -> str:
    return SUSPENSION_REASONS.say("outage", down_at=down_at, back_at=now)


def not_possible(action: str, cause: str) -> Refusal:
    return Refusal("action_not_possible", f"Cannot {action.replace('-', ' ')}. {cause}", kind="conflict")


@record
class Suspend:
    """Stops the clock. An open window keeps the time that it has left."""

    reason: Text


@record
class Resume:
    """Starts the clock again. What comes later moves only as far as it must."""

    reason: Text


@record
class Finalise:
    """Publishes every award and the lottery seed. It cannot be undone."""

    reason: Text


@record
class Cancel:
    """Ends the auction for good, with no result."""

    reason: Text


def _outage_sentence_kept(suspended: Document) -> Document:
    return sentences_kept("reason")(suspended) if suspended["outage"] else suspended


@event("suspended", 2, [_outage_sentence_kept])
class Suspended:
    reason: Annotated[str, SUSPENSION_REASONS.or_own_words()]
    outage: bool
    # The time left in an open window runs from here to its close.
    stopped_at: Moment


@event("results_finalised")
class Finalised:
    reason: str


@event("cancelled")
class Cancelled:
    reason: str


@event("bids_refused")
class BidsRefused:
    """Evidence for a dispute: what was sent, and what the sender was told. No check reads either."""

    company: str
    code: str
    detail: str
    rule: str | None
    submitted: str


@event("outage", 2, [lambda outage: {**outage, "cause": None}])
class OutageNoted:
    down_at: Moment
    back_at: Moment
    # Version 1 named none. It was written only for the whole service, and a short one never held a close.
    cause: Cause | None


@event("log_committed")
class Committed:
    """The server's signed word on the log up to the entry before this one."""

    occasion: str
    head: str
    lottery_seed_sha256: str
    # Only once the results are final.
    receipts_root: str | None
    public_key: str
    signature: str


@event("rules_adopted")
class RulesAdopted:
    rules: Rules


# These change nothing. They are kept for disputes and for the audit.
ForTheRecord = BidsRefused | Committed
SharedEvent = Suspended | Finalised | Cancelled | OutageNoted | RulesAdopted | ForTheRecord
