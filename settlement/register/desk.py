"""What a provider or the operator works from: statements, open requests, stress events and runs."""

from clearing.documents import view_of
from clearing.refusal import Refusal, quoted
from settlement.periods import london_day, year_span
from settlement.register.desk_records import (
    OpenTransferRequest,
    OperatorStressEvents,
    OperatorStressPeriod,
    PublicMarketWarning,
    PublicStressEvents,
    PublicStressPeriod,
    SettlementRunSummary,
    StatementRevision,
    StatementTotals,
    StressEventsView,
)
from settlement.register.runs import stress_in
from settlement.register.state import Register
from settlement.register.views import Reader


def statements(register: Register, reader: Reader) -> list[StatementTotals]:
    """The totals of every revision that has been issued to this reader, or to anyone for the operator."""
    return [
        view_of(
            StatementTotals,
            issued.statement,
            revision=issued.revision,
            superseded=issued.revision < register.runs[issued.statement.period].revision,
            issued_at=entry.at,
            due_pence=issued.due_pence,
        )
        for provider in sorted(filter(reader.sees, register.statements.entries))
        for entry in register.statements.entries[provider]
        if (issued := entry.value)
    ]


def statement(
    register: Register, reader: Reader, provider: str, period: str, revision: int | None = None
) -> StatementRevision:
    """With its figures. By default, the latest revision."""
    for entry in reversed(register.statements.entries.get(provider, ()) if reader.sees(provider) else ()):
        if entry.value.statement.period == period and revision in (None, entry.value.revision):
            return view_of(StatementRevision, entry.value)
    detail = f"There is no such statement for {quoted(provider)} in {quoted(period)}."
    raise Refusal("unknown_statement", detail, kind="not_found")


def requests(register: Register, reader: Reader) -> list[OpenTransferRequest]:
    """Open requests to which the reader is a party. To agree to one, send its `terms` as your own request."""
    return [
        view_of(OpenTransferRequest, each, request_id=each.request_id if reader.sees(each.by) else None)
        for _, each in sorted(register.requests.items())
        if reader.sees(each.terms.from_provider) or reader.sees(each.terms.to_provider)
    ]


def stress_events(register: Register, reader: Reader, delivery_year: str) -> StressEventsView:
    """Warnings and stress periods are public (Rules 8.4.6 and 8.4.7). The count of meter rows is not."""
    span = year_span(delivery_year)
    warnings = tuple(
        view_of(PublicMarketWarning, each)
        for at, each in sorted(register.warnings.items())
        if span.holds(london_day(at))
    )
    periods = stress_in(register, span)
    if reader.operator:
        metered = (
            view_of(OperatorStressPeriod, result, meter_rows=len(each.units)) for each, result in periods
        )
        return OperatorStressEvents(warnings, tuple(metered))
    return PublicStressEvents(warnings, tuple(view_of(PublicStressPeriod, result) for _, result in periods))


def runs(register: Register) -> list[SettlementRunSummary]:
    """For the operator: every run, in order of period and revision."""
    return [
        view_of(
            SettlementRunSummary,
            entry.value,
            stress_periods=tuple(view_of(PublicStressPeriod, each) for each in entry.value.stress_periods),
            at=entry.at,
        )
        for _, entries in sorted(register.runs.entries.items())
        for entry in entries
    ]
