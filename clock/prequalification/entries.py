"""Confirmation of entry (Guidelines Tables 1 and 5), and the auction that the confirmed CMUs make."""

from dataclasses import replace
from datetime import datetime

from bidding.capacity.book import Revision
from bidding.prequalification.entry import RULE, EntryChoice, checked_entry
from clearing.documents import Document, record, write
from clearing.refusal import Refusal
from clock.capacity.auction_file import CapacityFile, read_capacity_file
from clock.prequalification import events
from clock.prequalification.applications import all_or_none, check_fresh
from clock.prequalification.state import Prequalification
from clock.prequalification.windows import check_in_time, check_running, not_yet

_WHAT = "confirming entry"


@record
class EntryForm(EntryChoice):
    if_revision: Revision | None = None


@record
class ConfirmEntries:
    """Each replaces any earlier choice for its CMU."""

    company: str
    entries: tuple[EntryForm, ...]


def confirm(state: Prequalification, command: ConfirmEntries, at: datetime) -> events.EntriesConfirmed:
    def accept(form: EntryForm) -> events.Confirmed:
        case, closes_at = state.case_of(command.company, form.cmu_id), state.milestones.confirmation_closes_at
        check_in_time(_WHAT, max(closes_at, case.entry_due_at or closes_at), at, RULE)
        if case.decision is None or not case.has_passed:
            raise Refusal("not_prequalified", "This CMU has not prequalified.", "Rule 5.5.1", kind="conflict")
        if not form.enters and state.enters_unasked(case.decision):
            detail = "An existing CMU that has prequalified is in the auction. It leaves by an exit bid."
            raise Refusal("cannot_decline", detail, RULE, kind="conflict")
        check_fresh(form.if_revision, case.entry_revision)
        entry = EntryChoice(case.cmu_id, form.enters, form.years, form.dsr_kw, form.refurbishment)
        return events.Confirmed(checked_entry(case.decision, entry), case.entry_revision + 1)

    check_running(state)
    if state.stage not in ("confirmation", "certificates", "complete"):
        raise not_yet(_WHAT, state.milestones.confirmation_opens_at, RULE)
    return events.EntriesConfirmed(command.company, all_or_none(command.entries, "entries", accept))


def auction_file(state: Prequalification, given: Document) -> CapacityFile:
    """`given` is an auction file less its units. A mock auction may be made before the entrants are final."""
    mock = given.get("mock", state.created.mock)
    if "units" in given:
        raise Refusal("unknown_key", "The units come from prequalification. Remove the key 'units'.")
    if state.created.mock and mock is not True:
        raise Refusal("invalid_value", "A mock prequalification can only make a mock auction.")
    if not state.is_final and not (mock is True and state.stage in ("certificates", "complete")):
        detail = (
            "Finalise prequalification first. A mock auction can be made once confirmation of entry closes."
        )
        raise Refusal("entrants_not_final", detail, RULE, kind="conflict")
    if not (units := state.result or state.entrants()):
        raise Refusal("no_entrants", "No CMU has prequalified and entered.", RULE, kind="conflict")
    start = state.milestones.auction_at if state.is_final else state.milestones.mock_auction_at
    timetable = given.get("timetable") or {}
    file = read_capacity_file(
        {"type": "capacity", "mock": mock, **given, "units": [write(cmu) for cmu in units]}
        | {
            "timetable": {"start": start.isoformat()} | timetable
            if isinstance(timetable, dict)
            else timetable
        }
    )
    if file.mock and not state.created.mock:  # Its entrants are real, so it must not publish them.
        file = replace(file, mock_of=state.created.id)
    terms, kind = file.parameters.agreements, state.created.auction
    if terms and terms.auction != kind and not file.mock:
        detail = (
            f"These CMUs prequalified for a {kind} auction, and the parameters are for a {terms.auction}."
        )
        raise Refusal("wrong_auction", detail, "Rule 3.3.1")
    year = state.created.delivery_year
    if terms and year not in (None, terms.delivery_year) and not file.mock:
        detail = f"These CMUs prequalified for {year}, and the parameters are for {terms.delivery_year}."
        raise Refusal("wrong_auction", detail, "Rule 3.3.1")
    return file
