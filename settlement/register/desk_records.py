"""What the desk shows, with a record for each audience."""

from typing import Annotated

from pydantic import Field

from clearing.dates import Day
from clearing.documents import record
from clearing.exact import Pence, SignedPence
from clock.moments import Moment
from settlement.register.entries import TransferTerms
from settlement.rule_8_5_1_warning import Standing
from settlement.statements import Statement


@record
class StatementTotals:
    provider: str
    period: str
    payment_pence: Annotated[Pence, Field(alias="payment_gbp")]
    withheld_pence: Annotated[Pence, Field(alias="withheld_gbp")]
    penalty_pence: Annotated[Pence, Field(alias="penalty_gbp")]
    over_delivery_pence: Annotated[Pence, Field(alias="over_delivery_gbp")]
    net_pence: Annotated[SignedPence, Field(alias="net_gbp")]
    revision: int
    superseded: bool
    issued_at: Moment
    due_pence: Annotated[SignedPence, Field(alias="due_gbp")]


@record
class StatementRevision:
    revision: int
    statement: Statement
    # The net amount, less that of the revision before.
    due_pence: Annotated[SignedPence, Field(alias="due_gbp")]


@record
class OpenTransferRequest:
    # None for the other party, because the number tells how many requests its sender has made.
    request_id: str | None
    by: str
    terms: TransferTerms
    differs_in: tuple[str, ...]


@record
class PublicMarketWarning:
    published_at: Moment
    circumstances: str | None


@record
class PublicStressPeriod:
    date: Day
    period: int
    standing: Standing


@record
class OperatorStressPeriod(PublicStressPeriod):
    meter_rows: int


@record
class PublicStressEvents:
    warnings: tuple[PublicMarketWarning, ...]
    stress_periods: tuple[PublicStressPeriod, ...]


@record
class OperatorStressEvents(PublicStressEvents):
    stress_periods: tuple[OperatorStressPeriod, ...]


@record
class SettlementRunSummary:
    period: str
    revision: int
    reason: str | None
    weighting_month: str
    weighting_places: int
    stress_periods: tuple[PublicStressPeriod, ...]
    not_in_effect: tuple[str, ...]
    penalties_received_pence: Annotated[Pence | None, Field(alias="penalties_received_gbp")]
    at: Moment


StressEventsView = OperatorStressEvents | PublicStressEvents
