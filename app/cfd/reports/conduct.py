"""How the monitor's report tells of a CfD round's bids and interventions."""

from app.reports.monitor.conduct import ConductWords
from app.reports.words import counted, some, when
from clearing.cfd.quantities import price_text
from clock.cfd import events
from clock.cfd.state import CfdRound


def _intervention(event: object) -> str | None:
    match event:
        case events.Resumed():
            return f"Resumed the round, with a deadline of {when(event.due_at)}"
        case events.Extended():
            return f"Extended the deadline by {counted(event.working_days, 'working day')}"
        case events.ApplicantExtended():
            return f"Gave {event.application_id} {counted(event.working_days, 'more working day')}"
        case events.BudgetRevised():
            return "Revised the budget"
        case events.DatesInvited():
            return "Invited new target dates"
        case events.SearchContinued():
            return f"Went on with the search, at {event.limit_multiple:,} times the usual limit"
        case events.Valued(rerun=True):
            return "Set the result aside, and started the allocation again"
    return None


def _bids_in(event: events.BidsAccepted) -> list[str]:
    return [
        f"{each.application_id}: {some([price_text(bid.price_mills) for bid in each.bids]) or 'no bid'}"
        for each in event.applications
    ]


def _change_of_bids(event: events.BidsAccepted, _: CfdRound) -> str:
    return f"changed its bids for {some([each.application_id for each in event.applications])}"


CONDUCT = ConductWords(
    intervention=_intervention,
    steps={events.Valued: "Started the allocation", events.NoticeIssued: "Issued the notice of auction"},
    bids_accepted=events.BidsAccepted,
    bids_in=_bids_in,
    window_of=lambda _: "the window",
    deed=_change_of_bids,
    deeds="Bids",
)
