"""How an auction of either type was run: interventions, outages, telephone calls, refusals and notes."""

from collections import Counter
from dataclasses import dataclass, field

from app.reports.monitor.listing import Listing
from app.reports.words import counted, some, span, when
from app.store.entries import LogEntry
from clearing.cfd.quantities import price_text
from clearing.documents import record
from clearing.exact import pounds
from clock import desk
from clock.capacity import events as capacity
from clock.cfd import events as cfd
from clock.events import BidsRefused, Cancelled, Finalised, OutageNoted, Suspended
from clock.moments import Moment
from clock.stored_events import is_receipted

_BIDS_NAMED = 5


@record
class Happening:
    entry: int
    at: Moment
    by: str
    company: str | None
    what: str
    reason: str | None = None


@record
class Downtime:
    entry: int
    down_at: Moment
    back_at: Moment
    suspended: bool


@record
class RefusalCount:
    company: str
    code: str
    count: int


@dataclass(slots=True)
class Conduct:
    # What only the auctioneer or the clock can add to is listed in full.
    interventions: list[Happening] = field(default_factory=list)
    steps: list[Happening] = field(default_factory=list)
    outages: list[Downtime] = field(default_factory=list)
    irregularities: list[Happening] = field(default_factory=list)
    calls: int = 0
    telephone_bids: Listing[Happening] = field(default_factory=Listing)
    wrong_codes: Listing[Happening] = field(default_factory=Listing)
    refusals: Listing[Happening] = field(default_factory=Listing)
    refusal_counts: list[RefusalCount] = field(default_factory=list)
    # Receipted requests, by the channel that they came through.
    accepted: dict[str, int] = field(default_factory=dict)


def intervention(event: object) -> str | None:
    """What the auctioneer did, if it is not a step that every auction takes."""
    match event:
        case Suspended(outage=False):
            return "Suspended the auction"
        case capacity.Resumed():
            return "Resumed the auction"
        case capacity.Extended():
            return f"Extended round {event.round} by {counted(event.seconds, 'second')}"
        case capacity.Rescheduled():
            first = event.windows[0]
            return f"Rescheduled from round {first.number}, now {span(first.opens_at, first.closes_at)}"
        case capacity.Restarted():
            return "Restarted the auction, which voids every bid"
        case capacity.Disqualified():
            return f"Disqualified {event.company}"
        case Cancelled():
            return "Cancelled the auction"
        case cfd.Resumed():
            return f"Resumed the round, with a deadline of {when(event.due_at)}"
        case cfd.Extended():
            return f"Extended the deadline by {counted(event.working_days, 'working day')}"
        case cfd.ApplicantExtended():
            return f"Gave {event.application_id} {counted(event.working_days, 'more working day')}"
        case cfd.BudgetRevised():
            return "Revised the budget"
        case cfd.DatesInvited():
            return "Invited new target dates"
        case cfd.Valued(rerun=True):
            return "Set the result aside, and started the allocation again"
    return None


_STEPS = {
    capacity.ProvisionalReleased: "Released the provisional results",
    cfd.Valued: "Started the allocation",
    cfd.NoticeIssued: "Issued the notice of auction",
    Finalised: "Finalised the results",
}


def _bids_in(event: object) -> str:
    if isinstance(event, capacity.BidsAccepted):
        said = [
            f"{bid.cmu_id}: "
            + (
                "no exit bid"
                if bid.exit_price_pence is None
                else f"exit bid of {pounds(bid.exit_price_pence)}"
            )
            + (f", {counted(len(bid.amendments), 'amendment')}" if "amendments" in bid.changed else "")
            for bid in event.bids
        ]
    elif isinstance(event, cfd.BidsAccepted):
        said = [
            f"{each.application_id}: {some([price_text(bid.price_mills) for bid in each.bids]) or 'no bid'}"
            for each in event.applications
        ]
    else:
        return ""
    more = f"; and {len(said) - _BIDS_NAMED:,} more" if len(said) > _BIDS_NAMED else ""
    return "; ".join(said[:_BIDS_NAMED]) + more


def _happening(entry: LogEntry, what: str, reason: str | None = None) -> Happening:
    by, company = entry.origin.actor.name, entry.data.get("company")
    return Happening(entry.sequence, entry.received_at, by, company, what, reason)


class ConductWatch:
    def __init__(self) -> None:
        self._conduct = Conduct()
        self._refused: Counter[tuple[str, str]] = Counter()

    def take(self, entry: LogEntry) -> None:
        conduct, event, channel = self._conduct, entry.event, entry.origin.channel
        if is_receipted(event):
            conduct.accepted[channel] = conduct.accepted.get(channel, 0) + 1
            if channel == "telephone":
                conduct.telephone_bids.add(_happening(entry, _bids_in(event) or entry.type.replace("_", " ")))
        elif what := intervention(event):
            conduct.interventions.append(_happening(entry, what, entry.data["reason"]))
        elif what := _STEPS.get(type(event)):
            conduct.steps.append(_happening(entry, what, entry.data["reason"]))
        match event:
            case OutageNoted():
                conduct.outages.append(Downtime(entry.sequence, event.down_at, entry.received_at, False))
            case Suspended(outage=True):  # The rules give this only after the outage's own entry.
                last = conduct.outages.pop()
                conduct.outages.append(Downtime(last.entry, last.down_at, last.back_at, True))
            case desk.IrregularityNoted():
                conduct.irregularities.append(_happening(entry, event.text))
            case desk.CallOpened():
                conduct.calls += 1
            case desk.CallRefused():
                conduct.wrong_codes.add(_happening(entry, "The caller gave a wrong code"))
            case BidsRefused():
                self._refused[event.company, event.code] += 1
                rule = f" ({event.rule})" if event.rule else ""
                conduct.refusals.add(_happening(entry, event.code, event.detail + rule))

    def finish(self) -> Conduct:
        self._conduct.refusal_counts = [RefusalCount(*key, n) for key, n in self._refused.most_common()]
        return self._conduct
