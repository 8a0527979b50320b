"""Prequalification, as the runner takes it."""

from clock.life_cycle import LifeCycle, one_event
from clock.prequalification import actions, causes, events
from clock.prequalification.apply import apply
from clock.prequalification.decide import decide
from clock.prequalification.file import creation
from clock.prequalification.state import Prequalification

PREQUALIFICATION = LifeCycle(
    events.Created,
    one_event(creation),
    Prequalification.of,
    decide,
    apply,
    actions.ACTIONS,
    causes.file_of,
    causes.cause_of,
)
