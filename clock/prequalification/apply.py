"""What each event does to the state."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, assert_never

from rpds import HashTrieMap

from clock.events import Cancelled, Finalised, OutageNoted, Suspended
from clock.prequalification import events
from clock.prequalification.state import OWN_DEADLINES, Case, Prequalification, Stage

_AFTER: dict[events.Window, Stage] = {
    "applications": "assessment",
    "confirmation": "certificates",
    "certificates": "complete",
}
_AfterResults = events.Lodged | events.CoverRecorded | events.CertificateDecided | events.Upheld
_CaseEvent = (
    events.ApplicationsSubmitted
    | events.OptedOut
    | events.ApplicationWithdrawn
    | events.StruckOut
    | events.DocumentAttached
    | events.DocumentRemoved
    | events.DecisionsNotified
    | events.CoverLapsed
    | events.EntriesConfirmed
    | events.Redetermined
    | events.ApplicantExtended
    | _AfterResults
)


def apply(state: Prequalification, event: events.Event) -> Prequalification:
    match event:
        case events.WindowOpened(window="confirmation"):
            notified = tuple(case for case in state.in_order() if case.has_passed)
            return replace(state, stage=event.window, notified=notified)
        case events.WindowOpened():
            return replace(state, stage=event.window)
        case events.WindowClosed():
            return replace(state, stage=_AFTER[event.window])
        case events.DraftsSaved():
            return _with_drafts(state, event.company, event.drafts)
        case events.ApplicationsSubmitted():
            used = [events.SavedDraft(each.draft_id, None, 0) for each in event.applications if each.draft_id]
            state = _with_drafts(state, event.company, used)
        case events.Determined():
            decided = {each.cmu_id.casefold(): each for each in event.decisions}
            return replace(state, unreleased=state.unreleased.update(decided))
        case events.StruckOut():
            state = replace(state, unreleased=state.unreleased.discard(event.cmu_id.casefold()))
        case events.ResultsReleased():
            return replace(state, stage="released", unreleased=HashTrieMap())
        case events.Extended():
            return replace(state, milestones=event.milestones)
        case OutageNoted():
            return state
        case Suspended():
            return replace(state, suspension=event)
        case events.Resumed():
            state = replace(state, milestones=event.milestones, suspension=None)
            return _with_cases(state, [_moved(case, event.deadlines) for case in state.in_order()])
        case Finalised():
            return replace(state, stage="final", result=state.entrants())
        case Cancelled():
            return replace(state, stage="cancelled", suspension=None)
    return _with_cases(state, _changed_cases(state, event))


def _with_drafts(
    state: Prequalification, company: str, drafts: Iterable[events.SavedDraft]
) -> Prequalification:
    own = state.drafts.get(company) or HashTrieMap()
    for each in drafts:
        own = own.discard(each.id) if each.text is None else own.insert(each.id, each)
    return replace(state, drafts=state.drafts.insert(company, own))


def _with_cases(state: Prequalification, changed: Iterable[Case]) -> Prequalification:
    cases, holders, lapses = state.cases, state.holders, state.lapses
    for case in changed:
        key, own = case.cmu_id.casefold(), cases.get(case.company) or HashTrieMap()
        before = own.get(key)
        for at, step in ((before.lapses_at if before else None, -1), (case.lapses_at, 1)):
            if at:
                count = (lapses.get(at) or 0) + step
                lapses = lapses.insert(at, count) if count else lapses.discard(at)
        cases = cases.insert(case.company, own.insert(key, case))
        holders = holders.insert(key, case.company) if case.is_live else holders.discard(key)
    return replace(state, cases=cases, holders=holders, lapses=lapses)


def _moved(case: Case, deadlines: Iterable[events.Moved]) -> Case:
    moves = {each.was_at: each.due_at for each in deadlines}
    changes: dict[str, Any] = {key: moves[at] for key in OWN_DEADLINES if (at := getattr(case, key)) in moves}
    return replace(case, **changes) if changes else case


def _answered(case: Case, *matters: events.Matter, **changes: Any) -> Case:
    return replace(
        case, waiting={key: at for key, at in case.waiting.items() if key not in matters}, **changes
    )


def _afresh(state: Prequalification, company: str, cmu_id: str, **given: Any) -> Case:
    """Documents outlast a revision, and not a withdrawal. Revisions go on rising, to show a stale edit."""
    before = state.find(company, cmu_id)
    documents = before.documents if before and before.is_live else ()
    return Case(company, cmu_id, documents=documents, revision=before.revision + 1 if before else 1, **given)


def _changed_cases(state: Prequalification, event: _CaseEvent) -> Iterator[Case]:
    def own(cmu_id: str) -> Case:
        return state.case_of(event.company, cmu_id)

    match event:
        case events.ApplicationsSubmitted(company=company):
            for each in (applied.application for applied in event.applications):
                yield _afresh(state, company, each.cmu_id, standing="applied", application=each)
        case events.OptedOut(notice=notice):
            yield _afresh(state, event.company, notice.cmu_id, standing="opted_out", opt_out=notice)
        case events.ApplicationWithdrawn() | events.StruckOut():
            case, struck = own(event.cmu_id), isinstance(event, events.StruckOut)
            yield replace(case, standing="struck_out" if struck else "withdrawn", revision=case.revision + 1)
        case events.DocumentAttached(document=new):
            for case in map(own, event.cmu_ids):
                others = (
                    each for each in case.documents if (each.sha256, each.kind) != (new.sha256, new.kind)
                )
                yield replace(case, documents=(*others, new))
        case events.DocumentRemoved():
            case = own(event.cmu_id)
            yield replace(
                case, documents=tuple(each for each in case.documents if each.sha256 != event.sha256)
            )
        case events.DecisionsNotified():
            for found in event.decisions:
                yield replace(
                    own(found.cmu_id),
                    standing=found.decision,
                    decision=found,
                    cover_due_at=event.cover_due_at if found.decision == "conditional" else None,
                    dispute_due_at=event.dispute_due_at,
                )
        case events.CoverLapsed():
            for case in map(own, event.cmu_ids):
                yield replace(case, standing="lapsed", cover_due_at=None, dispute_due_at=event.dispute_due_at)
        case events.EntriesConfirmed():
            for confirmed in event.entries:
                entry = confirmed.entry
                yield replace(own(entry.cmu_id), entry=entry, entry_revision=confirmed.revision)
        case events.Redetermined():
            yield _redetermined(own(event.decision.cmu_id), event)
        case events.Lodged() | events.CoverRecorded() | events.CertificateDecided() | events.Upheld():
            yield _after_results(own(event.cmu_id), event)
        case events.ApplicantExtended():
            yield _moved(own(event.cmu_id), event.deadlines)
        case _:
            assert_never(event)


def _after_results(case: Case, event: _AfterResults) -> Case:
    match event:
        case events.Lodged():
            case = replace(case, waiting={**case.waiting, event.matter: event.answer_due_at})
            disputed = event.matter == "reconsideration"
            return replace(case, grounds=event.grounds, dispute_due_at=None) if disputed else case
        case events.CoverRecorded():
            case = _answered(case, "credit_cover", cover_held_pence=event.amount_pence)
            return replace(case, standing="prequalified", cover_due_at=None) if event.sufficient else case
        case events.CertificateDecided():
            return _answered(case, "price_maker", certified=event.accepted)
        case events.Upheld():
            return _answered(case, "reconsideration", reconsidered=True)
    assert_never(event)


def _redetermined(case: Case, event: events.Redetermined) -> Case:
    found = event.decision
    covered = found.decision == "conditional" and event.cover_due_at is None
    moot: list[events.Matter] = [] if event.cover_due_at else ["credit_cover"]
    if found.decision == "rejected":
        moot.append("price_maker")
    return _answered(
        case,
        "reconsideration",
        *moot,
        standing="prequalified" if covered else found.decision,
        decision=found,
        reconsidered=True,
        dispute_due_at=None,
        cover_due_at=event.cover_due_at,
        entry=event.entry,
        entry_revision=case.entry_revision + (event.entry != case.entry),
        entry_due_at=event.entry_due_at,
    )
