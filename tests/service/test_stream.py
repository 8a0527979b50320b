import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from websockets.exceptions import InvalidStatus

from app import service
from app.store import log
from tests.support.server import Stream, eventually, ok


def test_the_snapshot_comes_first_with_the_bidders_own_units(live):
    ok(live.alder.bid("A1", "50"))
    snapshot = json.loads(live.alder.connect().recv(timeout=20))
    assert (snapshot["type"], snapshot["company"], snapshot["auction"]["status"]) == (
        "snapshot",
        "Alder",
        "open",
    )
    assert snapshot["units"] == list(live.alder.units().values())


def test_a_bid_by_socket_gets_a_receipt_and_reaches_a_colleague(live):
    colleague = live.server.user("bidder", "Alder").stream()
    answer = live.alder.stream().ask(type="bids", id=7, bids=[{"cmu_id": "A1", "exit_price": "52.10"}])
    assert (answer["type"], answer["id"]) == ("receipt", 7)
    assert colleague.next("bids_accepted")["event"]["receipt_id"] == answer["receipt"]["receipt_id"]


def test_a_socket_refuses_as_rest_does(live):
    bids = [{"cmu_id": "A2", "exit_price": "26"}]
    assert (
        live.alder.stream().ask(type="bids", bids=bids)["problem"]
        == live.alder.post("bids", {"bids": bids}).json()
    )


def test_bids_sent_without_waiting_count_in_the_order_sent(live):
    stream = live.alder.stream()
    for price in range(1, 61):
        stream.socket.send(
            json.dumps({"type": "bids", "id": price, "bids": [{"cmu_id": "A1", "exit_price": price}]})
        )
    receipts = {answer["id"]: answer["receipt"] for answer in (stream.next("receipt") for _ in range(60))}
    assert all(receipt["bids"][0]["revision"] == price for price, receipt in receipts.items())
    assert live.alder.prices() == {"A1": "60.00"}


def test_a_client_that_reconnects_is_caught_up_with_no_gap(live):
    position = live.alder.stream().snapshot["position"]
    ok(live.alder.bid("A1", "50"))
    ok(live.birch.bid("B1", "50"))
    live.server.close_round()
    live.server.stop()
    live.server.start()
    stream = live.alder.stream(f"?after={position}")
    live.server.open_round()
    told = [(m["position"] - position, m["event"]["type"], "replayed" in m) for m in stream.drain()[1:]]
    assert told == [
        (1, "bids_accepted", True),
        (2, "round_closed", True),
        (3, "log_committed", True),
        (4, "round_announced", True),
        (5, "round_opened", False),
    ]


def test_public_events_are_replayed_without_reading_the_log(live_once, monkeypatch):
    """Every page begins from the first, and that entry holds all the CMUs."""
    live = live_once
    ok(live.alder.bid("A1", "50"))
    live.server.play_out()
    unsealed, unseal = [], log.unseal
    monkeypatch.setattr(log, "unseal", lambda *given: unsealed.append(given) or unseal(*given))
    assert live.public.stream("?after=0").next("capacity_auction_created")["event"]["name"] == "t4"
    assert [event["type"] for event in live.alder.events()][3:6] == [
        "round_opened",
        "bids_accepted",
        "round_closed",
    ]
    assert len(unsealed) == 1


def test_a_bad_address_is_refused_before_the_socket_opens(live_once):
    with pytest.raises(InvalidStatus, match="404"):
        live_once.public.at("none").connect()
    with pytest.raises(InvalidStatus, match="422"):
        live_once.public.connect("?after=-1")


def test_an_oversized_message_is_refused_by_name_and_the_socket_lives(live_once):
    stream = live_once.alder.stream()
    assert "64 KB" in stream.ask(type="bids", padding="x" * 66_000)["problem"]["detail"]
    assert stream.ask(type="time")["server_time"] == "2024-02-27T09:00:00+00:00"


def test_no_message_breaks_the_socket(live_once):
    stream = live_once.alder.stream()
    keys = st.sampled_from(
        ["type", "id", "bids", "idempotency_key", "cmu_id", "exit_price", "amendments", "if_round"]
    )
    leaves = (
        st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(["bids", "A1"])
    )
    values = st.recursive(leaves, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=8)
    changes = st.dictionaries(keys, values, max_size=2).map(lambda change: {"cmu_id": "A1", **change})
    bids = st.fixed_dictionaries(
        {"type": st.just("bids"), "bids": st.lists(changes, max_size=2)},
        optional={"id": values, "idempotency_key": values},
    )

    @settings(max_examples=150, suppress_health_check=list(HealthCheck))
    @given(st.binary() | st.text() | values.map(json.dumps) | bids.map(json.dumps))
    def send(message):
        stream.socket.send(message)
        answer = stream.next("receipt", "refusal")
        assert answer["type"] == "receipt" or answer["problem"]["status"] < 500

    send()


def test_the_server_drives_heartbeats(monkeypatch, start_server, store):
    monkeypatch.setattr(service, "HEARTBEAT_S", 0.05)
    server = start_server(store)
    server.create()
    assert server.public.stream().next("heartbeat")["server_time"] == "2024-02-27T08:55:00+00:00"


def test_a_socket_holds_no_database_connection(live):
    streams = [live.alder.stream() for _ in range(40)]  # Twice what the pool could give.
    ok(live.alder.bid("A1", "50"))
    assert all(stream.next("bids_accepted") for stream in streams)


def test_a_client_that_never_reads_is_dropped_and_holds_up_nobody(live_once):
    live = live_once
    live.alder.connect(max_queue=1)
    [deaf] = eventually(lambda: list(live.server.service.presence.sockets))
    listening = Stream(live.alder.connect())

    async def flood():
        deaf.tell({"type": "heartbeat", "padding": "x" * 2**20})

    for _ in range(200):
        live.server.run(flood())
    assert deaf.dropped.result()[0] == 1013
    ok(live.alder.bid("A1", "50"))
    assert listening.next("bids_accepted")
    eventually(lambda: deaf not in live.server.service.presence.sockets and deaf._transport.is_closing())


def test_the_staff_see_who_is_connected(live):
    stream = live.alder.stream()
    live.public.stream()
    connected = [{"name": "Alder token", "role": "bidder", "company": "Alder"}]
    assert ok(live.auctioneer.get("connections"))["connections"] == connected
    stream.socket.close()
    eventually(lambda: ok(live.auctioneer.get("connections"))["connections"] == [])
