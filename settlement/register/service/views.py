"""Documents and disputes as their provider and the staff see them, and what is due for them."""

from collections.abc import Iterator
from datetime import datetime

from clearing.documents import record
from settlement.register.due import Due, Owed
from settlement.register.service.records import AddressForService, Dispute, ServedDocument
from settlement.register.state import Register
from settlement.register.views import Reader


@record
class DocumentsAndDisputes:
    addresses: tuple[AddressForService, ...]
    documents: tuple[ServedDocument, ...]
    disputes: tuple[Dispute, ...]


def documents_and_disputes(register: Register, reader: Reader) -> DocumentsAndDisputes:
    return DocumentsAndDisputes(
        tuple(each for each in register.addresses if reader.sees(each.provider)),
        tuple(each for each in register.documents if reader.sees(each.provider)),
        tuple(each for each in register.disputes if reader.sees(each.provider)),
    )


def service_deadlines(register: Register, now: datetime) -> Iterator[Owed]:
    disputed = {(each.provider, each.document_id) for each in register.disputes}
    for document in register.documents:
        if document.dispute_by and (document.provider, document.id) not in disputed:
            what = f"Ask for reconsideration of {document.id}, if you dispute it"
            due = Due("dispute", what, "Rule 12.3.2(a)", document.dispute_by, lapses=True)
            yield Owed(due, document.provider, document.cmu_id or "", reference=document.id)
    for dispute in register.disputes:
        if dispute.decision is None:
            due = Due(
                "reconsideration", f"Decide {dispute.id}", "Rule 12.3.4", dispute.decide_by, None, "operator"
            )
            yield Owed(due, dispute.provider, dispute.cmu_id or "", reference=dispute.id)
