"""A request's time is when its last byte arrives, and until then it holds up nobody."""

import asyncio
import http.client
from contextlib import closing, suppress
from datetime import timedelta

import pytest

from tests.support.clocks import NINE_O_CLOCK
from tests.support.server import ok, refused

CLOSE = NINE_O_CLOCK + timedelta(hours=1)
BID = b'{"price": "72"}'


def look_ups_end_at(moment, server, monkeypatch):
    """As with a busy database, a token is known only when the request has been stamped and time has moved."""
    keyring, runner, stamped = server.service.keyring, server.service.registry.runners["t4"], asyncio.Event()
    look_up, arrive = keyring.caller, runner.arrive

    async def slow_look_up(*arguments):
        with suppress(TimeoutError):
            await asyncio.wait_for(stamped.wait(), 5)
        server.clock.set(moment)
        return await look_up(*arguments)

    monkeypatch.setattr(keyring, "caller", slow_look_up)
    monkeypatch.setattr(runner, "arrive", lambda ticket: stamped.set() or arrive(ticket))


def begin_upload(user, size_bytes, first):
    connection = http.client.HTTPConnection("127.0.0.1", user.server.port, timeout=20)
    headers = user.headers | {"Content-Length": size_bytes}
    connection.request("PUT", "/api/v1/auctions/t4/units/A1/exit-bid", first, headers)
    return closing(connection)


@pytest.mark.parametrize("size_bytes", [100, 1_000_000])
def test_a_slow_look_up_makes_no_bid_late_whatever_its_size(live_once, monkeypatch, size_bytes):
    live_once.server.go_to(CLOSE - timedelta(milliseconds=1))
    look_ups_end_at(CLOSE, live_once.server, monkeypatch)
    assert (
        ok(live_once.alder.request("PUT", "units/A1/exit-bid", content=BID.ljust(size_bytes)))["round"] == 1
    )


def test_a_telephone_bid_is_within_its_call_if_its_stamp_is(live_once, monkeypatch):
    live, code = live_once, ok(live_once.alder.get("verification-codes"))["codes"][0]
    call_id = ok(live.auctioneer.post("telephone-calls", {"company": "Alder", "code": code}))["call_id"]
    live.server.advance(seconds=599)
    look_ups_end_at(NINE_O_CLOCK + timedelta(minutes=10), live.server, monkeypatch)
    ok(live.auctioneer.bid("A1", "50", headers={"Telephone-Call": call_id}))
    refused(live.auctioneer.bid("A1", "51", headers={"Telephone-Call": call_id}), 403, "no_such_call")


def test_a_slow_upload_holds_up_no_bid_and_no_close(live_once):
    with begin_upload(live_once.alder, len(BID), BID[:5]) as connection:
        ok(live_once.birch.bid("B1", "50"))
        live_once.server.close_round()
        assert ok(live_once.public.get())["status"] == "recess"
        connection.send(BID[5:])
        assert connection.getresponse().status == 409


def test_a_stranger_is_turned_away_before_a_large_upload_ends(live_once):
    with begin_upload(live_once.public, 60_000_000, b" " * 100_000) as connection:
        assert connection.getresponse().status == 401
