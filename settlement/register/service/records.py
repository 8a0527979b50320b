"""What the register holds of documents and disputes. These records are stored inside events."""

from datetime import date
from typing import Literal

from clearing.dates import Day
from clearing.documents import record
from clock.moments import Moment

LegalForm = Literal["body_corporate", "partnership", "association", "individual"]
Method = Literal["in_person", "left_at_address", "post", "fax", "email", "portal"]
RecipientRole = Literal["management", "partner", "the_provider", "other"]
# Rule 12.2, in its order.
Matter = Literal[
    "entrant_decision",
    "rectification",
    "agreement_notice",
    "notice_not_issued",
    "termination_notice",
    "spot_test",
    "register_entry",
    "other_notice",
]
Under = Literal["rules", "regulations"]
Outcome = Literal["upheld", "overturned"]
# Rules 12.3.2(a) and 12.3.4.
BUSINESS_DAYS_TO_DISPUTE = BUSINESS_DAYS_TO_RECONSIDER = 5


@record
class AddressForService:
    provider: str
    legal_form: LegalForm = "body_corporate"
    # Paragraph 7: it takes the place of the registered office.
    address: str | None = None
    emails: tuple[str, ...] = ()


@record
class ServedDocument:
    """One that the operator has given to a provider. Its number is its place among that provider's own."""

    id: str
    provider: str
    title: str
    matter: Matter
    cmu_id: str | None
    dated: Day
    method: Method
    delivered_at: Moment
    # The address, email address or portal.
    address: str | None
    recipient: str | None
    under: Under
    given_on: Day
    # None for one that is not given under the Rules.
    dispute_by: Day | None


@record
class Determination:
    on: Day
    outcome: Outcome
    reason: str
    # The register undid the disputed decision by itself. Otherwise any remedy is the operator's to give.
    undone: bool = False


@record
class Dispute:
    id: str
    provider: str
    matter: Matter
    cmu_id: str | None
    document_id: str | None
    grounds: str
    received_on: Day
    decide_by: Day
    decision: Determination | None = None
    appeal: Determination | None = None

    @property
    def overturned_on(self) -> date | None:
        """When the operator's decision was overturned, if it stands so."""
        last = self.appeal or self.decision
        return last.on if last and last.outcome == "overturned" else None
