import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

from tests.support.server import ok, refused


def test_a_bid_gets_a_receipt_and_stands_until_it_is_deleted(live):
    receipt = ok(live.alder.bid("A1", "52.1"))
    assert (receipt["auction"], receipt["company"], receipt["round"]) == ("t4", "Alder", 1)
    assert (receipt["received_at"], receipt["channel"]) == ("2024-02-27T09:00:00+00:00", "api")
    assert receipt["bids"][0]["exit_price"] == "52.10"
    assert live.alder.units()["A1"]["exit_round"] == 5
    assert ok(live.alder.request("DELETE", "units/A1/exit-bid"))["bids"][0]["exit_price"] is None
    assert live.alder.prices() == {}


def test_a_json_number_is_read_exactly(live):
    for sent, kept in (("0.6", "0.60"), ("19.40", "19.40"), ("35.79", "35.79"), ("5.21e1", "52.10")):
        ok(live.alder.request("PUT", "units/A1/exit-bid", content=f'{{"price": {sent}}}'))
        assert live.alder.prices() == {"A1": kept}
    hair = live.alder.request("PUT", "units/A1/exit-bid", content='{"price": 35.790000000000000001}')
    refused(hair, 422, "too_precise")


def test_bad_bids_are_refused_by_cause_recorded_and_change_nothing(live):
    ok(live.alder.bid("A1", "50"))
    tries = [
        ("A1", '{"price": "75.01"}', 422, "price_above_cap"),
        ("A1", '{"price": "52.101"}', 422, "too_precise"),
        ("A1", '{"price": "-1"}', 422, "negative_number"),
        ("A1", '{"price": null}', 422, "not_a_number"),
        ("A1", '{"price": NaN}', 400, "malformed_json"),
        ("A1", '{"price": "1", "price": "2"}', 422, "repeated_key"),
        ("A1", '{"prize": "1"}', 422, "unknown_key"),
        ("A1", '{"\\u0000\\ud83d\\ude00": "1"}', 422, "unknown_key"),
        ("A1", '{"price": "\\ud800"}', 400, "malformed_json"),
        ("A1", b"\xff\x00\x01", 400, "malformed_json"),
        ("A1", "", 400, "malformed_json"),
        ("A1", "[" * 100_000, 422, "limit_exceeded"),
        ("A2", '{"price": "25.01"}', 422, "price_taker_above_threshold"),
        ("B1", '{"price": "1"}', 404, "not_your_cmu"),
        ("%00", '{"price": "1"}', 404, "not_your_cmu"),
    ]
    for cmu_id, body, status, code in tries:
        refused(live.alder.request("PUT", f"units/{cmu_id}/exit-bid", content=body), status, code)
    assert live.monitor.prices() == {"A1": "50.00"}
    recorded = live.monitor.events("bids_refused")
    assert [event["code"] for event in recorded] == [code for *_, code in tries]
    assert "75.01" in recorded[0]["submitted"]


def test_a_bid_a_millisecond_before_the_close_counts_and_one_at_the_close_does_not(live):
    closes_at = datetime.fromisoformat(ok(live.public.get())["round"]["closes_at"])
    live.server.clock.set(closes_at - timedelta(milliseconds=1))
    assert ok(live.alder.bid("A1", "72"))["received_at"] == "2024-02-27T09:59:59.999000+00:00"
    live.server.clock.set(closes_at)
    problem = refused(live.birch.bid("B1", "72"), 409, "window_closed")
    assert "Round 1 closed at 10:00:00.000 GMT" in problem["detail"]
    assert ok(live.monitor.get())["closed_rounds"][0]["remaining_mw"] == "1280.000"


def test_a_request_begun_in_time_and_finished_late_is_late(live):
    body = b'{"price": "72"}'
    head = "PUT /api/v1/auctions/t4/units/A1/exit-bid HTTP/1.1\r\nHost: here\r\nConnection: close\r\n"
    head += f"Authorization: Bearer {live.alder.token}\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", live.server.port), timeout=20) as slow:
        slow.sendall(head.encode() + body[:5])
        live.server.close_round()
        assert ok(live.public.get())["status"] == "recess"
        slow.sendall(body[5:])
        assert b"window_closed" in slow.makefile("rb").read()


def test_many_bids_succeed_or_fail_together(live):
    bids = [{"cmu_id": "A1", "exit_price": "50"}, {"cmu_id": "A2", "exit_price": "26"}]
    problem = refused(live.alder.post("bids", {"bids": bids}), 422, "price_taker_above_threshold")
    assert (problem["errors"][0]["where"], problem["rule"], live.alder.prices()) == (
        "bids[1]",
        "Rule 5.4.8(a)",
        {},
    )
    bids[1]["exit_price"] = "25"
    ok(live.alder.post("bids", {"bids": bids}))
    assert live.alder.prices() == {"A1": "50.00", "A2": "25.00"}


def test_an_amendment_shows_in_the_unit_once_it_is_in_effect(live):
    ok(live.alder.amend("A3", {"price": "72", "years": 1, "to_pre_refurbishment": True}))
    assert live.alder.units()["A3"]["current"] == {"mw": "180.000", "years": 3, "price_maker": True}
    live.server.close_round()
    assert live.alder.units()["A3"]["current"] == {"mw": "150.000", "years": 1, "price_maker": False}


def test_a_retry_gets_the_same_receipt_and_never_undoes_a_later_bid(live):
    key = {"Idempotency-Key": "first"}
    receipt = ok(live.alder.bid("A1", "50", headers=key))
    ok(live.alder.bid("A1", "40"))
    assert ok(live.alder.bid("A1", "50", headers=key)) == receipt
    refused(live.alder.bid("A1", "51", headers=key), 422, "idempotency_key_reused")
    ok(live.birch.bid("B1", "30", headers=key))
    live.server.close_round()
    live.server.stop()
    live.server.start()
    assert ok(live.alder.bid("A1", "50", headers=key)) == receipt
    by_socket = live.alder.stream().ask(
        type="bids", idempotency_key="first", bids=[{"cmu_id": "A1", "exit_price": 50}]
    )
    assert by_socket["receipt"] == receipt
    assert live.monitor.prices() == {"A1": "40.00", "B1": "30.00"}


def test_retries_that_race_count_once(live):
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda _: live.alder.bid("A1", "50", headers={"Idempotency-Key": "k"}), range(8))
    assert len({ok(answer)["receipt_id"] for answer in answers}) == 1
    assert len(live.monitor.events("bids_accepted")) == 1


def test_of_colleagues_racing_on_one_cmu_only_one_wins(live):
    colleagues = [live.server.user("bidder", "Alder") for _ in range(6)]

    def bid(number):
        return colleagues[number].request(
            "PUT", "units/A1/exit-bid", {"price": 50 + number, "if_revision": 0}
        )

    with ThreadPoolExecutor(6) as pool:
        statuses = [answer.status_code for answer in pool.map(bid, range(6))]
    assert sorted(statuses) == [200, *[409] * 5]
    assert live.alder.prices() == {"A1": f"{50 + statuses.index(200)}.00"}
