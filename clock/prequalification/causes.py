"""The command behind each event of prequalification."""

from dataclasses import fields
from typing import Any

from bidding.prequalification.application import own_fields
from clock.events import Resume, Tick
from clock.prequalification import actions, applications, decisions, documents, events, lodgings
from clock.prequalification.drafts import Draft, SaveDrafts
from clock.prequalification.entries import ConfirmEntries, EntryForm
from clock.prequalification.file import PrequalificationFile

# Each of these events holds every field of its command, under the same name.
_ALIKE: dict[type, Any] = {
    events.ApplicationWithdrawn: applications.WithdrawApplication,
    events.OptedOut: applications.NotifyOptOut,
    events.DocumentAttached: documents.AttachDocument,
    events.DocumentRemoved: documents.RemoveDocument,
    events.Lodged: lodgings.Lodge,
    events.StruckOut: actions.StrikeOut,
    events.ResultsReleased: decisions.ReleaseResults,
    events.CoverRecorded: lodgings.RecordCover,
    events.CertificateDecided: lodgings.DecideCertificate,
    events.Upheld: decisions.Uphold,
    events.Extended: actions.Extend,
    events.ApplicantExtended: actions.Extend,
    events.Resumed: Resume,
}


def _shared(shape: Any, source: object) -> dict[str, Any]:
    return {each.name: getattr(source, each.name) for each in fields(shape) if hasattr(source, each.name)}


def file_of(created: events.Created) -> PrequalificationFile:
    return PrequalificationFile("prequalification", **_shared(PrequalificationFile, created))


def cause_of(event: object) -> object | None:
    """None for what can only follow another event, and for the events that all types of log share."""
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
            return decisions.Determine(
                event.reason, tuple(each.cmu_id for each in event.decisions), event.override
            )
        case events.Redetermined():
            return decisions.Redetermine(event.reason, event.decision.cmu_id, event.override)
        case events.EntriesConfirmed():
            entries = (EntryForm(**_shared(EntryForm, each.entry)) for each in event.entries)
            return ConfirmEntries(event.company, tuple(entries))
    shape = _ALIKE.get(type(event))
    return shape(**_shared(shape, event)) if shape else None
