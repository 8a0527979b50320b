"""What a close waits for, and what it does not."""

import select
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta

import pytest

from app.api import large_bodies
from app.live.arrivals import Arrival, Arrivals
from app.live.draft import Order
from bidding.capacity.book import BidChange
from clearing.signed import sha256
from clock.capacity.bids import PlaceBids
from tests.support.clocks import NINE_O_CLOCK
from tests.support.logs import AUCTIONEER, bidder
from tests.support.rush import answer_on, connected, exit_bid, request_bytes
from tests.support.server import eventually, ok, refused

CLOSE = NINE_O_CLOCK + timedelta(hours=1)


def at(seconds):
    return NINE_O_CLOCK + timedelta(seconds=seconds)


async def test_a_large_body_holds_back_only_its_own_company_and_the_auctioneer():
    arrivals = Arrivals()
    for seconds, company in ((5, "Cedar"), (4, None), (2, "Alder"), (3, "Birch")):
        order = Order(company, bidder(company) if company else AUCTIONEER, company)
        arrivals.join(Arrival(at(seconds), lambda: None)).fill(order)
    large = arrivals.join(Arrival(at(1), lambda: None))

    def ready():
        batch = arrivals.ready(at(9))
        return [order.command for _, order in batch.orders], batch.complete_to

    assert ready() == ([], at(1))
    large.set_aside("Alder")
    assert ready() == (["Birch"], at(1))
    large.fill(Order("large", bidder("Alder"), "Alder"))
    assert ready() == (["large", "Alder", "Birch", None, "Cedar"], at(9))


@pytest.mark.parametrize(("waiting", "taken"), [(128, 128), (200, 128), (600, 300), (2500, 1000)])
async def test_a_batch_is_half_of_a_long_queue_and_the_clock_waits_for_the_rest(waiting, taken):
    arrivals = Arrivals()
    for seconds in range(waiting):
        arrivals.join(Arrival(at(seconds), lambda: None)).fill(Order(seconds, bidder("Alder"), "Alder"))
    batch = arrivals.ready(at(waiting))
    assert ([order.command for _, order in batch.orders], batch.complete_to) == ([*range(taken)], at(taken))


def test_a_server_that_stops_records_all_of_a_long_queue(live_once):
    server = live_once.server
    runner = server.service.registry.runners["t4"]
    caller = server.run(server.service.keyring.caller("token", sha256(live_once.alder.token), at(0)))
    order = Order(PlaceBids("Alder", (BidChange("A1", 5000),)), caller.origin(None, None), "Alder")

    async def stop_with_a_queue():
        arrivals = [runner.arrive() for _ in range(1200)]
        for arrival in arrivals:
            arrival.fill(order)
        await server.service.registry.stop()
        return sum(each.is_over for each in arrivals)

    assert server.run(stop_with_a_queue()) == 1200
    assert live_once.alder.units()["A1"]["revision"] == 1200


def test_a_close_waits_thirty_seconds_for_what_has_arrived_and_then_suspends(live_once):
    server = live_once.server
    server.go_to(CLOSE - timedelta(seconds=1))

    async def never_placed():
        return server.service.reading.ticket(0)

    server.run(never_placed())
    server.go_to(CLOSE + timedelta(seconds=29))
    assert ok(server.public.get())["status"] == "open"
    server.go_to(CLOSE + timedelta(seconds=30))
    assert ok(server.public.get())["suspension"]["time_left_s"] == 10
    assert [each["cause"] for each in live_once.monitor.events("outage")] == ["reading"]
    assert "could not be read" in live_once.monitor.get("report").text


def test_a_sender_who_takes_no_answers_does_not_hold_the_close(live_once):
    server, big = live_once.server, b"GET /openapi.json HTTP/1.1\r\nHost: x\r\n\r\n"
    with connected(server.port) as connection:
        connection.sendall(60 * big + exit_bid("t4", "wrong", "A1", "50"))
        eventually(lambda: server.service.reading._tickets)
        server.close_round()
        eventually(lambda: ok(server.public.get())["status"] == "recess")


@pytest.mark.parametrize("is_back_in_time", [True, False])
def test_a_bid_is_held_while_its_token_cannot_be_looked_up(live_once, monkeypatch, is_back_in_time):
    server, keyring, tries = live_once.server, live_once.server.service.keyring, []
    server.go_to(CLOSE - timedelta(seconds=1))

    async def fail(*_):
        tries.append(True)
        raise ConnectionRefusedError

    with ThreadPoolExecutor() as pool:
        with monkeypatch.context() as down:
            down.setattr(keyring, "caller", fail)
            answer = pool.submit(live_once.alder.bid, "A1", "72")
            eventually(lambda: tries)
            server.advance(seconds=7 if is_back_in_time else 8)
            if not is_back_in_time:
                refused(answer.result(), 503, "store_unavailable")
        assert answer.result().is_success == is_back_in_time
    status = eventually(lambda: (seen := ok(server.public.get())["status"]) != "open" and seen)
    assert status == ("recess" if is_back_in_time else "suspended")


