"""The command behind each event of prequalification."""

from dataclasses import fields
from typing import Any, assert_never

from bidding.prequalification.application import own_fields
from clock.events import Resume, Tick
from clock.prequalification import actions, applications, decisions, documents, events, lodgings
from clock.prequalification.decide import Command
from clock.prequalification.drafts import Draft, SaveDrafts
from clock.prequalification.entries import ConfirmEntries, EntryForm
from clock.prequalification.file import PrequalificationFile


def _shared(shape: Any, source: object) -> dict[str, Any]:
    return {each.name: getattr(source, each.name) for each in fields(shape) if hasattr(source, each.name)}


def file_of(created: events.Created) -> PrequalificationFile:
    return PrequalificationFile("prequalification", **_shared(PrequalificationFile, created))


def cause_of(event: events.OwnEvent) -> Command | None:
    """None for what can only follow another event."""
    match event:
        case events.WindowOpened() | events.WindowClosed() | events.CoverLapsed():
            return Tick()
        case events.DraftsSaved():
            return SaveDrafts(event.company, tuple(Draft(each.id, each.text) for each in event.drafts))
        case events.ApplicationsSubmitted():
            forms = (
                applications.ApplicationForm(**own_fields(each.application), draft_id=each.draft_id)
                for each in event.applications
            )
            return applications.SubmitApplications(event.company, tuple(forms), event.reason)
        case events.Determined():
            cmu_ids = tuple(each.cmu_id for each in event.decisions)
            return decisions.LookedUp(
                decisions.Determine(event.reason, cmu_ids, event.override), event.barred
            )
        case events.Redetermined():
            again = decisions.Redetermine(event.reason, event.decision.cmu_id, event.override)
            return decisions.LookedUp(again, event.barred)
        case events.EntriesConfirmed():
            entries = (EntryForm(**_shared(EntryForm, each.entry)) for each in event.entries)
            return ConfirmEntries(event.company, tuple(entries))
        case events.ApplicationWithdrawn():
            return applications.WithdrawApplication(event.company, event.cmu_id)
        case events.OptedOut():
            return applications.NotifyOptOut(event.company, event.notice)
        case events.DocumentAttached():
            return documents.AttachDocument(event.company, event.cmu_ids, event.document)
        case events.DocumentRemoved():
            return documents.RemoveDocument(event.company, event.cmu_id, event.sha256)
        case events.Lodged():
            return lodgings.Lodge(event.company, event.cmu_id, event.matter, event.grounds)
        case events.StruckOut():
            return actions.StrikeOut(event.reason, event.cmu_id)
        case events.ResultsReleased():
            return decisions.ReleaseResults(event.reason)
        case events.CoverRecorded():
            return lodgings.RecordCover(event.reason, event.cmu_id, event.amount_pence)
        case events.CertificateDecided():
            return lodgings.DecideCertificate(event.reason, event.cmu_id, event.accepted)
        case events.Upheld():
            return decisions.Uphold(event.reason, event.cmu_id)
        case events.Extended():
            return actions.Extend(event.reason, event.working_days)
        case events.ApplicantExtended():
            return actions.Extend(event.reason, event.working_days, event.cmu_id)
        case events.Resumed():
            return Resume(event.reason)
        case events.DecisionsNotified():
            return None
    assert_never(event)
