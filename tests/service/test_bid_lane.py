"""The short cut for small bids must answer as the router does, however a request is framed."""

import json
import re
import socket
from itertools import count

import pytest

from app import uvicorn_parts
from app.api import submissions
from clearing.signed import is_signed, without
from tests.support.rush import answer_on, connected, exit_bid, request_bytes
from tests.support.server import eventually, ok


@pytest.fixture
def in_lane(monkeypatch):
    """The paths of the requests that the lane has served."""
    paths, serve = [], uvicorn_parts.serve
    monkeypatch.setattr(
        uvicorn_parts, "serve", lambda bid, *rest: paths.append(bid.scope["path"]) or serve(bid, *rest)
    )
    return paths


def with_header(request, line):
    return request.replace(b"\r\n", b"\r\n%b\r\n" % line, 1)


def all_sent_on(connection):
    with connection.makefile("rb") as answers:
        return answers.read()


def test_the_lane_and_the_router_give_the_same_answers(live_once, in_lane):
    live, price = live_once, {"price": "50"}
    requests = [
        (200, live.alder, "PUT", "units/A1/exit-bid", price),
        (200, live.alder, "PUT", "units/A1/amendments", {"amendments": []}),
        (200, live.alder, "POST", "bids", {"bids": [{"cmu_id": "A1", "exit_price": "51"}]}),
        (200, live.alder, "DELETE", "units/A1/exit-bid", None),
        (422, live.alder, "PUT", "units/A1/exit-bid", {"price": "50.001"}),
        (400, live.alder, "PUT", "units/A1/exit-bid", None),
        (404, live.alder, "PUT", "units/B1/exit-bid", price),
        (404, live.alder.at("none"), "PUT", "units/A1/exit-bid", price),
        (401, live.public, "PUT", "units/A1/exit-bid", price),
        (403, live.monitor, "PUT", "units/A1/exit-bid", price),
        (403, live.auctioneer, "PUT", "units/A1/exit-bid", price),
    ]

    def seen(response):
        document = response.json()
        assert is_signed(document) == response.is_success
        for bid in document.get("bids", ()):
            del bid["revision"]
        headers = {**response.headers, "date": bool(response.headers["date"])}
        return response.status_code, headers, without(document, "receipt_id", "signature")

    for served, (status, user, method, path, body) in enumerate(requests, 1):
        by_lane, by_router = (seen(user.request(method, path + query, body)) for query in ("", "?a=1"))
        assert (by_lane[0], len(in_lane)) == (status, served)
        assert by_lane == by_router


@pytest.mark.parametrize("version", [b"HTTP/1.0", b"HTTP/1.1\r\nConnection: close"])
def test_a_connection_that_is_not_to_be_kept_is_closed_after_the_receipt(live_once, in_lane, version):
    with connected(live_once.server.port) as connection:
        connection.sendall(exit_bid("t4", live_once.alder.token, "A1", "50").replace(b"HTTP/1.1", version))
        head, _, body = all_sent_on(connection).partition(b"\r\n\r\n")
    assert b"connection: close" in head.split(b"\r\n")
    assert is_signed(json.loads(body))
    assert len(in_lane) == 1


def test_a_bid_in_any_framing_counts_on_one_connection(live_once, in_lane):
    def bid(price):
        return exit_bid("t4", live_once.alder.token, "A1", price)

    def price_in(answer):
        return answer[1]["bids"][0]["exit_price"]

    with connected(live_once.server.port) as connection:
        for byte in bid("51"):
            connection.sendall(bytes([byte]))
        assert price_in(answer_on(connection)) == "51.00"

        head, _, body = bid("52").partition(b"Content-Length: 15\r\n\r\n")
        connection.sendall(b"%bTransfer-Encoding: chunked\r\n\r\nf\r\n%b\r\n0\r\n\r\n" % (head, body))
        assert price_in(answer_on(connection)) == "52.00"

        waiting = with_header(bid("53"), b"Expect: 100-continue")
        connection.sendall(waiting[:-15])
        assert connection.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(waiting[-15:])
        assert price_in(answer_on(connection)) == "53.00"

        connection.sendall(bid("54").replace(b"/A1/", b"/%411/"))
        assert price_in(answer_on(connection)) == "54.00"

        connection.sendall(bid("55"))
        assert price_in(answer_on(connection)) == "55.00"
    assert len(in_lane) == 2


