"""Makes each kind of report, in each of its three forms, for the auction types that have them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from app.proofs.access_record import AccessRecord
from app.proofs.held import Held
from app.proofs.verify import verify
from app.reports.monitor.conduct import Conduct
from app.reports.monitor.report import MonitorReport, ReportWatch, report_shape
from app.reports.pages.layout import html_of
from app.reports.pages.monitor import monitor_page
from app.reports.type_reports import TypeReports
from app.reports.what_if.changes import Changes
from app.reports.what_if.comparison import Comparison
from app.store.entries import LogEntry
from clearing.documents import write
from clearing.refusal import Refusal
from clock.auction import Auction, LifeCycles
from clock.life_cycle import AuctionState

Form = Literal["page", "file", "json"]


class Reporter:
    def __init__(self, life_cycles: LifeCycles, by_type: Mapping[str, TypeReports]) -> None:
        self.by_type = by_type
        self.report_shape = report_shape(by_type)
        self._life_cycles = life_cycles

    def of(self, state: AuctionState) -> TypeReports:
        if state.type not in self.by_type:
            detail = f"The report is on an auction, and this log is of the type {state.type!r}."
            raise Refusal("wrong_auction_type", f"{detail} `clockfall verify` checks it.", kind="not_found")
        return self.by_type[state.type]

    def monitor_report(self, lines: Iterable[str], held: Held | None = None) -> MonitorReport:
        watch: ReportWatch | None = None

        def take(entry: LogEntry, auction: Auction) -> None:
            nonlocal watch
            watch = watch or ReportWatch(self.of(auction.state), entry, auction)
            watch.take(entry, auction)

        verification = verify(self._life_cycles, lines, held, take, access := AccessRecord())
        if watch is None:
            return self.report_shape(verification, None, Conduct(), [])
        return watch.report(self.report_shape, verification, access.entries)

    def published_results(self, state: AuctionState) -> object:
        return self.of(state).published(state)

    def compare_auction(self, state: AuctionState, changes: Changes) -> Comparison:
        reports = self.by_type.get(state.type)
        if reports is None or (found := reports.compare_auction(state, changes)) is None:
            raise Refusal("no_results", "The auction has no result to compare with.", kind="conflict")
        return found

    def rendered(self, report: Any, form: Form, *, by_the_server: bool = True) -> bytes:
        """`report` is the monitor's, or the published results."""
        if form == "json":
            return json.dumps(write(report), separators=(",", ":")).encode()
        if isinstance(report, MonitorReport):
            page = monitor_page(self.by_type, report, by_the_server=by_the_server)
        else:
            page = self.by_type[report.type].results_page(report)
        return html_of(page, served=form == "page").encode()
