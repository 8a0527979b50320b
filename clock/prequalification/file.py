"""A prequalification's file, and the log that it begins."""

from dataclasses import field
from datetime import datetime
from typing import Literal

from pydantic import StrictBool

from bidding.prequalification.terms import Auction, GivenTerms, default_terms
from clearing.capacity.agreement_terms import DeliveryYear
from clearing.documents import Identifier, Name, Note, record
from clearing.refusal import Refusal
from clock.moments import london_text
from clock.prequalification.events import Created
from clock.prequalification.timetable import Timetable, plan
from clock.rules import Rules


@record
class PrequalificationFile:
    type: Literal["prequalification"]
    id: Identifier
    auction: Auction
    name: Name | None = None
    note: Note | None = None
    mock: StrictBool = False
    existing_must_confirm: StrictBool = False
    terms: GivenTerms = field(default_factory=default_terms)
    timetable: Timetable = field(default_factory=Timetable)
    # By default it follows from the kind of auction and its day.
    delivery_year: DeliveryYear | None = None


def creation(file: PrequalificationFile, drawn_seed: str, now: datetime, rules: Rules) -> Created:
    """Nothing is drawn by lot here. The seed is kept because every log commits to one."""
    if file.timetable.working_day_s and not file.mock:
        detail = 'Only a mock has shortened days. Remove working_day_s, or add "mock": true.'
        raise Refusal("invalid_value", detail, "Rule 1.3.1")
    milestones = plan(rules.calendar, file.timetable, file.terms.certificate_days_before_auction, now)
    if (closes_at := milestones.applications_close_at) <= now:
        raise Refusal("start_in_past", f"Applications closed at {london_text(closes_at)}. Give later dates.")
    return Created(
        id=file.id,
        name=file.name or file.id,
        note=file.note,
        mock=file.mock,
        auction=file.auction,
        existing_must_confirm=file.existing_must_confirm,
        terms=file.terms,
        timetable=file.timetable,
        milestones=milestones,
        lottery_seed=drawn_seed,
        rules=rules,
        delivery_year=file.delivery_year,
    )
