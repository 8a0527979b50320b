"""What can happen in the register. These are stored, so a change to the fields takes a new version.

An entry holds the whole record as it now stands, so nothing is overwritten and any date can be read back.
"""

from typing import Annotated

from pydantic import Field

from bidding.prequalification.terms import Terms
from clearing.capacity.agreement_terms import AuctionKind
from clearing.dates import Day
from clearing.documents import IF_GIVEN
from clearing.exact import Kilowatts, Pence, SignedPence
from clock.moments import Moment
from clock.stored_events import event
from clock.upcasts import as_it_was, sentences_kept
from settlement.quantities import Billionths
from settlement.register.credit.records import CreditSupport
from settlement.register.entries import Agreement, Transfer, TransferTerms, Unit
from settlement.register.entry.records import AuctionDates, EntrantApplication, Exclusion
from settlement.register.service.records import AddressForService, Dispute, ServedDocument
from settlement.register.wording import CHANGES, REASONS
from settlement.rule_8_4_demand_control import DemandControl
from settlement.schedule_1.paragraph_2_weighting_factor import PublishedFactor
from settlement.schedule_3_baseline import DsrReading
from settlement.settle import PeriodResult
from settlement.statements import Statement
from settlement.stress import StressPeriod


def _sentences_of_figures(path: str) -> list[str]:
    return [f"{path}.{key}" for key in ("name", "subject", "formula", "inputs.name")]


@event(
    "register.agreements_created",
    4,
    [
        sentences_kept(*_sentences_of_figures("agreements.termination.fee")),
        as_it_was,
        as_it_was,
    ],
)
class AgreementsCreated:
    auction_id: str
    agreements: tuple[Agreement, ...]
    units: tuple[Unit, ...]


@event("register.t1_auction_concluded")
class T1Concluded:
    delivery_year: str
    on: Day


@event(
    "register.agreement_amended",
    4,
    [
        sentences_kept("what", "reason", *_sentences_of_figures("agreement.termination.fee")),
        as_it_was,
        as_it_was,
    ],
)
class AgreementAmended:
    agreement: Agreement
    what: Annotated[str, CHANGES]
    rule: str
    reason: Annotated[str, REASONS] | None


@event("register.unit_amended", 2, [sentences_kept("what")])
class UnitAmended:
    unit: Unit
    what: Annotated[str, CHANGES]
    rule: str
    reason: str | None


@event("register.provider_recorded")
class ProviderRecorded:
    provider: str
    registration_number: str | None = None
    address: str | None = None
    contact: str | None = None
    acceptable_transferee: bool = False


@event("register.transfer_requested")
class TransferRequested:
    request_id: str
    by: str
    terms: TransferTerms
    # Rule 7.6.2(b): the keys in which it departs from the other side's nearest request.
    differs_in: tuple[str, ...]


@event("register.transfer_request_closed")
class RequestClosed:
    request_id: str
    by: str
    matched: bool


@event("register.transfer_entered", 2, [sentences_kept("what")])
class TransferEntered:
    transfer: Transfer
    what: Annotated[str, CHANGES]
    rule: str
    reason: str | None


@event("register.indices_recorded", 2, [as_it_was])
class IndicesRecorded:
    cpi: dict[str, Billionths]
    demand_gwh: dict[str, Billionths]
    reason: str | None
    weighting_factors: Annotated[dict[str, PublishedFactor] | None, IF_GIVEN] = None


@event("register.warning_recorded")
class WarningRecorded:
    published_at: Moment
    circumstances: str | None


@event("register.warning_struck_out")
class WarningStruckOut:
    published_at: Moment
    reason: str


@event("register.stress_period_recorded", 2, [as_it_was])
class StressPeriodRecorded:
    """With all of its meter rows so far."""

    period: StressPeriod
    reason: str | None


@event("register.stress_period_struck_out")
class StressPeriodStruckOut:
    starts_at: Moment
    reason: str


