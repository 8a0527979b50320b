"""Entrants and exclusions as their provider and the staff see them, and what is due for them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import field
from datetime import date, datetime

from bidding.prequalification.assessment import Assessment
from clearing.dates import Day
from clearing.documents import record, view_of
from clearing.refusal import Refusal
from settlement.register.due import Due, Owed
from settlement.register.entry.entrants import assessed, closed_spans
from settlement.register.entry.exclusions import exclusions
from settlement.register.entry.records import EntrantApplication, Exclusion
from settlement.register.state import Register
from settlement.register.views import Reader


@record
class EntrantView(EntrantApplication):
    # For the staff, while it waits: what the rules make of it, if the year's terms are known.
    assessment: Assessment | None = field(kw_only=True)


@record
class ClosedToEntrants:
    auction: str
    first_day: Day
    # None until that auction's results day is known.
    last_day: Day | None


@record
class EntryView:
    entrants: tuple[EntrantView, ...]
    closed: tuple[ClosedToEntrants, ...]
    exclusions: tuple[Exclusion, ...]


def entry_view(register: Register, reader: Reader, now: datetime) -> EntryView:
    def assessment(entrant: EntrantApplication) -> Assessment | None:
        terms = register.entrant_terms.get(entrant.delivery_year)
        with suppress(Refusal):  # The terms may lack its class, and deciding it says so.
            return (
                assessed(register, entrant, terms, now)
                if terms and reader.operator and not entrant.decision
                else None
            )
        return None

    entrants = (each for each in register.entrants if reader.sees(each.provider))
    return EntryView(
        tuple(view_of(EntrantView, each, assessment=assessment(each)) for each in entrants),
        tuple(
            ClosedToEntrants(name, span.first, None if span.last == date.max else span.last)
            for name, span in closed_spans(register)
        ),
        tuple(each for each in exclusions(register) if reader.sees(each.provider or "")),
    )


def entrant_deadlines(register: Register, now: datetime) -> Iterator[Owed]:
    for each in register.entrants:
        if each.decision is None:
            what = f"Decide the entrant's application {each.id}"
            due = Due("entrant_decision", what, "Rule 4.8.1", each.decide_by, None, "operator")
            yield Owed(due, each.provider, each.application.cmu_id, reference=each.id)
