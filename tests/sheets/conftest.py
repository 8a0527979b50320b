from types import SimpleNamespace

import pytest

from app.limits import UPLOAD_BYTES
from app.sheets.grid import MOST_CELLS
from app.sheets.unpack.lines import workbook_lines


@pytest.fixture
def live(sqlite_server):
    """The small auction with round 1 open."""
    server, auctioneer = sqlite_server, sqlite_server.create()
    server.open_round()
    bidders = {name.lower(): server.user("bidder", name) for name in ("Alder", "Birch")}
    return SimpleNamespace(server=server, auctioneer=auctioneer, monitor=server.user("monitor"), **bidders)


@pytest.fixture
def unpacked_in_process(monkeypatch):
    """Starting a process for each of many small workbooks would take most of a test's time."""
    monkeypatch.setattr(
        "app.sheets.workbook._unpacked", lambda data: list(workbook_lines(data, UPLOAD_BYTES, MOST_CELLS))
    )
