"""Making, revising and withdrawing applications, and varying their dates (Rules 4, 13.1 and 20)."""

import re
from collections.abc import Container, Iterator
from dataclasses import field
from datetime import datetime
from typing import Annotated

from pydantic import Field

from bidding.capacity.book import Revision
from bidding.cfd.application_checks import application_faults
from bidding.cfd.auction_file import MOST_APPLICATIONS
from bidding.cfd.rule_20_delays import variation_refusals
from bidding.cfd.rule_22_particulars import Particulars
from clearing.cfd.application import Application, Phase
from clearing.documents import IF_GIVEN, Name, Note, record
from clearing.refusal import Fault, Refusal, refuse_all, stop_if_many
from clock.cfd import events
from clock.cfd.state import Case, CfdRound
from clock.cfd.windows import check_open

OUT_OF_THE_ROUND: tuple[events.ApplicationStanding, ...] = ("withdrawn", "appeal_dismissed")


@record
class ApplicationForm:
    """Without an `id` it is a new application. With one, it replaces that application."""

    technology: Name
    phases: tuple[Phase, ...]
    id: Name | None = None
    name: Name | None = None
    note: Note | None = None
    particulars: Particulars = field(default_factory=Particulars)
    if_revision: Revision | None = None
    labels: Annotated[tuple[Name, ...], IF_GIVEN] = ()


@record
class SubmitApplications:
    company: str
    forms: tuple[ApplicationForm, ...]
    # Drawn at random, because a running number or the refusal of a chosen ID would tell of rivals. A retry
    # draws others, so they are no part of its digest.
    new_ids: Annotated[list[str], Field(exclude=True)]


@record
class WithdrawApplication:
    company: str
    application_id: str


@record
class VaryDates:
    company: str
    application_id: str
    phases: tuple[Phase, ...]


def _new_id(state: CfdRound, drawn: Iterator[str], in_this_request: Container[str]) -> str:
    for each in drawn:
        if (
            re.fullmatch(r"APP-[0-9A-F]{10}", each)
            and each not in state.cases
            and each not in in_this_request
        ):
            return each
    raise Refusal("store_unavailable", "No free ID was drawn for it. Submit it again.", kind="unavailable")


def _still_in(state: CfdRound, company: str, application_id: str) -> Case:
    case = state.case_of(company, application_id)
    if case.standing in OUT_OF_THE_ROUND:
        detail = f"{application_id} has left the round, and cannot be changed."
        raise Refusal("application_ended", detail, "Rule 13.1", kind="conflict")
    return case


def submit(
    state: CfdRound, command: SubmitApplications, received_at: datetime
) -> events.ApplicationsSubmitted:
    check_open(state, "applications", received_at)
    applied: dict[str, events.Applied] = {}
    faults: list[Fault] = []
    unused, notice = iter(command.new_ids), state.notice
    for index, form in enumerate(command.forms):
        revision = _still_in(state, command.company, form.id).revision if form.id else 0
        if form.id in applied:
            raise Refusal("duplicate_id", f"{form.id} is in this request twice. Give it once.")
        if form.if_revision not in (None, revision):
            detail = f"{form.id} has changed since you read it. Check it, then submit again."
            raise Refusal("stale_edit", detail, kind="conflict")
        called = form.id or form.name or f"Application {index + 1}"
        as_given = Application(called, command.company, form.technology, form.phases, labels=form.labels)
        faults += application_faults(notice, as_given, f"applications[{index}].")
        stop_if_many(faults)
        key = form.id or _new_id(state, unused, applied)
        applied[key] = events.Applied(
            key,
            form.name,
            form.technology,
            form.phases,
            form.note,
            form.particulars,
            revision + 1,
            form.labels,
        )
    if faults:
        raise refuse_all(faults)
    # Last, or requests that are bound to fail could measure how many applications there are.
    if state.size + sum(form.id is None for form in command.forms) > MOST_APPLICATIONS:
        detail = f"A round holds at most {MOST_APPLICATIONS:,} applications."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    return events.ApplicationsSubmitted(command.company, tuple(applied.values()))


def withdraw(
    state: CfdRound, command: WithdrawApplication, received_at: datetime
) -> events.ApplicationWithdrawn:
    _still_in(state, command.company, command.application_id)
    if state.stage not in ("applications", "bidding"):
        detail = "An application can be withdrawn until applications close, and while sealed bids are taken."
        raise Refusal("window_closed", detail, "Rule 13.1", kind="conflict")
    check_open(state, "bidding" if state.stage == "bidding" else "applications", received_at)
    return events.ApplicationWithdrawn(command.company, command.application_id)


def vary_dates(state: CfdRound, command: VaryDates, received_at: datetime) -> events.DatesVaried:
    check_open(state, "variation", received_at)
    application = _still_in(state, command.company, command.application_id).application
    framework, revision = state.terms.framework, state.rules.revision
    if refusals := variation_refusals(framework, application, command.phases, revision):
        raise refusals[0]
    return events.DatesVaried(command.company, command.application_id, command.phases)
