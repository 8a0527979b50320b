import re

import pytest
from sqlalchemy import select
from websockets.exceptions import ConnectionClosed, InvalidStatus

from app.store.tables import credentials
from tests.support.server import User, ok, refused

# These are how someone who has no credential gets one.
OPEN_TO_ALL = {"/session", "/session/passkey-options", "/invitations/check", "/invitations/accept"}


def write_routes(server):
    paths = ok(server.http.get(f"{server.url}/openapi.json"))["paths"]
    for path, operations in paths.items():
        path = re.sub(r"{\w+}", "A1", path.replace("{auction_id}", "t4")).removeprefix("/api/v1")
        for method in operations.keys() - {"get"}:
            if (method, path in OPEN_TO_ALL) != ("post", True):
                yield method.upper(), path


def test_the_monitor_and_the_public_are_refused_on_every_write_route_and_socket_command(live_once):
    live, routes = live_once, list(write_routes(live_once.server))
    before = live.monitor.events()
    assert len(routes) > 25
    for method, path in routes:
        body = {"reason": "Because", "price": "1"}
        assert live.monitor.request(method, path, body).status_code == 403, (method, path)
        assert live.public.request(method, path, body).status_code == 401, (method, path)
    for user, status in ((live.monitor, 403), (live.auctioneer, 403), (live.public, 401)):
        answer = user.stream().ask(type="bids", bids=[{"cmu_id": "A1", "exit_price": "1"}])
        assert answer["problem"]["status"] == status
    assert live.monitor.events() == before


def test_a_bidder_cannot_act_as_the_auctioneer(live_once):
    for method, path in write_routes(live_once.server):
        if re.search(
            "actions|groups|mail|support|remind|reissue|entry/|telephone|mocks|people|companies|credentials|previews|auctions$",
            path,
        ):
            refused(live_once.alder.request(method, path, {"reason": "Because"}), 403, "forbidden")
    for path in ("/people", "/companies", "/credentials", "connections", "companies"):
        refused(live_once.alder.get(path), 403, "forbidden")


def test_a_wrong_token_is_refused_even_where_the_public_may_read(live):
    stranger = User(live.server, "cf_guess")
    assert refused(stranger.get(), 401, "unauthenticated")
    with pytest.raises(InvalidStatus, match="401"):
        stranger.connect()
    with pytest.raises(InvalidStatus, match="422"):
        live.public.connect(f"?token={live.alder.token}")


def test_a_token_is_stored_hashed_and_revoking_it_closes_its_socket(live):
    assert live.alder.token not in str(
        live.server.run(live.server.service.database.rows(select(credentials)))
    )
    stream = live.alder.stream()
    [own] = [c for c in ok(live.auctioneer.get("/credentials"))["credentials"] if c["company"] == "Alder"]
    ok(live.auctioneer.request("DELETE", f"/credentials/{own['id']}"))
    refused(live.alder.bid("A1", "50"), 401, "unauthenticated")
    with pytest.raises(ConnectionClosed, match="4401"):
        stream.next("never")
    ok(live.birch.bid("B1", "50"))
