"""The command behind each event of a CfD round."""

from dataclasses import fields
from typing import assert_never

from clock.cfd import actions, applications, events
from clock.cfd.auction_file import RoundFile
from clock.cfd.bids import BidSet, PlaceSealedBids
from clock.cfd.decide import Command
from clock.cfd.longer_search import ContinueSearch, EndSearch
from clock.cfd.qualification import Determine, Dispute
from clock.events import Resume, Tick
from clock.moments import LONDON


def file_of(created: events.Created) -> RoundFile:
    given = {
        each.name: getattr(created, each.name)
        for each in fields(created)
        if each.name not in ("lottery_seed", "closes_at", "rules")
    }
    return RoundFile("cfd", **given)


def cause_of(event: events.OwnEvent) -> Command | None:
    match event:
        case events.WindowClosed():
            return Tick()
        case events.BidsAccepted():
            return PlaceSealedBids(
                event.company, tuple(BidSet(e.application_id, e.bids) for e in event.applications)
            )
        case events.ApplicationsSubmitted():
            new_ids = [each.id for each in event.applications if each.revision == 1]
            return applications.SubmitApplications(
                event.company, tuple(map(_form, event.applications)), new_ids
            )
        case events.ApplicationWithdrawn():
            return applications.WithdrawApplication(event.company, event.application_id)
        case events.DatesVaried():
            return applications.VaryDates(event.company, event.application_id, event.phases)
        case events.Disputed(standing="under_review"):
            return Dispute(event.company, event.application_id, "review", event.grounds)
        case events.Disputed():
            return Dispute(event.company, event.application_id, "appeal", event.grounds)
        case events.Determined():
            return Determine(event.reason, (event.application_id,), event.failed)
        case events.Valued():
            return actions.Rerun(event.reason) if event.rerun else actions.StartAllocation(event.reason)
        case events.BudgetRevised():
            return actions.ReviseBudget(event.reason, event.pots, event.overall_budget, event.budget_inflator)
        case events.NoticeIssued() if event.working_days:
            return actions.IssueNotice(event.reason, working_days=event.working_days)
        case events.NoticeIssued():
            return actions.IssueNotice(event.reason, event.closes_at.astimezone(LONDON).date())
        case events.Extended():
            return actions.ExtendDeadline(event.reason, event.working_days)
        case events.ApplicantExtended():
            return actions.ExtendDeadline(event.reason, event.working_days, event.application_id)
        case events.Resumed():
            return Resume(event.reason)
        case events.DatesInvited():
            return actions.InviteDates(event.reason, event.working_days)
        case events.SearchContinued():
            return ContinueSearch(event.reason, event.limit_multiple)
        case events.Allocated() | events.AllocationStopped():
            return EndSearch()
    assert_never(event)


def _form(applied: events.Applied) -> applications.ApplicationForm:
    known_id = applied.id if applied.revision > 1 else None
    return applications.ApplicationForm(
        applied.technology,
        applied.phases,
        known_id,
        applied.name,
        applied.note,
        applied.particulars,
        labels=applied.labels,
    )
