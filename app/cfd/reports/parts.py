"""The parts of a CfD round's reports, gathered."""

from app.cfd.reports import comparison, monitor, published, what_if
from app.cfd.reports.conduct import CONDUCT
from app.cfd.reports.results_page import results_page
from app.cfd.reports.sections import monitor_blocks
from app.reports.type_reports import TypeReports

REPORTS = TypeReports(
    title="CfD round",
    entrant="application",
    conduct=CONDUCT,
    watch=monitor.CfdWatch,
    details_shape=monitor.CfdAllocation,
    monitor_blocks=monitor_blocks,
    released=published.released,
    published=published.published,
    published_shape=published.CfdResults,
    results_page=results_page,
    compare_auction=what_if.compare_auction,
    compare_file=what_if.compare_file,
    comparison_shape=comparison.CfdComparison,
    comparison_rows=comparison.comparison_rows,
    award_text=comparison.award_text,
)
