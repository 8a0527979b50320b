"""The reports of Clockfall's own auction types."""

from app.auction_types import AUCTION_TYPES
from app.descriptor import reporter_of

_REPORTER = reporter_of(AUCTION_TYPES)
monitor_report = _REPORTER.monitor_report
published_results = _REPORTER.published_results
compare_auction = _REPORTER.compare_auction
rendered = _REPORTER.rendered


def compare_file(file, changes):
    return _REPORTER.by_type[file.type].compare_file(file, changes)
