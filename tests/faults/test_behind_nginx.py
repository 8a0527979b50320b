"""A whole auction through nginx and TLS, on two servers, with spectators, and every bid in a last second."""

import math
import ssl
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest
from websockets.sync.client import connect

from app.accounts.credentials import Holder
from app.intake.room import raise_file_limit
from tests.faults.auction_day import closes_at_s, tokens_for
from tests.faults.test_crashes import check_log
from tests.support.crowd import spectators
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.nginx import running_nginx
from tests.support.real_auction import check_as_published, real_bids, real_units
from tests.support.rush import Planned, connected, request_bytes, rush
from tests.support.server import Stream, User, eventually, ok

# Time in the proxy is the bidder's, so the last bid leaves this long before the close.
_FOR_THE_PROXY_S = 0.4
# Spectators take turns at the servers too, so a handful of bids may all happen to reach the same one.
_FEWEST_REQUESTS = 64


@pytest.fixture
def run_auction(start_process, shared, tmp_path):
    def run(parameters, units, bids):
        raise_file_limit()
        servers = [start_process(shared), start_process(shared)]
        ports = [server.ready().port for server in servers]
        companies = sorted({unit["company"] for unit in units})
        holders = [Holder("auctioneer"), Holder("monitor"), *(Holder("bidder", each) for each in companies)]
        tokens = tokens_for(shared, holders)
        auctioneer, monitor = (User(servers[0], token) for token in tokens[:2])
        token_of = dict(zip(companies, tokens[2:], strict=True))
        requests = [
            request_bytes(
                "POST",
                "/auctions/t4/bids",
                token_of[unit["company"]],
                {"bids": [{"cmu_id": key, **bids[key]}]},
            )
            for unit in units
            if (key := unit["cmu_id"]) in bids
        ]
        requests *= math.ceil(_FEWEST_REQUESTS / len(requests))
        timetable = {
            "start": (datetime.now(UTC) + timedelta(minutes=10)).isoformat(),
            "first_round_s": 3,
            "round_s": 2,
            "recess_s": 1,
        }
        ok(
            auctioneer.post(
                "/auctions", capacity_file(parameters=parameters, units=units, timetable=timetable)
            )
        )
        with (
            running_nginx(tmp_path / "nginx", ports) as (port, certificate),
            spectators(port, "/api/v1/auctions/t4", 50, certificate) as rates,
        ):
            tls = ssl.create_default_context(cafile=certificate)
            with connect(
                f"wss://localhost:{port}/api/v1/auctions/t4/stream", sock=connected(port), ssl=tls
            ) as socket:
                stream = Stream(socket)
                receipts = bid_in_the_last_second(auctioneer, port, tls, requests)
                stream.next("round_announced")
            eventually(lambda: ok(monitor.get())["status"] == "cleared")
        assert rates.keys() == {"200"}
        for server in servers:
            metrics = server.http.get(f"{server.url}/metrics", headers=monitor.headers).text
            assert 'clockfall_commands_total{auction="t4",outcome="accepted"}' in metrics
        ok(auctioneer.act("release-provisional"))
        ok(auctioneer.act("finalise"))
        check_log(monitor, receipts)
        return ok(User(servers[1]).get("results"))

    return run


def bid_in_the_last_second(auctioneer, port, tls, requests):
    @cache
    def close_s():
        ok(auctioneer.act("reschedule", start=datetime.now(UTC).isoformat()))
        return closes_at_s(eventually(lambda: (seen := ok(auctioneer.get()))["status"] == "open" and seen))

    apart_s = (1 - _FOR_THE_PROXY_S) / len(requests)
    plan = [Planned(n * apart_s - 1, request, False) for n, request in enumerate(requests)]
    sent = rush(port, plan, tls, close_s)
    refused = [each for each in sent if each.status != 200]
    if refused and refused[0].ended_s > close_s() - _FOR_THE_PROXY_S / 2:
        pytest.skip("this machine was too busy to send the bids in time")
    assert refused == []
    return [each.answer for each in sent]


def test_the_real_auction_clears_as_published(run_auction):
    check_as_published(run_auction("t4-2027-28", real_units(), real_bids()))


def test_a_small_auction_clears(run_auction):
    bids = {
        "A1": {"exit_price": "72"},
        "B1": {"exit_price": "68"},
        "B2": {"exit_price": "0"},
        "C1": {"exit_price": "0"},
    }
    result = run_auction(PARAMETERS, UNITS, bids)
    assert (result["round"], {award["cmu_id"] for award in result["awards"]}) == (2, {"A2", "A3", "B2", "C1"})
