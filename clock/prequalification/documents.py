"""Evidence. The log holds a document's name, kind, size and hash, and its bytes are kept elsewhere."""

from datetime import datetime

from clearing.documents import record
from clearing.refusal import Refusal, quoted
from clock.prequalification import events
from clock.prequalification.state import Case, Prequalification
from clock.prequalification.windows import check_applications_open, check_running

MOST_DOCUMENT_BYTES = 20 * 2**20
MOST_DOCUMENTS = 40
# What is lodged after results day needs room, when nothing can be removed any more.
MOST_DOCUMENTS_IN_ALL = 60
_AFTER_RESULTS = ("credit_cover_receipt", "price_maker_receipt", "price_maker_certificate")


@record
class AttachDocument:
    """One document can serve many CMUs, as a company's constitution does."""

    company: str
    cmu_ids: tuple[str, ...]
    document: events.Attachment


@record
class RemoveDocument:
    company: str
    cmu_id: str
    sha256: str


def _takes_late(case: Case, kind: str, at: datetime) -> bool:
    """Rule 12.3.3 lets a request for reconsideration bring more information."""
    disputable = "reconsideration" in case.waiting or (case.dispute_due_at and at < case.dispute_due_at)
    return case.decision is not None and (kind in _AFTER_RESULTS or bool(disputable))


def attach(state: Prequalification, command: AttachDocument, at: datetime) -> events.DocumentAttached:
    check_running(state)
    new = command.document
    if new.size_bytes > MOST_DOCUMENT_BYTES:
        limit = f"{MOST_DOCUMENT_BYTES // 2**20} MB"
        detail = (
            f"The limit for a document is {limit}, and {quoted(new.name)} is larger. Split or compress it."
        )
        raise Refusal("limit_exceeded", detail, kind="too_large")
    if new.size_bytes <= 0:
        raise Refusal("invalid_value", f"{quoted(new.name)} is empty. Check the file.")
    cases = {case.cmu_id: case for case in (state.case_of(command.company, each) for each in command.cmu_ids)}
    if not cases:
        raise Refusal("invalid_value", "Name at least one CMU that the document is for.")
    for case in cases.values():
        if not _takes_late(case, new.kind, at):
            check_applications_open(state, at)
        most = MOST_DOCUMENTS_IN_ALL if case.decision else MOST_DOCUMENTS
        if sum((each.sha256, each.kind) != (new.sha256, new.kind) for each in case.documents) >= most:
            raise Refusal(
                "limit_exceeded", f"{case.cmu_id} has its limit of {most} documents.", kind="too_large"
            )
    return events.DocumentAttached(command.company, tuple(cases), new)


def remove(state: Prequalification, command: RemoveDocument, at: datetime) -> events.DocumentRemoved:
    case = state.case_of(command.company, command.cmu_id)
    check_applications_open(state, at)
    if all(each.sha256 != command.sha256 for each in case.documents):
        raise Refusal("no_such_document", f"{case.cmu_id} has no such document.", kind="not_found")
    return events.DocumentRemoved(command.company, case.cmu_id, command.sha256)
