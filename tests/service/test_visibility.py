"""No bid leaks."""

import json
import re

from app.auction_types import AUCTION_TYPES, LIFE_CYCLES
from app.descriptor import served
from app.settings import Settings
from clearing.documents import adapter
from tests.support.files import PARAMETERS, capacity_file
from tests.support.server import ok, refused

READS = ("", "units", "results", "events", "companies", "supply-curve", "connections", "audit", "commitments")
READS += ("receipts", "proofs", "/keys")


def _play(live, rival_moves):
    """All that Alder and the public receive before the results, with random values blanked."""
    streams, heard = [live.alder.stream("?after=0"), live.public.stream("?after=0")], []

    def hear(response):
        headers = {name: value for name, value in response.headers.items() if name != "date"}
        heard.append([response.status_code, headers, response.text])

    def look_around():
        for user in (live.alder, live.public):
            for path in (*READS, "/auctions"):
                hear(user.get(path))
            heard.append(user.stream("?after=1").drain())
        for cmu_id, price in (("B1", "1"), ("B2", "99"), ("A1", "10")):
            hear(live.alder.bid(cmu_id, price, headers={"Idempotency-Key": f"{len(heard)}"}))
        heard.append(
            streams[0].ask(type="bids", bids=[{"cmu_id": "B1", "exit_price": None, "if_revision": 1}])
        )

    for moves in rival_moves:
        for move in moves:
            move(live)
        look_around()
        live.server.close_round()
        look_around()
        if ok(live.public.get())["status"] == "recess":
            live.server.open_round()
    assert ok(live.public.get())["status"] == "cleared"
    text = json.dumps([heard, [stream.drain() for stream in streams]], indent=1)
    return re.sub(r"[0-9a-f]{32,}", "RANDOM", text), ok(live.monitor.get("results"))


def _bid(cmu_id, price):
    return lambda live: live.birch.bid(
        cmu_id, price, headers={"Idempotency-Key": "20"} if price == "9" else {}
    )


def _call(live):
    code = ok(live.birch.get("verification-codes"))["codes"][0]
    call = ok(live.auctioneer.post("telephone-calls", {"company": "Birch", "code": code}))
    ok(live.auctioneer.bid("B2", "74.99", headers={"Telephone-Call": call["call_id"]}))
    ok(live.birch.post("messages", {"text": "Thank you"}))


def _switch(live):
    ok(live.server.user("bidder", "Cedar").bid("C1", "20"))


def test_different_rival_bids_with_the_same_announcements_look_the_same(
    start_server, seats_at, store, tmp_path
):
    quiet = [[_bid("B1", "71"), _bid("B2", "61")], [], []]
    busy = [
        [_bid("B1", "9"), _bid("B1", "99"), _bid("B1", "40"), _call, _switch],
        [_bid("B2", "50"), _bid("B1", "30")],
        [_bid("B1", "64.50"), _bid("B1", "60.01")],
    ]
    first, first_result = _play(seats_at(start_server(store)), quiet)
    second, second_result = _play(seats_at(start_server(Settings(data_dir=tmp_path / "twin"))), busy)
    assert first_result["calculation"]["ranked_bids"] != second_result["calculation"]["ranked_bids"]
    assert first == second


def test_each_audience_reads_only_its_own_part(live):
    ok(live.birch.bid("B1", "72.34"))
    live.server.close_round()
    assert live.alder.units().keys() == {"A1", "A2", "A3"}
    assert live.monitor.prices() == {"B1": "72.34"}
    refused(live.public.get("units"), 401, "unauthenticated")
    refused(live.auctioneer.get("units"), 403, "forbidden")
    refused(live.auctioneer.get("supply-curve"), 403, "forbidden")
    assert ok(live.monitor.get("supply-curve"))["steps"][-1] == {"price": "72.34", "mw": "1580.000"}
    for user in (live.public, live.alder, live.birch, live.auctioneer, live.monitor):
        told = json.dumps([ok(user.get()), user.events(), user.stream("?after=0").drain()])
        assert ("72.34" in told) == (user in (live.birch, live.monitor))
        assert ("1330.000" in told) == (user in (live.auctioneer, live.monitor))


def test_the_socket_and_rest_tell_the_same(live):
    streams = {
        user: user.stream("?after=0") for user in (live.public, live.alder, live.auctioneer, live.monitor)
    }
    ok(live.alder.bid("A1", "72"))
    live.birch.bid("B1", "99")
    ok(live.auctioneer.post("messages", {"text": "To all bidders"}))
    live.server.close_round()
    for user, stream in streams.items():
        events = [message for message in stream.drain() if message["type"] == "event"]
        assert [message["event"] for message in events] == user.events()
        assert [message["position"] for message in events] == list(range(1, len(events) + 1))
        assert events[-1]["auction"] == ok(user.get())


def test_every_kind_of_event_has_a_rule():
    views = served(AUCTION_TYPES).visibility.events
    assert views.keys() == set(LIFE_CYCLES.events.shapes.values())
    for shape, rule in views.items():
        named = f"{rule.fields} {rule.staff_fields} {rule.sealed_fields}".split()
        assert {key.split(".")[0] for key in named} <= adapter(shape).json_schema()["properties"].keys(), (
            shape
        )


def test_a_small_excess_looks_the_same_to_a_bidder_whatever_its_size(start_server, tmp_path):
    def seen(name, rivals_exits):
        server = start_server(Settings(data_dir=tmp_path / name))
        server.create(capacity_file(parameters=PARAMETERS | {"excess_below_mw": "600"}))
        alder, birch = server.user("bidder", "Alder"), server.user("bidder", "Birch")
        stream = alder.stream()
        server.open_round()
        for cmu_id in rivals_exits:
            ok(birch.bid(cmu_id, "72"))
        server.close_round()
        overview = ok(alder.get()) | {"lottery_seed_sha256": None}
        pushed = [message["event"] for message in stream.drain() if "event" in message]
        pushed = [event for event in pushed if event["type"] != "log_committed"]
        signed = ok(alder.get("signed-results"))["announcements"]
        return (
            overview,
            pushed,
            alder.events("round_announced"),
            signed,
            alder.get("sheets/announcements.csv").text,
        )

    overview, *_, sheet = found = seen("none", [])
    assert found == seen("both", ["B1", "B2"])
    said = overview["announcements"][1]
    assert (said["excess_mw"], said["excess_below_mw"], overview["entered_mw"]) == (
        None,
        "600.000",
        "1580.000",
    )
    assert sheet.splitlines()[2].endswith(",600.000")
