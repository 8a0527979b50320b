"""The capacity auction, as the runner takes it."""

from datetime import datetime

from clock.capacity import actions, causes, events
from clock.capacity.auction_file import CapacityFile, creation
from clock.capacity.decide import decide
from clock.capacity.rounds import announcement
from clock.capacity.state import CapacityAuction, apply
from clock.life_cycle import LifeCycle


def _create(file: CapacityFile, drawn_seed: str, now: datetime) -> list[object]:
    return [creation(file, drawn_seed, now), announcement(file.parameters, 1, None)]


CAPACITY = LifeCycle(
    events.Created,
    _create,
    CapacityAuction.of,
    decide,
    apply,
    actions.ACTIONS,
    causes.file_of,
    causes.cause_of,
)