@event("register.period_run", 3, [sentences_kept("reason"), as_it_was])
class PeriodRun:
    # A month, or a delivery year for its over-delivery.
    period: str
    revision: int
    reason: Annotated[str, REASONS] | None
    weighting_month: str
    weighting_places: int
    stress_periods: tuple[PeriodResult, ...]
    # By CMU, in pounds, as exact fractions. The annual caps and the over-delivery rate go by these.
    penalties: dict[str, str]
    # Agreements that were in their term and were paid nothing, for want of a milestone.
    not_in_effect: tuple[str, ...] = ()
    penalties_received_pence: Annotated[Pence | None, Field(alias="penalties_received_gbp")] = None
    # The weighting factors were the published ones, so their month and places took no part.
    published_factors: Annotated[bool | None, IF_GIVEN] = None


@event("register.statement_issued", 2, [sentences_kept(*_sentences_of_figures("statement.figures"))])
class StatementIssued:
    revision: int
    statement: Statement
    # The net amount, less that of the revision before.
    due_pence: Annotated[SignedPence, Field(alias="due_gbp")]


@event("register.award_held_up")
class AwardHeldUp:
    # Its ID is given afresh when it is entered.
    agreement: Agreement


@event("register.held_award_closed")
class HeldAwardClosed:
    auction_id: str
    cmu_id: str
    # None if it has been entered.
    reason: str | None


@event("register.demand_control_recorded")
class DemandControlRecorded:
    control: DemandControl


@event("register.demand_control_struck_out")
class DemandControlStruckOut:
    started_at: Moment
    ended_at: Moment
    reason: str


@event("register.dsr_metering_recorded")
class DsrMeteringRecorded:
    readings: tuple[DsrReading, ...]
    reason: str | None


@event("register.dsr_component_struck_out")
class DsrComponentStruckOut:
    cmu_id: str
    component_id: str
    reason: str


@event("register.credit_support_entered")
class CreditSupportEntered:
    support: CreditSupport
    what: Annotated[str, CHANGES]
    rule: str
    reason: str | None


@event("register.address_recorded")
class AddressRecorded:
    address: AddressForService


@event("register.document_served")
class DocumentServed:
    document: ServedDocument


@event("register.dispute_entered")
class DisputeEntered:
    dispute: Dispute


@event("register.prequalification_noted")
class PrequalificationNoted:
    prequalification_id: str
    dates: AuctionDates
    ended: bool


@event("register.auction_dates_recorded")
class AuctionDatesRecorded:
    dates: AuctionDates
    reason: str | None


@event("register.exclusion_recorded")
class ExclusionRecorded:
    exclusion: Exclusion
    reason: str | None


@event("register.components_recorded")
class ComponentsRecorded:
    cmu_id: str
    auction: AuctionKind
    delivery_year: str
    component_ids: tuple[str, ...]


@event("register.entrant_terms_recorded")
class EntrantTermsRecorded:
    delivery_year: str
    terms: Terms


@event("register.entrant_entered")
class EntrantEntered:
    entrant: EntrantApplication


@event("register.t1_volume_announced")
class T1VolumeAnnounced:
    delivery_year: str
    awarded_kw: Kilowatts
    contracted_kw: Kilowatts
    returned_kw: Kilowatts


AgreementEffect = (
    AgreementsCreated
    | AwardHeldUp
    | HeldAwardClosed
    | T1Concluded
    | T1VolumeAnnounced
    | AgreementAmended
    | UnitAmended
    | TransferRequested
    | RequestClosed
    | TransferEntered
)
ProviderEffect = ProviderRecorded | CreditSupportEntered | AddressRecorded | DocumentServed | DisputeEntered
EntryEffect = (
    PrequalificationNoted
    | AuctionDatesRecorded
    | ExclusionRecorded
    | ComponentsRecorded
    | EntrantTermsRecorded
    | EntrantEntered
)
SettlementEffect = (
    IndicesRecorded
    | WarningRecorded
    | WarningStruckOut
    | DemandControlRecorded
    | DemandControlStruckOut
    | StressPeriodRecorded
    | StressPeriodStruckOut
    | DsrMeteringRecorded
    | DsrComponentStruckOut
    | PeriodRun
    | StatementIssued
)
Effect = AgreementEffect | ProviderEffect | EntryEffect | SettlementEffect
