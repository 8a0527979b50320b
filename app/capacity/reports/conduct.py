"""How the monitor's report tells of a capacity auction's bids and interventions."""

from collections.abc import Iterator

from app.reports.monitor.conduct import ConductWords
from app.reports.words import counted, some, span
from bidding.capacity.book import Bid
from clearing.exact import pounds
from clock.capacity import events
from clock.capacity.state import CapacityAuction


def _amendments(event: events.EntryAmended) -> Iterator[str]:
    if event.units:
        yield f"added or corrected {some([cmu.cmu_id for cmu in event.units])}"
    if event.remove:
        yield f"removed {some(event.remove)}"
    if event.groups is not None:
        yield f"set the groups to {some([group.name for group in event.groups] or ['none'])}"
    if event.parameters:
        yield "updated the parameters"


def _intervention(event: object) -> str | None:
    match event:
        case events.Resumed():
            return "Resumed the auction"
        case events.Extended():
            return f"Extended round {event.round} by {counted(event.seconds, 'second')}"
        case events.Rescheduled():
            first = event.windows[0]
            return f"Rescheduled from round {first.number}, now {span(first.opens_at, first.closes_at)}"
        case events.Restarted() if event.round > 1:
            return (
                f"Restarted the auction at round {event.round}, which voids every bid since that round opened"
            )
        case events.Restarted():
            return "Restarted the auction, which voids every bid"
        case events.Disqualified():
            return f"Disqualified {event.company}"
        case events.CmuDisqualified():
            return f"Disqualified {event.cmu_id}, of {event.company}"
        case events.EntryAmended():
            return f"Amended the entry: {'; '.join(_amendments(event))}"
    return None


def _bid(bid: Bid) -> str:
    price = "no exit bid" if bid.exit_price_pence is None else f"exit bid of {pounds(bid.exit_price_pence)}"
    amendments = f", {counted(len(bid.amendments), 'amendment')}" if "amendments" in bid.changed else ""
    return f"{bid.cmu_id}: {price}{amendments}"


def _exits(event: events.BidsAccepted, auction: CapacityAuction) -> str | None:
    leaving = [
        bid.cmu_id
        for bid in event.bids
        if "exit_price" in bid.changed and auction.parameters.round_of(bid.exit_price_pence) == event.round
    ]
    return f"bid to take {some(leaving)} out in round {event.round}" if leaving else None


CONDUCT = ConductWords(
    intervention=_intervention,
    steps={events.ProvisionalReleased: "Released the provisional results"},
    bids_accepted=events.BidsAccepted,
    bids_in=lambda event: [_bid(bid) for bid in event.bids],
    window_of=lambda event: f"round {event.round}",
    deed=_exits,
    deeds="Exits",
)
