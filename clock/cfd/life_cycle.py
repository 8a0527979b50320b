"""The CfD round, as the runner takes it."""

from clearing.cfd.corrections import CORRECTIONS
from clock.cfd import actions, causes, events
from clock.cfd.auction_file import creation
from clock.cfd.decide import Command, decide
from clock.cfd.publication import publication
from clock.cfd.state import CfdRound, apply
from clock.life_cycle import LifeCycle, one_event


def _occasion_of(state: CfdRound, event: object) -> str | None:
    if isinstance(event, events.WindowClosed):
        return f"{event.window} closed"
    return "appeal decided" if isinstance(event, events.Allocated) and state.is_final else None


CFD = LifeCycle(
    state=CfdRound,
    created=events.Created,
    commands=Command,
    events=events.Event,
    create=one_event(creation),
    begin=CfdRound.of,
    decide=decide,
    apply=apply,
    actions=actions.ACTIONS,
    corrections=CORRECTIONS,
    file_of=causes.file_of,
    cause_of=causes.cause_of,
    announcements=(events.Valued, events.NoticeIssued),
    results=(events.Allocated, events.AllocationStopped),
    occasion_of=_occasion_of,
    needs_no_auctioneer=lambda event: isinstance(event, events.Allocated | events.AllocationStopped),
    publication=publication,
    approved_actions=actions.approved_actions,
)