def test_requests_that_are_sent_together_are_answered_in_order(live_once, in_lane):
    token = live_once.alder.token
    last = with_header(request_bytes("GET", "/auctions/t4/units", token, b""), b"Connection: close")
    with connected(live_once.server.port) as connection:
        connection.sendall(exit_bid("t4", token, "A1", "51") + exit_bid("t4", token, "A1", "52") + last)
        answers = all_sent_on(connection).split(b"HTTP/1.1 200 OK")[1:]
    first, second, units = (json.loads(each.partition(b"\r\n\r\n")[2]) for each in answers)
    prices = [each["exit_price"] for each in (*first["bids"], *second["bids"], units["units"][0])]
    assert (prices, len(in_lane)) == (["51.00", "52.00", "52.00"], 1)


def test_a_socket_can_open_on_the_connection_of_a_bid(live_once, in_lane):
    """A proxy gives one user's connection to the next."""
    with connected(live_once.server.port) as connection:
        connection.sendall(exit_bid("t4", live_once.alder.token, "A1", "50"))
        assert (answer_on(connection)[0], len(in_lane)) == (200, 1)
        assert live_once.birch.stream(sock=connection).snapshot["company"] == "Birch"


def test_a_whole_bid_counts_though_its_sender_has_gone_and_a_part_of_one_does_not(live_once):
    server = live_once.server
    for request in (
        exit_bid("t4", live_once.birch.token, "B1", "50")[:-1],
        exit_bid("t4", live_once.alder.token, "A1", "50"),
    ):
        with connected(server.port) as connection:
            connection.sendall(request)
            connection.shutdown(socket.SHUT_WR)
            all_sent_on(connection)
    eventually(lambda: live_once.monitor.prices() == {"A1": "50.00"})
    server.close_round()
    assert ok(server.public.get())["status"] == "recess"
    eventually(lambda: not server._server.server_state.tasks)


def test_a_sender_who_has_not_taken_earlier_answers_is_left_to_flow_control(live_once, in_lane):
    server = live_once.server
    with connected(server.port) as connection:
        connection.sendall(request := exit_bid("t4", live_once.alder.token, "A1", "50"))
        answer_on(connection)
        [protocol] = [
            each
            for each in set(server._server.server_state.connections)
            if each.client == connection.getsockname()
        ]
        server._loop.call_soon_threadsafe(protocol.pause_writing)
        eventually(lambda: protocol.flow.write_paused)
        connection.sendall(request)
        eventually(lambda: len(live_once.monitor.events("bids_accepted")) == 2)
        assert (protocol.cycle.response_started, len(in_lane)) == (False, 1)
        server._loop.call_soon_threadsafe(protocol.resume_writing)
        assert answer_on(connection)[0] == 200


def test_a_server_that_is_stopping_finishes_a_bid_that_has_begun(live_once):
    server, request = live_once.server, exit_bid("t4", live_once.alder.token, "A1", "50")
    connections = server._server.server_state.connections
    with connected(server.port) as connection:
        connection.sendall(request[:-1])
        [protocol] = eventually(lambda: [each for each in set(connections) if each._bid and each.cycle])
        server._server.should_exit = True
        eventually(lambda: not protocol.cycle.keep_alive)
        connection.sendall(request[-1:])
        assert (answer_on(connection)[0], connection.recv(1)) == (200, b"")
    server.stop()


@pytest.mark.parametrize("failing", [0, 1], ids=["in the lane", "in the router"])
def test_a_receipt_that_cannot_be_made_fails_its_own_request_alone(live_once, monkeypatch, failing):
    numbers, see_receipt = count(), submissions.see_receipt
    monkeypatch.setattr(
        submissions, "see_receipt", lambda *given: 1 / 0 if next(numbers) == failing else see_receipt(*given)
    )
    *first, last = (exit_bid("t4", live_once.alder.token, "A1", f"5{n}") for n in range(5))
    with connected(live_once.server.port) as connection:
        connection.sendall(b"".join(first) + with_header(last, b"Connection: close"))
        statuses = re.findall(rb"HTTP/1.1 (\d+)", all_sent_on(connection))
    assert statuses == [b"500" if n == failing else b"200" for n in range(5)]
    assert live_once.monitor.prices() == {"A1": "54.00"}
