"""A body means the same wherever it is read, and no company's can crowd out another's."""

import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from app.api import large_bodies
from app.api.submissions import Submission
from app.files.child_process import THREAD_BYTES
from app.limits import MESSAGE_BYTES
from app.live.arrivals import Arrival
from clearing.refusal import MOST_FAULTS_SOUGHT
from tests.support.server import ok, refused

BID = b'{"bids": [{"cmu_id": "A1", "exit_price": "50"}]}'
LARGE_BID = BID.ljust(THREAD_BYTES + 1)


def test_a_retry_is_known_whatever_its_size(live_once):
    key = {"Idempotency-Key": "once"}
    bodies = (BID, BID.ljust(MESSAGE_BYTES + 1), LARGE_BID, LARGE_BID.decode().encode("utf-16"))
    first, *others = (ok(live_once.alder.post("bids", content=body, headers=key)) for body in bodies)
    assert others == [first] * 3


def test_the_writer_is_told_that_a_large_body_is_large_but_not_given_all_of_it(live_once, monkeypatch):
    seen, fill = [], Arrival.fill

    def watched(arrival, order, *rest):
        seen.append((arrival.aside_for, len(order.submitted)))
        fill(arrival, order, *rest)

    monkeypatch.setattr(Arrival, "fill", watched)
    for body in (BID, BID.ljust(THREAD_BYTES)):
        ok(live_once.alder.post("bids", content=body))
    assert seen == [(None, len(BID)), ("Alder", MESSAGE_BYTES + 1)]


def test_a_company_has_one_very_large_body_read_at_a_time(live_once, monkeypatch):
    started, may_end = Event(), Event()

    def slowly(read, body, *_, **__):
        started.set()
        assert may_end.wait(20)
        return read(body.decode())

    monkeypatch.setattr(large_bodies, "read_in_child", slowly)
    colleague = live_once.server.user("bidder", "Alder")
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(live_once.alder.post, "bids", content=LARGE_BID)
        assert started.wait(20)
        second = colleague.post("bids", content=LARGE_BID)
        may_end.set()
        assert "one request of over 1 MB" in refused(second, 429, "rate_limited")["detail"]
        ok(first.result())
    ok(colleague.post("bids", content=LARGE_BID))


@pytest.mark.parametrize(
    ("bids", "code"),
    [([1] * 20_000, "invalid_value"), ([{"cmu_id": "X", "amendments": []}] * 999, "not_your_cmu")],
)
def test_checking_stops_when_enough_faults_are_found(live_once, bids, code):
    problem = live_once.alder.stream().ask(type="bids", bids=bids)["problem"]
    assert problem["code"] == code
    assert f"{MOST_FAULTS_SOUGHT} faults in all. Checking stopped there" in problem["detail"]
    assert [fault["where"] for fault in problem["errors"]] == [f"bids[{index}]" for index in range(100)]


@pytest.mark.parametrize(
    ("name", "key", "status"), [("capacity", "units", 422), ("cfd", "applications", 413)]
)
def test_an_auction_file_is_counted_before_it_is_read(live_once, name, key, status):
    answer = live_once.auctioneer.post("/auction-previews", {key: [1] * 100_001, "type": name})
    assert "100,000" in refused(answer, status, "limit_exceeded")["detail"]


def test_every_bidders_route_has_a_reader_that_can_go_to_another_process(live_once, monkeypatch):
    readers = []

    def pickled(read, body, *_, **__):
        readers.append(pickle.loads(pickle.dumps(read)))
        return readers[-1](body.decode())

    async def whatever_the_type(*_):
        return "Alder"

    monkeypatch.setattr(large_bodies, "read_in_child", pickled)
    monkeypatch.setattr(large_bodies, "THREAD_BYTES", MESSAGE_BYTES)
    monkeypatch.setattr(Submission, "_company", whatever_the_type)
    server, body = live_once.server, json.dumps([]).ljust(MESSAGE_BYTES + 1)
    for path, methods in server.http.get(f"{server.url}/openapi.json").json()["paths"].items():
        address = re.sub("{.*?}", "A1", path.removeprefix("/api/v1").replace("{auction_id}", "t4"))
        for method in methods.keys() & {"post", "put"}:
            if address.startswith(("/auctions/t4/", "/register/commands/")):
                assert live_once.alder.request(method, address, content=body).status_code < 500, path
    assert len(readers) >= 15
