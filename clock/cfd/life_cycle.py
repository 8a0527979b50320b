"""The CfD round, as the runner takes it."""

from clock.cfd import actions, causes, events
from clock.cfd.auction_file import creation
from clock.cfd.decide import decide
from clock.cfd.state import CfdRound, apply
from clock.life_cycle import LifeCycle, one_event

CFD = LifeCycle(
    events.Created,
    one_event(creation),
    CfdRound.of,
    decide,
    apply,
    actions.ACTIONS,
    causes.file_of,
    causes.cause_of,
)
