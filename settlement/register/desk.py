"""What a provider or the operator works from: statements, open requests, stress events and runs."""

from dataclasses import replace

from clearing.documents import Document, write
from clearing.exact import decimal_text
from clearing.refusal import Refusal, quoted
from settlement.periods import london_day, year_span
from settlement.register.events import StatementIssued
from settlement.register.runs import stress_in
from settlement.register.state import Register
from settlement.register.views import Reader


def statements(register: Register, reader: Reader) -> list[Document]:
    """The totals of every revision that has been issued to this reader, or to anyone for the operator."""
    return [
        {
            key: value
            for key, value in write(replace(issued.statement, figures=())).items()
            if key != "figures"
        }
        | {
            "revision": issued.revision,
            "superseded": issued.revision < register.runs[issued.statement.period].revision,
            "issued_at": entry.at.isoformat(),
            "due_gbp": decimal_text(issued.due_pence, 2),
        }
        for provider in sorted(filter(reader.sees, register.statements.entries))
        for entry in register.statements.entries[provider]
        if (issued := entry.value)
    ]


def statement(
    register: Register, reader: Reader, provider: str, period: str, revision: int | None = None
) -> StatementIssued:
    """With its figures. By default, the latest revision."""
    for entry in reversed(register.statements.entries.get(provider, ()) if reader.sees(provider) else ()):
        if entry.value.statement.period == period and revision in (None, entry.value.revision):
            return entry.value
    detail = f"There is no such statement for {quoted(provider)} in {quoted(period)}."
    raise Refusal("unknown_statement", detail, kind="not_found")


def requests(register: Register, reader: Reader) -> list[Document]:
    """Open requests to which the reader is a party. To agree to one, send its `terms` as your own request."""
    found = []
    for _, each in sorted(register.requests.items()):
        if reader.sees(each.terms.from_provider) or reader.sees(each.terms.to_provider):
            found.append(write(each) | ({} if reader.sees(each.by) else {"request_id": None}))
    return found


def stress_events(register: Register, reader: Reader, delivery_year: str) -> Document:
    """Warnings and stress periods are public (Rules 8.4.6 and 8.4.7). The count of meter rows is not."""
    span = year_span(delivery_year)
    return {
        "warnings": [
            write(each) for at, each in sorted(register.warnings.items()) if span.holds(london_day(at))
        ],
        "stress_periods": [
            write(result) | ({"meter_rows": len(period.units)} if reader.operator else {})
            for period, result in stress_in(register, span)
        ],
    }


def runs(register: Register) -> list[Document]:
    """For the operator: every run, in order of period and revision."""
    return [
        {key: value for key, value in write(entry.value).items() if key != "penalties"}
        | {"at": entry.at.isoformat()}
        for _, entries in sorted(register.runs.entries.items())
        for entry in entries
    ]
