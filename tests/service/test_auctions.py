import hashlib

from clearing.signed import canonical
from tests.support.files import UNITS, capacity_file
from tests.support.server import eventually, ok, refused


def test_anyone_can_read_a_new_auction(server):
    server.create(capacity_file(name="<b>T-4</b>"))
    auction = ok(server.public.get())
    assert (auction["status"], auction["server_time"]) == ("scheduled", "2024-02-27T08:55:00+00:00")
    assert auction["round"] == {
        "number": 1, "day": 1, "cap": "75.00", "floor": "70.00",
        "opens_at": "2024-02-27T09:00:00+00:00", "closes_at": "2024-02-27T10:00:00+00:00",
    }  # fmt: skip
    said = {"round": 1, "cap": "75.00", "floor": "70.00", "demand_mw": "1040.000", "excess_mw": None}
    assert auction["announcements"] == [said | {"excess_below_mw": None}]
    assert [(a["id"], a["name"]) for a in ok(server.public.get("/auctions"))["auctions"]] == [
        ("t4", "<b>T-4</b>")
    ]


def test_an_id_is_used_once_but_a_retry_is_answered(server):
    auctioneer, key = server.user("auctioneer"), {"Idempotency-Key": "k"}
    assert auctioneer.post("/auctions", capacity_file(), headers=key).status_code == 201
    assert auctioneer.post("/auctions", capacity_file(), headers=key).status_code == 201
    refused(auctioneer.post("/auctions", capacity_file()), 409, "auction_exists")


def test_a_malformed_file_or_a_preview_creates_nothing(server):
    auctioneer = server.user("auctioneer")
    refused(auctioneer.post("/auctions", capacity_file(units=UNITS * 2)), 422, "duplicate_cmu")
    refused(auctioneer.post("/auctions", []), 422, "invalid_value")
    assert len(ok(auctioneer.post("/auction-previews", capacity_file()))["rounds"]) == 15
    for auction_id in ("t4", "%00", "x" * 5000):
        refused(server.public.at(auction_id).get(), 404, "no_such_auction")


def test_rounds_run_with_nobody_pressing_anything(server):
    server.clock.running = True
    server.clock.set(server.clock.now())
    timetable = {"start": server.clock.now().isoformat(), "first_round_s": 1, "round_s": 1, "recess_s": 1}
    server.create(capacity_file(units=[UNITS[0] | {"mw": "1050"}], timetable=timetable))
    stream = server.public.stream("?after=0")
    assert stream.next("auction_ended")["auction"]["status"] == "cleared"
    assert [
        message["event"]["type"]
        for message in stream.received[1:]
        if message["event"]["type"] not in ("round_delayed", "log_committed")
    ] == [
        "capacity_auction_created",
        *["round_announced", "round_opened", "round_closed"] * 2,
        "auction_ended",
    ]


def test_each_action_is_recorded_with_its_reason(live):
    refused(live.auctioneer.post("actions/suspend", {}), 422, "missing_key")
    refused(live.auctioneer.act("suspend", " "), 422, "invalid_value")
    refused(live.auctioneer.act("resume"), 409, "action_not_possible")
    refused(live.auctioneer.act("dance"), 404, "not_found")
    steps = [
        ("extend", {"seconds": 60}, "open"),
        ("suspend", {}, "suspended"),
        ("resume", {}, "open"),
        ("reschedule", {"round_s": 60}, "open"),
        ("disqualify", {"company": "Birch"}, "open"),
        ("suspend", {}, "suspended"),
        ("restart", {}, "scheduled"),
        ("cancel", {}, "cancelled"),
    ]
    for action, more, status in steps:
        assert ok(live.auctioneer.act(action, f"Why {action}", **more))["status"] == status
    recorded = [(event["reason"], event["by"]) for event in live.monitor.events() if "reason" in event]
    assert recorded == [(f"Why {action}", "auctioneer token") for action, _, _ in steps]
    assert "Why" not in canonical([live.public.events(), live.alder.events()])
    assert live.birch.units()["B1"]["state"] == "disqualified"


def test_results_come_out_in_three_stages(live):
    committed = ok(live.public.get())["lottery_seed_sha256"]
    ok(
        live.birch.post(
            "bids",
            {"bids": [{"cmu_id": "B1", "exit_price": "52.10"}, {"cmu_id": "B2", "exit_price": "51.37"}]},
        )
    )
    refused(live.public.get("results"), 409, "no_results")
    assert live.server.play_out() == "cleared"

    first = ok(live.public.get("results"))
    assert first == ok(live.alder.get("results"))
    known_before = {"announced_excess_mw", "excess_below_mw", "entered_mw"}
    assert first.keys() == {"stage", "cleared", "round", "cap", "floor", *known_before}
    assert (first["round"], first["cap"], first["floor"]) == (5, "55.00", "50.00")
    assert {unit["state"] for unit in live.birch.units().values()} == {"awaiting_results"}
    assert len(ok(live.monitor.get("results"))["calculation"]["ranked_bids"]) == 2

    ok(live.auctioneer.act("release-provisional"))
    assert ok(live.public.get("results")) == first | {"stage": "provisional", "price": "50.00"}
    assert [award["cmu_id"] for award in ok(live.alder.get("results"))["awards"]] == ["A1", "A2", "A3"]
    assert ok(live.birch.get("results"))["awards"] == []
    assert live.alder.units()["A1"]["award"] == {"mw": "300.000", "years": 15}

    ok(live.auctioneer.act("finalise"))
    final = ok(live.public.get("results"))
    assert ([award["cmu_id"] for award in final["awards"]], final["mw"]) == (
        ["A1", "A2", "A3", "C1"],
        "1080.000",
    )
    assert hashlib.sha256(final["lottery_seed"].encode()).hexdigest() == committed
    told = canonical([final, live.public.events(), live.alder.events(), ok(live.alder.get("results"))])
    assert "52.10" not in told
    assert "51.37" not in told


def test_a_mock_copies_the_entrants_has_robots_and_leaves_the_real_auction_alone(live):
    ok(live.alder.bid("A1", "50"))
    before = live.monitor.events()
    mock = ok(live.auctioneer.post("mocks", {"id": "practice", "robots": ["Birch"]}))
    assert (mock["mock"], mock["parameters"]) == (True, ok(live.public.get())["parameters"])
    assert mock["lottery_seed_sha256"] != ok(live.public.get())["lottery_seed_sha256"]
    live.server.open_round("practice")
    assert eventually(live.monitor.at("practice").prices).keys() == {"B1", "B2"}
    ok(live.alder.at("practice").bid("A1", "60"))
    assert live.monitor.events() == before


def test_health_and_the_openapi_document(server):
    assert [server.http.get(f"{server.url}/{path}").status_code for path in ("healthz", "readyz")] == [
        200,
        200,
    ]
    document = ok(server.http.get(f"{server.url}/openapi.json"))
    put = document["paths"]["/api/v1/auctions/{auction_id}/units/{cmu_id}/exit-bid"]["put"]
    assert put["requestBody"]["content"]["application/json"]["schema"]["required"] == ["price"]
    references = {part.partition('"')[0] for part in canonical(document).split('"#/components/schemas/')[1:]}
    assert references <= document["components"]["schemas"].keys()
