"""What can happen in the register. These are stored, so a change to the fields takes a new version.

An entry holds the whole record as it now stands, so nothing is overwritten and any date can be read back.
"""

from typing import Annotated

from pydantic import Field

from clearing.dates import Day
from clearing.exact import Pence, SignedPence
from clock.moments import Moment
from clock.stored_events import event
from clock.upcasts import as_it_was, sentences_kept
from settlement.quantities import Billionths
from settlement.register.entries import Agreement, Transfer, TransferTerms, Unit
from settlement.register.wording import CHANGES, REASONS
from settlement.settle import PeriodResult
from settlement.statements import Statement
from settlement.stress import StressPeriod


def _sentences_of_figures(path: str) -> list[str]:
    return [f"{path}.{key}" for key in ("name", "subject", "formula", "inputs.name")]


@event(
    "register.agreements_created",
    3,
    [
        sentences_kept(*_sentences_of_figures("agreements.termination.fee")),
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
    3,
    [
        sentences_kept("what", "reason", *_sentences_of_figures("agreement.termination.fee")),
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


@event("register.indices_recorded")
class IndicesRecorded:
    cpi: dict[str, Billionths]
    demand_gwh: dict[str, Billionths]
    reason: str | None


@event("register.warning_recorded")
class WarningRecorded:
    published_at: Moment
    circumstances: str | None


@event("register.warning_struck_out")
class WarningStruckOut:
    published_at: Moment
    reason: str


@event("register.stress_period_recorded")
class StressPeriodRecorded:
    """With all of its meter rows so far."""

    period: StressPeriod
    reason: str | None


@event("register.stress_period_struck_out")
class StressPeriodStruckOut:
    starts_at: Moment
    reason: str


@event("register.period_run", 2, [sentences_kept("reason")])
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


@event("register.statement_issued", 2, [sentences_kept(*_sentences_of_figures("statement.figures"))])
class StatementIssued:
    revision: int
    statement: Statement
    # The net amount, less that of the revision before.
    due_pence: Annotated[SignedPence, Field(alias="due_gbp")]


Effect = (
    AgreementsCreated
    | T1Concluded
    | AgreementAmended
    | UnitAmended
    | ProviderRecorded
    | TransferRequested
    | RequestClosed
    | TransferEntered
    | IndicesRecorded
    | WarningRecorded
    | WarningStruckOut
    | StressPeriodRecorded
    | StressPeriodStruckOut
    | PeriodRun
    | StatementIssued
)
