"""The register's lines, with a record for each audience (Rule 7.7).

What the public sees never embeds a stored record, so a new field is private until it is added here.
"""

from typing import Annotated, Literal

from pydantic import Field

from clearing.capacity.agreement_terms import AuctionKind, BasisPoints, Product
from clearing.dates import Day
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clock.moments import Moment
from settlement.register.entries import Agreement, Kind, Scaling, SpotTest, Suspension

AgreementStatus = Literal["awarded", "in_force", "not_in_effect", "expired", "terminated"]


@record
class PublicTransfer:
    id: str
    agreement_id: str
    from_cmu_id: str
    to_cmu_id: str
    from_provider: str
    to_provider: str
    capacity_kw: Kilowatts
    first_day: Day
    last_day: Day
    cancelled: bool


@record
class PublicAgreementHolder:
    provider: str
    since: Day


@record
class PublicParticulars:
    description: str | None
    cmu_type: str | None
    meters: str | None
    bm_unit_id: str | None
    security_holder: str | None
    security_nature: str | None


@record
class PublicProgressReport:
    received_on: Day
    earliest_completion: Day
    latest_completion: Day


@record
class HolderPrequalification:
    """For the company that holds the CMU now (Rule 7.7.3)."""

    de_rated_kw: Kilowatts
    max_years: int | None
    auction_id: str | None
    category: str | None
    technology: str | None


@record
class BidderPrequalification(HolderPrequalification):
    """For the operator, and for the company that bid while it holds the CMU. A buyer never gets the bids."""

    price_maker: bool | None
    exit_price_pence: Pence | None


@record
class PublicCmuLine:
    """A CMU in a delivery year for which it has no agreement."""

    status: Literal["traded", "prequalified"]
    delivery_years: tuple[str, ...]
    cmu_id: str
    provider: str
    transfers: tuple[PublicTransfer, ...]
    suspended: bool
    unresolved_spot_test_failure: bool
    payments_scaled_in: tuple[str, ...]


@record
class CmuLineWithPrequalification(PublicCmuLine):
    prequalification: BidderPrequalification | HolderPrequalification


@record
class PublicAgreementLine:
    agreement_id: str
    status: AgreementStatus
    cmu_id: str
    provider: str
    transfers: tuple[PublicTransfer, ...]
    suspended: bool
    unresolved_spot_test_failure: bool
    payments_scaled_in: tuple[str, ...]
    auction_id: str
    auction_name: str
    results_day: Day
    price_pence: Pence
    years: int
    category: str | None
    technology: str | None
    holders: tuple[PublicAgreementHolder, ...]
    particulars: PublicParticulars
    financial_commitment_by: Day | None
    long_stop: Day | None
    connection_offer_by: Day | None
    auction: AuctionKind
    product: Product | None
    base_winter: str | None
    annual_cap_bp: Annotated[BasisPoints, Field(alias="annual_cap_percent")]
    monthly_cap_bp: Annotated[BasisPoints, Field(alias="monthly_cap_percent")]
    kind: Kind
    delivery_years: tuple[str, ...]
    first_day: Day
    last_day: Day
    capacity_kw: Kilowatts
    # TF1 and TF2, where the rate is known before the fee falls due.
    termination_fees_per_mw_pence: tuple[Pence | None, Pence | None]
    latest_progress_report: PublicProgressReport | None
    substantially_complete_on: Day | None
    terminated_on: Day | None


@record
class AgreementLineWithPrequalification(PublicAgreementLine):
    prequalification: BidderPrequalification | HolderPrequalification


@record
class PrivateCmuRecord:
    """It leaves out the CMU's qualifications, whose exit bids do not pass to a buyer."""

    cmu_id: str
    agreement_ids: tuple[str, ...]
    arrears_pence: Annotated[Pence, Field(alias="arrears_gbp")]
    suspensions: tuple[Suspension, ...]
    scalings: tuple[Scaling, ...]
    performance_days: tuple[Day, ...]
    spot_tests: tuple[SpotTest, ...]
    retest_asked_on: Day | None


@record
class AgreementHistoryLine:
    at: Moment
    what: str
    rule: str
    reason: str | None


@record
class PrivateAgreementRecord:
    agreement: Agreement
    unit: PrivateCmuRecord
    history: tuple[AgreementHistoryLine, ...]


@record
class HolderAgreementView(PublicAgreementLine):
    """For a company that keeps an ended agreement and has sold its CMU."""

    private: PrivateAgreementRecord


@record
class HolderAgreementViewWithPrequalification(AgreementLineWithPrequalification):
    private: PrivateAgreementRecord


# A field that is typed as a narrower record is written without the wider one's keys, so use these.
RegisterLine = (
    AgreementLineWithPrequalification | PublicAgreementLine | CmuLineWithPrequalification | PublicCmuLine
)
AgreementView = (
    HolderAgreementViewWithPrequalification
    | HolderAgreementView
    | AgreementLineWithPrequalification
    | PublicAgreementLine
)