def test_a_pipelined_bid_waits_behind_one_that_the_database_holds_up(live_once, monkeypatch):
    server, token, tries = live_once.server, live_once.alder.token, []
    monkeypatch.setattr("app.uvicorn_parts._PIPELINED_HOLDS_S", 0.01)
    server.go_to(CLOSE - timedelta(seconds=1))

    async def fail(*_):
        tries.append(True)
        raise ConnectionResetError

    with connected(server.port) as connection:
        connection.sendall(exit_bid("t4", token, "A1", "74"))
        assert answer_on(connection)[0] == 200
        with monkeypatch.context() as down:
            down.setattr("app.store.log.append_alone", fail)
            connection.sendall(exit_bid("t4", token, "A1", "73") + exit_bid("t4", token, "A1", "72"))
            eventually(lambda: len(tries) > 2)
            assert len(server.service.reading._tickets) == 1
        eventually(lambda: len(live_once.monitor.events("bids_accepted")) == 3)


def test_one_company_cannot_fill_memory_with_uploads_that_never_end(live_once):
    upload = request_bytes("POST", "/auctions/t4/bids", live_once.alder.token, b" " * 60 * 2**20)[:200_000]
    with ExitStack() as stack:
        connections = [stack.enter_context(connected(live_once.server.port)) for _ in range(3)]
        for connection in connections:
            connection.sendall(upload)
        answered, _, _ = select.select(connections, [], [], 30)
        assert [answer_on(each)[0] for each in answered] == [429]
        ok(live_once.alder.bid("A1", "50"))
    eventually(lambda: not any(large_bodies._arriving_bytes.values()))


def test_a_server_whose_turns_have_stopped_is_not_ready(live_once, monkeypatch):
    server = live_once.server
    monkeypatch.setattr("app.live.runner._STUCK_AFTER_S", 0)

    async def fail(*_):
        raise ConnectionResetError

    with monkeypatch.context() as broken:
        broken.setattr("app.store.log.append_alone", fail)
        server.advance(seconds=1)
        refused(server.http.get(f"{server.url}/readyz"), 503, "store_unavailable")
    monkeypatch.undo()
    server.advance(seconds=1)
    assert server.http.get(f"{server.url}/readyz").is_success


def test_a_message_that_is_declared_too_large_is_refused_before_it_is_sent(live_once):
    with connected(live_once.server.port) as connection:
        connection.sendall(
            request_bytes("POST", "/auctions/t4/messages", live_once.alder.token, b" " * 70_000)[:-70_000]
        )
        assert answer_on(connection)[0] == 413


@pytest.mark.parametrize(
    "flood",
    [
        b"GET / HTTP/1.1\r\nHost: " + b"x" * 300_000,
        b"GET /openapi.json HTTP/1.1\r\n\r\n" * 100,
        b"POST /api/v1/auctions/t4/bids HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"
        + b"1\r\n \r\n" * 10_000,
        b"POST /api/v1/auctions/t4/bids HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nTrailer: "
        + b"x" * 300_000,
    ],
    ids=["head", "pipeline", "chunks", "trailers"],
)
def test_a_request_in_too_many_pieces_is_cut_off(live_once, flood):
    with connected(live_once.server.port) as connection:
        connection.sendall(flood)
        assert connection.recv(12) == b"HTTP/1.1 400"
    ok(live_once.alder.bid("A1", "50"))


def test_an_idle_connection_is_closed_and_a_quiet_socket_is_not(live_once, monkeypatch):
    server, me = live_once.server, request_bytes("GET", "/me", live_once.alder.token, b"")
    monkeypatch.setattr(server._server.config, "timeout_keep_alive", 0.05)
    stream = live_once.alder.stream()
    with connected(server.port) as connection:
        connection.sendall(me)
        assert (answer_on(connection)[0], connection.recv(1)) == (200, b"")
    assert stream.ask(type="time")["type"] == "time"


def test_a_finished_auction_leaves_memory_and_loads_again(live_once):
    server, registry = live_once.server, live_once.server.service.registry

    def is_kept():
        for _ in range(2):
            server.run(registry.unload_finished())
        return "t4" in registry.runners

    ok(live_once.alder.bid("A1", "50"))
    assert is_kept()
    ok(live_once.auctioneer.act("cancel"))
    events, stream = live_once.monitor.events(), live_once.public.stream()
    assert is_kept()
    stream.socket.close()
    eventually(lambda: not is_kept())
    assert live_once.monitor.events() == events


def test_the_public_overview_is_made_once_for_each_change_and_tells_the_time(live_once, monkeypatch):
    server, visibility, made = live_once.server, live_once.server.service.visibility, []
    overview = visibility.overview
    before = ok(server.public.get())
    monkeypatch.setattr(visibility, "overview", lambda *given: made.append(True) or overview(*given))
    ok(live_once.alder.bid("A1", "50"))
    server.advance(seconds=1)
    later = ok(server.public.get())
    ok(server.http.get(f"{server.url}/api/v1/auctions/t4", headers={"Cookie": "clockfall_session=ended"}))
    assert (made, later) == ([], before | {"server_time": later["server_time"]})
    assert later["server_time"] == ok(live_once.monitor.get())["server_time"] != before["server_time"]
    server.close_round()
    assert ok(server.public.get())["status"] == "recess"
