from types import SimpleNamespace

import pytest


def _seats(server):
    auctioneer = server.create()
    server.open_round()
    bidders = {name.lower(): server.user("bidder", name) for name in ("Alder", "Birch")}
    return SimpleNamespace(
        server=server, public=server.public, auctioneer=auctioneer, monitor=server.user("monitor"), **bidders
    )


@pytest.fixture
def seats_at():
    return _seats


@pytest.fixture
def live(server):
    """The small auction with round 1 open, and a user of each kind, on each database."""
    return _seats(server)


@pytest.fixture
def live_once(sqlite_server):
    return _seats(sqlite_server)
