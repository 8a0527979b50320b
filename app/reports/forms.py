"""A report in each of its three forms."""

import json
from typing import Literal

from app.reports.monitor.report import MonitorReport
from app.reports.pages.layout import html_of
from app.reports.pages.monitor import monitor_page
from app.reports.pages.results import results_page
from app.visibility.published_shapes import Published
from clearing.documents import write

Form = Literal["page", "file", "json"]


def rendered(report: MonitorReport | Published, form: Form, *, by_the_server: bool = True) -> bytes:
    if form == "json":
        return json.dumps(write(report), separators=(",", ":")).encode()
    page = (
        monitor_page(report, by_the_server=by_the_server)
        if isinstance(report, MonitorReport)
        else results_page(report)
    )
    return html_of(page, served=form == "page").encode()
