from types import SimpleNamespace

import pytest


@pytest.fixture
def live(sqlite_server):
    """The small auction with round 1 open."""
    server, auctioneer = sqlite_server, sqlite_server.create()
    server.open_round()
    bidders = {name.lower(): server.user("bidder", name) for name in ("Alder", "Birch")}
    return SimpleNamespace(server=server, auctioneer=auctioneer, monitor=server.user("monitor"), **bidders)
