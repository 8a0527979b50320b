"""The command behind each event of a capacity auction."""

from dataclasses import fields
from typing import Any, assert_never

from bidding.capacity.book import Bid, BidChange
from clearing.documents import view_of
from clock.capacity import actions, events
from clock.capacity.auction_file import CapacityFile
from clock.capacity.bids import PlaceBids
from clock.capacity.decide import Command
from clock.capacity.disqualification import Disqualify
from clock.capacity.entry import AmendEntry, ParameterChanges, ReviewEntry
from clock.capacity.restart import Restart
from clock.events import Resume, Tick


def file_of(created: events.Created) -> CapacityFile:
    given = {
        each.name: getattr(created, each.name)
        for each in fields(created)
        if each.name not in ("lottery_seed", "windows", "rules")
    }
    return CapacityFile("capacity", **given)


def cause_of(event: events.OwnEvent) -> Command | None:
    match event:
        case events.BidsAccepted():
            return PlaceBids(event.company, tuple(map(_change, event.bids)))
        case events.RoundOpened() | events.RoundDelayed() | events.RoundClosed():
            return Tick()
        case events.Resumed():
            return Resume(event.reason)
        case events.Extended():
            return actions.Extend(event.reason, event.seconds)
        case events.Rescheduled(timetable=new):
            if not event.windows:
                return None
            lengths = (new.first_round_s, new.round_s, new.recess_s, new.rounds_per_day)
            return actions.Reschedule(event.reason, event.windows[0].opens_at, *lengths)
        case events.Restarted():
            return Restart(event.reason, event.windows[0].opens_at, event.round) if event.windows else None
        case events.Disqualified():
            return Disqualify(event.reason, event.company)
        case events.CmuDisqualified():
            return Disqualify(event.reason, cmu_id=event.cmu_id)
        case events.EntryAmended(parameters=new):
            changes = view_of(ParameterChanges, new) if new else None
            return AmendEntry(event.reason, event.units, event.remove, event.groups, changes)
        case events.EntryReviewed():
            return ReviewEntry(event.company, event.cmu_ids, event.query)
        case events.ProvisionalReleased():
            return actions.ReleaseProvisional(event.reason)
        case events.RoundAnnounced() | events.Ended():
            return None
        case events.ParametersUpdated() | events.EnteredCapacityUpdated() | events.EntryChanged():
            return None
    assert_never(event)


def _change(bid: Bid) -> BidChange:
    given: dict[str, Any] = {"exit_price_pence": bid.exit_price_pence} if "exit_price" in bid.changed else {}
    return BidChange(bid.cmu_id, amendments=bid.amendments if "amendments" in bid.changed else None, **given)
