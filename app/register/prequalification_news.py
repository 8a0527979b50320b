"""What a prequalification has to tell the register."""

from dataclasses import replace
from datetime import datetime

from bidding.prequalification.assessment import covered_kw
from bidding.prequalification.categories import CATEGORIES
from clock.prequalification.state import Case, Prequalification
from settlement.periods import london_day
from settlement.register.entry.prequalifications import (
    Cover,
    PrequalifiedCmu,
    RecordPrequalification,
    effects_of_cmu,
    record_prequalification,
)
from settlement.register.state import Register


def news_of(register: Register, state: Prequalification, now: datetime) -> RecordPrequalification | None:
    """None if the register has it all. Nothing of a CMU is told before results day, and nothing of a mock."""
    created, milestones = state.created, state.milestones
    if created.mock:
        return None
    is_cancelled = state.stage == "cancelled"
    is_released = state.stage not in ("scheduled", "applications", "assessment")
    # A cancellation may come before results day, so only notified decisions then count.
    cases = [case for case in state.in_order() if is_released and (case.decision or not is_cancelled)]
    has_terms = created.auction == "T-1" and register.entrant_terms.get(state.delivery_year) is None
    command = RecordPrequalification(
        created.id,
        created.auction,
        state.delivery_year,
        opens_on=london_day(milestones.applications_open_at),
        results_on=london_day(milestones.results_at),
        auction_on=london_day(milestones.auction_at),
        cancelled=is_cancelled,
        ended=is_cancelled or state.is_final,
        terms=created.terms if has_terms and is_released and not is_cancelled else None,
        cmus=(),
    )
    cmus = (_cmu(state, case) for case in cases)
    command = replace(
        command, cmus=tuple(each for each in cmus if any(effects_of_cmu(register, command, each)))
    )
    return command if record_prequalification(register, command, now) else None


def _cmu(state: Prequalification, case: Case) -> PrequalifiedCmu:
    application, found = case.application, case.decision
    outlook = case.opt_out.outlook if case.opt_out else None
    cover = None
    if application and found and (kind := CATEGORIES[application.category].cover):
        # Until the end, a dispute may bring it back in.
        has_ended = state.is_final or state.stage == "cancelled"
        cover = Cover(
            "bid_bond" if kind == "bid bond" else "performance_collateral",
            found.credit_cover_pence if case.has_passed else 0,
            covered_kw(state.created.terms, state.created.auction, application, found.capacity_kw),
            case.cover_due_at and london_day(case.cover_due_at),
            has_ended and (state.stage == "cancelled" or state.cmu_of(case) is None),
        )
    component_ids = tuple(each.id for each in application.components if each.id) if application else ()
    opted_out = None if outlook == "operational" else outlook
    return PrequalifiedCmu(
        case.cmu_id, case.company, opted_out, component_ids if case.has_passed else (), cover
    )
