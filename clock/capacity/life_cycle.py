"""The capacity auction, as the runner takes it."""

from datetime import datetime

from clearing.capacity.corrections import CORRECTIONS
from clock.capacity import actions, causes, events
from clock.capacity.auction_file import CapacityFile, creation
from clock.capacity.decide import Command, decide
from clock.capacity.publication import publication
from clock.capacity.rounds import announcement
from clock.capacity.state import CapacityAuction, apply
from clock.life_cycle import LifeCycle
from clock.rules import Rules


def _create(file: CapacityFile, drawn_seed: str, now: datetime, rules: Rules) -> list[object]:
    return [creation(file, drawn_seed, now, rules), announcement(file.parameters, 1, None)]


def _occasion_of(_: CapacityAuction, event: object) -> str | None:
    return f"round {event.round} closed" if isinstance(event, events.RoundClosed) else None


CAPACITY = LifeCycle(
    state=CapacityAuction,
    created=events.Created,
    commands=Command,
    events=events.Event,
    create=_create,
    begin=CapacityAuction.of,
    decide=decide,
    apply=apply,
    actions=actions.ACTIONS,
    corrections=CORRECTIONS,
    file_of=causes.file_of,
    cause_of=causes.cause_of,
    announcements=(events.RoundAnnounced, events.RoundClosed, events.EnteredCapacityUpdated),
    results=(events.Ended,),
    occasion_of=_occasion_of,
    publication=publication,
    approved_actions=lambda _: actions.APPROVED_ACTIONS,
    voids_bids=(events.Restarted,),
    groups_of=lambda auction: auction.entrants.groups,
)
