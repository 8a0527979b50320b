"""What a provider or the operator works from: statements, open requests, stress events and runs."""

from datetime import date, datetime

from clearing.documents import view_of
from clearing.refusal import Refusal, quoted
from settlement.periods import london_day, year_span
from settlement.register.amending import not_yours
from settlement.register.desk_records import (
    MeteredComponent,
    OpenTransferRequest,
    OperatorStressEvents,
    OperatorStressPeriod,
    PublicDemandControl,
    PublicMarketWarning,
    PublicStressEvents,
    PublicStressPeriod,
    SettlementRunSummary,
    StatementRevision,
    StatementTotals,
    StressEventsView,
)
from settlement.register.dsr import baseline_of
from settlement.register.holdings import provider_on
from settlement.register.runs import stress_in
from settlement.register.simulations import simulations_due
from settlement.register.state import Register
from settlement.register.views import Reader
from settlement.schedule_3_baseline import Baseline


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


def stress_events(register: Register, reader: Reader, delivery_year: str, now: datetime) -> StressEventsView:
    """Warnings and stress periods are public (Rules 8.4.6 and 8.4.7). The count of meter rows is not."""
    span = year_span(delivery_year)
    warnings = tuple(
        view_of(PublicMarketWarning, each)
        for at, each in sorted(register.warnings.items())
        if span.holds(london_day(at))
    )
    controls = tuple(
        view_of(PublicDemandControl, each)
        for _, each in sorted(register.demand_controls.items())
        if span.holds(london_day(each.started_at))
    )
    periods = [
        (each, view_of(PublicStressPeriod, result, simulated=bool(each.simulated)))
        for each, result in stress_in(register, span)
    ]
    if not reader.operator:
        return PublicStressEvents(warnings, tuple(public for _, public in periods), controls)
    metered = (
        view_of(
            OperatorStressPeriod,
            public,
            meter_rows=len(each.units),
            has_load_reduction=each.load_reduction_wh is not None,
            has_market_totals=each.market_obligation_kw is not None,
        )
        for each, public in periods
    )
    return OperatorStressEvents(
        warnings, tuple(metered), controls, simulations_due(register, delivery_year, now)
    )


def dsr_components(register: Register, reader: Reader, now: datetime) -> list[MeteredComponent]:
    return [
        MeteredComponent(cmu_id, component_id, len(readings), min(readings)[0], max(readings)[0])
        for cmu_id, components in sorted(register.dsr_metering.items())
        if _holds(register, reader, cmu_id, london_day(now))
        for component_id, readings in sorted(components.items())
    ]


def baseline(
    register: Register, reader: Reader, cmu_id: str, day: date, period: int, now: datetime
) -> Baseline:
    """For the staff, and for the company that holds the CMU both now and on that day."""
    if not all(_holds(register, reader, cmu_id, each) for each in (day, london_day(now))):
        raise not_yours(quoted(cmu_id))
    return baseline_of(register, cmu_id, day, period)


def _holds(register: Register, reader: Reader, cmu_id: str, day: date) -> bool:
    provider = provider_on(register, cmu_id, day)
    return reader.operator or (provider is not None and reader.sees(provider))


def runs(register: Register) -> list[SettlementRunSummary]:
    """For the operator: every run, in order of period and revision."""
    return [
        view_of(
            SettlementRunSummary,
            entry.value,
            published_factors=bool(entry.value.published_factors),
            at=entry.at,
        )
        for _, entries in sorted(register.runs.entries.items())
        for entry in entries
    ]
