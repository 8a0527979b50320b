"""How an auction of any type was run: interventions, outages, telephone calls, refusals and notes."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from app.reports.monitor.listing import Listing
from app.store.entries import LogEntry
from clearing.documents import record
from clock import desk
from clock.events import BidsRefused, Cancelled, Cause, Finalised, OutageNoted, Suspended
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
    cause: Cause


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


class ConductWords(NamedTuple):
    """How the report tells of one auction type's events."""

    # What the auctioneer did, if it is not a step that every auction takes.
    intervention: Callable[[object], str | None]
    steps: Mapping[type, str]
    # The event that accepts bids, a phrase for each bid in it, and the window that it came in.
    bids_accepted: type
    bids_in: Callable[[Any], list[str]]
    window_of: Callable[[Any], str]
    # What those bids did, if it is worth a look after an intervention, and a heading for such deeds.
    deed: Callable[[Any, Any], str | None]
    deeds: str


def intervention(words: ConductWords, event: object) -> str | None:
    match event:
        case Suspended(outage=False):
            return "Suspended the auction"
        case Cancelled():
            return "Cancelled the auction"
    return words.intervention(event)


def _bids_in(words: ConductWords, event: object) -> str:
    said = words.bids_in(event) if isinstance(event, words.bids_accepted) else []
    more = f"; and {len(said) - _BIDS_NAMED:,} more" if len(said) > _BIDS_NAMED else ""
    return "; ".join(said[:_BIDS_NAMED]) + more


def _reason(event: Any) -> str:
    return str(event.reason)


def _happening(entry: LogEntry, what: str, reason: str | None = None) -> Happening:
    return Happening(entry.sequence, entry.received_at, entry.origin.actor.name, entry.company, what, reason)


class ConductWatch:
    def __init__(self, words: ConductWords) -> None:
        self._words = words
        self._steps = {**words.steps, Finalised: "Finalised the results"}
        self._conduct = Conduct()
        self._refused: Counter[tuple[str, str]] = Counter()

    def take(self, entry: LogEntry) -> None:
        conduct, event, channel = self._conduct, entry.event, entry.origin.channel
        if is_receipted(event):
            conduct.accepted[channel] = conduct.accepted.get(channel, 0) + 1
            if channel == "telephone":
                conduct.telephone_bids.add(
                    _happening(entry, _bids_in(self._words, event) or entry.type.replace("_", " "))
                )
        elif what := intervention(self._words, event):
            conduct.interventions.append(_happening(entry, what, _reason(event)))
        elif what := self._steps.get(type(event)):
            conduct.steps.append(_happening(entry, what, _reason(event)))
        match event:
            case OutageNoted():
                cause = event.cause or "service"
                conduct.outages.append(
                    Downtime(entry.sequence, event.down_at, entry.received_at, False, cause)
                )
            case Suspended(outage=True):  # The rules give this only after the outage's own entry.
                conduct.outages[-1] = replace(conduct.outages[-1], suspended=True)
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
