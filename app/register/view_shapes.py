"""The answers of the register's routes. The records within them are in `settlement.register`."""

from collections.abc import Sequence
from typing import NotRequired

from typing_extensions import TypedDict

from settlement.register.credit.views import CreditSupportView
from settlement.register.deadlines import Deadline
from settlement.register.desk_records import (
    MeteredComponent,
    OpenTransferRequest,
    SettlementRunSummary,
    StatementTotals,
)
from settlement.register.view_records import RegisterLine


class HeldUpAwards(TypedDict):
    auction_id: str
    # Where only this CMU's award is held up.
    cmu_id: NotRequired[str]
    code: str
    detail: str


class RegisterSummary(TypedDict):
    agreements: int
    auction_ids: list[str]
    delivery_years: list[str]
    providers: list[str]
    server_time: str
    # For the staff alone.
    held_up: NotRequired[list[HeldUpAwards]]


class RegisterLines(TypedDict):
    agreements: Sequence[RegisterLine]
    count: int


class RegisterDeadlines(TypedDict):
    deadlines: Sequence[Deadline]


class OpenTransferRequests(TypedDict):
    requests: Sequence[OpenTransferRequest]


class SettlementRuns(TypedDict):
    runs: Sequence[SettlementRunSummary]
    # Each is a decimal, by month.
    cpi: dict[str, str]
    demand_gwh: dict[str, str]
    weighting_factors: dict[str, str]


class CreditSupportList(TypedDict):
    credit_support: Sequence[CreditSupportView]


class DsrComponents(TypedDict):
    components: Sequence[MeteredComponent]


class IssuedStatements(TypedDict):
    statements: Sequence[StatementTotals]
