"""Things worth a look. Each is a fact from the log, and none is a finding against anyone."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from app.reports.monitor.conduct import ConductWords, intervention
from app.reports.monitor.listing import Listing
from app.reports.words import length
from app.store.entries import LogEntry
from clearing.documents import record
from clock import desk
from clock.events import BidsRefused
from clock.life_cycle import AuctionState
from clock.moments import london_text

LAST_MOMENT = timedelta(seconds=1)
SOON_AFTER = timedelta(minutes=2)


@record
class Look:
    fact: str
    companies: tuple[str, ...]
    entry: int | None = None


@record
class Topic:
    kind: str
    title: str
    found: Listing[Look]
    # How far the search went, where that is not plain.
    scope: str | None = None


def topic(kind: str, title: str, looks: Iterable[Look], scope: str | None = None) -> Topic:
    return Topic(kind, title, Listing[Look]().plus(looks), scope)


class _Prompt(NamedTuple):
    at: datetime
    entry: int
    what: str


class TimingWatch:
    """What shows only in when a request arrived."""

    def __init__(self, words: ConductWords) -> None:
        self._words = words
        self._last_second: Listing[Look] = Listing()
        self._late: Listing[Look] = Listing()
        self._prompted: Listing[Look] = Listing()
        # The auctioneer's last intervention, under None, and last private message to each company.
        self._prompts: dict[str | None, _Prompt] = {}

    def take(self, entry: LogEntry, state: AuctionState) -> None:
        event, at = entry.event, entry.received_at
        if isinstance(event, self._words.bids_accepted):
            self._take_bids(entry, state)
        elif isinstance(event, BidsRefused) and event.code == "window_closed":
            fact = f"A request from {event.company} was refused. It was told: “{event.detail}”"
            self._late.add(Look(fact, (event.company,), entry.sequence))
        elif isinstance(event, desk.MessageSent) and event.from_auctioneer and event.company:
            self._prompts[event.company] = _Prompt(at, entry.sequence, "sent it a private message")
        elif what := intervention(self._words, event):
            self._prompts[None] = _Prompt(at, entry.sequence, what[0].lower() + what[1:])

    def _take_bids(self, entry: LogEntry, state: AuctionState) -> None:
        at, company = entry.received_at, str(entry.company)
        if state.deadline and state.deadline.at - at <= LAST_MOMENT:
            window = self._words.window_of(entry.event)
            fact = (
                f"A bid from {company} arrived {length(state.deadline.at - at)} before {window} was to close,"
            )
            self._last_second.add(Look(f"{fact} at {london_text(at)}.", (company,), entry.sequence))
        prompts = (self._prompts.get(key) for key in (company, None))
        prompt = next((each for each in prompts if each and timedelta() <= at - each.at <= SOON_AFTER), None)
        if prompt and (did := self._words.deed(entry.event, state)):
            fact = f"{company} {did}, {length(at - prompt.at)} after entry {prompt.entry:,}, in which"
            self._prompted.add(Look(f"{fact} the auctioneer {prompt.what}.", (company,), entry.sequence))

    def topics(self) -> list[Topic]:
        scope = (
            f"Within {length(SOON_AFTER)} of an intervention, or of a private message from the auctioneer."
        )
        return [
            Topic("last_second", "Bids in a window's last second", self._last_second),
            Topic("late_refusal", "Requests refused because no window was open", self._late),
            Topic(
                "after_intervention", f"{self._words.deeds} just after an intervention", self._prompted, scope
            ),
        ]
