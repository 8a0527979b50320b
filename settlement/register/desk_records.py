"""What the desk shows, with a record for each audience."""

from typing import Annotated

from pydantic import Field

from clearing.dates import Day
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, SignedPence
from clock.moments import Moment
from settlement.register.entries import TransferTerms
from settlement.register.simulations import SimulationsDue
from settlement.rule_8_5_1_warning import Standing
from settlement.settle import PeriodResult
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
    simulated: bool


@record
class OperatorStressPeriod(PublicStressPeriod):
    meter_rows: int
    has_load_reduction: bool
    # Otherwise the register's own sums stand for the market's (Rule 8.5.3).
    has_market_totals: bool


@record
class PublicDemandControl:
    started_at: Moment
    ended_at: Moment
    cause: str
    volume_kw: Kilowatts
    # Whether Rule 8.4.2 lets it make a stress event.
    counts: bool


@record
class PublicStressEvents:
    warnings: tuple[PublicMarketWarning, ...]
    stress_periods: tuple[PublicStressPeriod, ...]
    demand_controls: tuple[PublicDemandControl, ...]


@record
class OperatorStressEvents(PublicStressEvents):
    stress_periods: tuple[OperatorStressPeriod, ...]
    simulations_due: tuple[SimulationsDue, ...]


@record
class SettlementRunSummary:
    period: str
    revision: int
    reason: str | None
    weighting_month: str
    weighting_places: int
    published_factors: bool
    stress_periods: tuple[PeriodResult, ...]
    not_in_effect: tuple[str, ...]
    penalties_received_pence: Annotated[Pence | None, Field(alias="penalties_received_gbp")]
    at: Moment


@record
class MeteredComponent:
    cmu_id: str
    component_id: str
    readings: int
    first_day: Day
    last_day: Day


StressEventsView = OperatorStressEvents | PublicStressEvents
