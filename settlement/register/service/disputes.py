"""Rules 12.2 to 12.4: asking the operator to reconsider a decision that is not one of prequalification's."""

from dataclasses import field, replace
from datetime import date, datetime

from pydantic import StrictBool

from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import bad_value
from clearing.refusal import Refusal, quoted
from clock.moments import Moment
from settlement.periods import london_day
from settlement.register.amending import conflict
from settlement.register.entry.entrants import reopened
from settlement.register.events import DisputeEntered, Effect
from settlement.register.rule_1_3_dates import business_day
from settlement.register.service.documents import given_on
from settlement.register.service.records import (
    BUSINESS_DAYS_TO_RECONSIDER,
    Determination,
    Dispute,
    Matter,
    Outcome,
    ServedDocument,
)
from settlement.register.spot_tests import overruled
from settlement.register.state import Register
from settlement.register.termination import (
    WithdrawTerminationNotice,
    notice_issued_on,
    under_notice,
    withdraw_termination_notice,
)

_MOST_OPEN_DISPUTES = 1000


@record
class RequestReconsideration:
    """Disputes a decision, within five Business Days of being given notice of it.

    Name the document that gave the notice. If there was none, give the matter and any CMU.
    """

    grounds: Text
    document_id: Name | None = None
    matter: Matter | None = None
    cmu_id: Identifier | None = None

    def __post_init__(self) -> None:
        if bool(self.document_id) == bool(self.matter) or (self.document_id and self.cmu_id):
            raise bad_value("missing_key", "give document_id, or else the matter and any cmu_id")


@record
class RecordDispute(RequestReconsideration):
    """Records a request for reconsideration that came some other way. It counts from when it was given."""

    provider: Name = field(kw_only=True)
    dated: Day = field(kw_only=True)
    delivered_at: Moment = field(kw_only=True)


@record
class DecideDispute:
    """Upholds or overturns the decision, on reconsideration or on appeal.

    Overturning withdraws a termination notice that has not run out, sets aside a spot test, or reopens an
    entrant's application. On any other matter, make the correction by its own command.
    """

    provider: Name
    dispute_id: Name
    outcome: Outcome
    reason: Text
    on_appeal: StrictBool = False


def _notice_of(register: Register, provider: str, command: RequestReconsideration) -> ServedDocument | None:
    """Leaving out a document's ID gains no time."""
    documents = register.documents.of(provider)
    if command.document_id is None:
        alike = [each for each in documents if (each.matter, each.cmu_id) == (command.matter, command.cmu_id)]
        return next((each for each in reversed(alike) if each.dispute_by), None)
    if (document := next((each for each in documents if each.id == command.document_id), None)) is None:
        detail = f"{provider} has been given no document {quoted(command.document_id)}."
        raise Refusal("unknown_document", detail, kind="not_found")
    if document.dispute_by is None:
        raise conflict("not_reviewable", f"{document.id} was not given under the Rules.", "Rule 12.2")
    return document


def _lodged(register: Register, provider: str, command: RequestReconsideration, day: date) -> list[Effect]:
    document, earlier = _notice_of(register, provider, command), register.disputes.of(provider)
    matter, cmu_id = (document.matter, document.cmu_id) if document else (command.matter, command.cmu_id)
    assert matter is not None
    if document and document.dispute_by and day > document.dispute_by:
        given = f"{document.id} could be disputed until {document.dispute_by}"
        raise conflict("too_late", f"{given}. This counts as given on {day}.", "Rule 12.3.2(a)")
    about = matter, cmu_id, document.id if document else None
    for each in earlier:
        if (each.matter, each.cmu_id, each.document_id) == about and (document or each.decision is None):
            detail = f"{each.id} disputes that already. What remains after its decision is an appeal."
            raise conflict("disputed_already", detail, "Rule 12.3.5")
    if sum(each.decision is None for each in earlier) >= _MOST_OPEN_DISPUTES:
        raise conflict("limit_exceeded", f"A company has at most {_MOST_OPEN_DISPUTES:,} open disputes.")
    decide_by = register.calendar.working_days_after(day, BUSINESS_DAYS_TO_RECONSIDER)
    return [
        DisputeEntered(Dispute(f"D{len(earlier) + 1}", provider, *about, command.grounds, day, decide_by))
    ]


def request_reconsideration(
    register: Register, provider: str, command: RequestReconsideration, now: datetime
) -> list[Effect]:
    return _lodged(register, provider, command, business_day(register.calendar, now))


def record_dispute(register: Register, command: RecordDispute, now: datetime) -> list[Effect]:
    day = given_on(register.calendar, command.dated, command.delivered_at, "rules", now)
    return _lodged(register, command.provider, command, day)


def decide_dispute(register: Register, command: DecideDispute, now: datetime) -> list[Effect]:
    was = register.disputes.named(command.provider, command.dispute_id, "dispute")
    undone = _undone(register, was, command.reason, now) if command.outcome == "overturned" else []
    decided = Determination(london_day(now), command.outcome, command.reason, bool(undone))
    if not command.on_appeal:
        if was.decision:
            raise conflict(
                "decided_already", f"{was.id} has been decided. What remains is an appeal.", "Rule 12.3.5"
            )
        dispute = replace(was, decision=decided)
    elif was.decision is None or was.overturned_on:
        detail = "An appeal lies from a Reconsidered Decision that upheld the first one."
        raise conflict("no_appeal", detail, "Rule 12.3.5")
    else:
        dispute = replace(was, appeal=decided)
    return [DisputeEntered(dispute), *undone]


def _undone(register: Register, dispute: Dispute, reason: str, now: datetime) -> list[Effect]:
    provider, cmu_id = dispute.provider, dispute.cmu_id or ""
    # What the operator decided after this day is not what was disputed.
    by = next(
        (each.given_on for each in register.documents.of(provider) if each.id == dispute.document_id),
        dispute.received_on,
    )
    match dispute.matter:
        case "termination_notice":  # Rule 6.10.2(d)
            notices = (
                WithdrawTerminationNotice(each.id, reason)
                for each in under_notice(register, provider, cmu_id, now)
                if notice_issued_on(register, each) <= by
            )
            return [effect for each in notices for effect in withdraw_termination_notice(register, each, now)]
        case "spot_test":
            return overruled(register, provider, cmu_id, by, reason, now)
        case "entrant_decision":
            return reopened(register, provider, cmu_id, london_day(now))
    return []
