"""Prequalification, as the runner takes it."""

from bidding.prequalification.corrections import CORRECTIONS
from clock.life_cycle import LifeCycle, one_event
from clock.prequalification import actions, causes, events
from clock.prequalification.apply import apply
from clock.prequalification.decide import Command, decide
from clock.prequalification.file import creation
from clock.prequalification.state import Prequalification


def _occasion_of(_: Prequalification, event: object) -> str | None:
    if isinstance(event, events.WindowClosed):
        return f"{event.window} closed"
    return "results released" if isinstance(event, events.ResultsReleased) else None


PREQUALIFICATION = LifeCycle(
    state=Prequalification,
    created=events.Created,
    commands=Command,
    events=events.Event,
    create=one_event(creation),
    begin=Prequalification.of,
    decide=decide,
    apply=apply,
    actions=actions.ACTIONS,
    corrections=CORRECTIONS,
    file_of=causes.file_of,
    cause_of=causes.cause_of,
    occasion_of=_occasion_of,
)
