"""What an auction type gives to the monitor's report, the published results and the what-if."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple, Protocol

from app.proofs.access_record import AccessEntry
from app.reports.monitor.conduct import ConductWords
from app.reports.monitor.looks import Topic
from app.reports.pages.layout import Block, Cell, Page
from app.reports.what_if.changes import Changes
from app.reports.what_if.comparison import Comparison, ComparisonRow
from app.store.entries import LogEntry


class Findings(NamedTuple):
    # The report's JSON holds this record under the type's name.
    details: object
    topics: list[Topic]
    lottery_decided: bool
    # How many of the state's `companies` are bidding groups.
    groups: int = 0
    # Those that rest on the record of access too.
    topics_of_access: Callable[[Sequence[AccessEntry]], list[Topic]] = lambda _: []


class Watch(Protocol):
    def take(self, entry: LogEntry, state: Any) -> None: ...

    def finish(self, state: Any, as_at: datetime) -> Findings: ...


class MonitorBlocks(NamedTuple):
    """The type's own parts of the page."""

    figures: Iterable[Block]
    timetable_verdict: Cell
    timetable: Iterable[Block]
    calculation: Iterable[Block]
    lottery_use: Iterable[Block]


class TypeReports(NamedTuple):
    # As in "Capacity auction t4, with 6 CMUs".
    title: str
    entrant: str

    conduct: ConductWords
    watch: Callable[[Any], Watch]
    details_shape: type
    monitor_blocks: Callable[[Any], MonitorBlocks]

    # The result that has been released to the public, or a refusal.
    released: Callable[[Any], object]
    published: Callable[[Any], object]
    published_shape: type
    results_page: Callable[[Any], Page]

    # None if the auction has no result.
    compare_auction: Callable[[Any, Changes], Comparison | None]
    compare_file: Callable[[Any, Changes], Comparison]
    comparison_shape: type
    comparison_rows: Callable[[Any], Iterable[ComparisonRow]]
    award_text: Callable[[Any], str]
