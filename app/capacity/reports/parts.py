"""The parts of a capacity auction's reports, gathered."""

from app.capacity.reports import comparison, monitor, published, what_if
from app.capacity.reports.conduct import CONDUCT
from app.capacity.reports.results_page import results_page
from app.capacity.reports.sections import monitor_blocks
from app.reports.type_reports import TypeReports

REPORTS = TypeReports(
    title="Capacity auction",
    entrant="CMU",
    conduct=CONDUCT,
    watch=monitor.CapacityWatch,
    details_shape=monitor.CapacityClearing,
    monitor_blocks=monitor_blocks,
    released=published.released,
    published=published.published,
    published_shape=published.CapacityResults,
    results_page=results_page,
    compare_auction=what_if.compare_auction,
    compare_file=what_if.compare_file,
    comparison_shape=comparison.CapacityComparison,
    comparison_rows=comparison.comparison_rows,
    award_text=comparison.award_text,
)
