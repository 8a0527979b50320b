import json
import logging
from types import SimpleNamespace

import pytest

from tests.support.files import capacity_file, shared_json
from tests.support.rounds import pass_deadline, phases, pots, round_file, seal, to_bidding
from tests.support.server import ok, refused

READS = (
    "",
    "applications",
    "units",
    "results",
    "notifications",
    "events",
    "companies",
    "audit",
    "commitments",
)
READS += (
    "supply-curve",
    "connections",
    "receipts",
    "proofs",
    "report",
    "results-report",
    "comparison?budget=1",
)
READS += tuple(
    f"sheets/{name}.csv" for name in ("feed", "applications", "bids", "results", "awards", "outcomes")
)


def seats(server):
    auctioneer = to_bidding(server, round_file())
    bidders = {name.lower(): server.user("bidder", name, "ar5") for name in ("Alder", "Birch")}
    monitor, public = server.user("monitor", auction_id="ar5"), server.public.at("ar5")
    return SimpleNamespace(server=server, public=public, auctioneer=auctioneer, monitor=monitor, **bidders)


@pytest.fixture
def live(sqlite_server):
    return seats(sqlite_server)


def test_the_real_ar5_round_gives_its_winners_live(server):
    case, expected = shared_json("cases/real/ar5.json"), shared_json("cases/real/ar5.expected.json")
    bids = {each["id"]: each.pop("bids", []) for each in case["applications"]}
    auctioneer = to_bidding(server, case)
    for number, each in enumerate(case["applications"]):
        bidder = server.user("bidder", each["company"], "ar5")
        if not next(a for a in ok(bidder.get("applications"))["applications"] if a["id"] == each["id"])[
            "may_bid"
        ]:
            continue
        if number % 4:
            ok(seal(bidder, each["id"], *bids[each["id"]]))
        else:
            sets = [{"application_id": each["id"], "bids": bids[each["id"]]}]
            assert bidder.stream().ask(type="sealed_bids", applications=sets)["type"] == "receipt"
    pass_deadline(server)
    ok(auctioneer.act("finalise"))
    result = ok(server.public.at("ar5").get("results"))
    assert (len(result["awards"]), result["mw"]) == (95, "3697.06")
    assert {a["id"]: a["strike_price"] for a in result["awards"]} == {
        a["id"]: a["strike_price"] for a in expected["awards"]
    }


def test_until_the_close_only_the_bidder_can_read_a_bid(server, caplog):
    caplog.set_level(logging.DEBUG, "app")
    live, secrets = seats(server), ("48.76", "77.77", "2027-11-23", "53.21")
    others = (live.public, live.birch, live.auctioneer, live.monitor)
    streams = [user.stream("?after=0") for user in others]
    ok(seal(live.alder, "A1", {"price": "48.76", "phases": phases("77.77", "2027-11-23")}))
    assert refused(seal(live.alder, "A1", "53.21"), 422, "price_above_administrative_strike_price")
    code = ok(live.alder.get("verification-codes"))["codes"][0]
    call = {
        "Telephone-Call": ok(live.auctioneer.post("telephone-calls", {"company": "Alder", "code": code}))[
            "call_id"
        ]
    }

    def told(user):
        pages = [user.get(path, headers=headers).text for path in READS for headers in ({}, call)]
        return json.dumps([pages, user.stream("?after=0").drain()])

    typed = seal(live.auctioneer, "A2", "41.00", headers=call)
    assert (ok(typed)["channel"], ok(typed)["applications"][0]["bids"][0]["price"]) == ("telephone", "41.000")
    heard = json.dumps(
        [typed.text, [stream.drain() for stream in streams], [told(u) for u in others], caplog.text]
    )
    assert [secret for secret in secrets if secret in heard] == []
    assert all(secret in told(live.alder) for secret in secrets)
    refused(live.monitor.get("audit"), 409, "bids_sealed")
    assert [e["sealed"] for e in live.monitor.events("sealed_bids_accepted", "bids_refused")] == [True] * 3

    pass_deadline(server)
    assert all(secret in told(live.monitor) for secret in secrets)
    refused(live.alder.get("results"), 409, "no_results")
    ok(live.auctioneer.act("finalise"))
    for user in (live.public, live.birch):  # The marginal bid is the strike price, and the rest stay private.
        assert [secret for secret in ("41.00", "53.21", "bid_price") if secret in told(user)] == []


def test_stopping_the_window_and_raising_the_budget_opens_no_bid_to_the_auctioneer(sqlite_server):
    live = seats(sqlite_server)
    ok(seal(live.alder, "A1", "41.23"))
    ok(live.auctioneer.act("invite-dates"))
    pass_deadline(sqlite_server)
    ok(live.auctioneer.act("start-allocation"))
    assert ok(live.auctioneer.act("revise-budget", pots=pots("9000000000")))["status"] == "cleared"
    assert len(ok(live.auctioneer.get("results"))["awards"]) == 4
    assert [
        path for path in (*READS, "sheets/outcomes.csv") if "41.23" in live.auctioneer.get(path).text
    ] == []
    assert "41.23" in live.monitor.get("results").text


def test_an_applicant_goes_from_application_to_notification(sqlite_server):
    auctioneer = sqlite_server.create(round_file())
    damson = sqlite_server.user("bidder", "Damson", "ar5")
    form = {"technology": "solar_pv", "phases": phases("10"), "particulars": {"connection": "direct"}}
    key = ok(damson.post("applications", {"applications": [form]}))["applications"][0]["id"]
    ok(damson.post("messages", {"text": "Has it arrived?"}))
    pass_deadline(sqlite_server)
    ok(auctioneer.act("determine", applications=[key], failed=["supply_chain"]))
    assert (
        ok(damson.post(f"applications/{key}/review", {"grounds": "It is under 300 MW."}))["standing"]
        == "under_review"
    )
    ok(auctioneer.act("determine", applications=[key]))
    ok(auctioneer.act("determine"))
    ok(auctioneer.act("start-allocation"))
    pass_deadline(sqlite_server)
    ok(auctioneer.act("issue-notice"))
    ok(seal(damson, key, "46.00"))
    ok(damson.request("DELETE", f"applications/{key}/bids"))
    ok(seal(damson, key, "40.00"))
    pass_deadline(sqlite_server)
    refused(damson.get("notifications"), 409, "no_results")
    assert ok(auctioneer.act("finalise"))["results_stage"] == "final"
    [notification] = ok(damson.get("notifications"))["notifications"]
    assert (notification["id"], notification["strike_price"]) == (key, "47.000")
    assert notification["particulars"]["connection"] == "direct"
    assert [(bid["id"], bid["outcome"]) for bid in ok(damson.get("results"))["bids"]] == [(key, "successful")]


def test_a_bid_is_valued_as_it_is_typed_and_nothing_is_recorded(live):
    before = live.monitor.events()
    bids = [{"price": "53.00"}, {"price": "60.00", "phases": phases("50")}]
    valued = ok(live.alder.post("applications/A1/valuations", {"bids": bids}))
    at_its_cap = ok(live.alder.get("applications"))["applications"][0]["budget_impact_gbp"]
    assert valued["budget_impacts_gbp"] == [at_its_cap, None]
    assert [fault["rule"] for fault in valued["errors"]] == ["Rule 11.1(c)(i)"]
    refused(live.alder.post("applications/B1/valuations", {"bids": bids}), 404, "not_your_application")
    assert live.monitor.events() == before


def test_what_belongs_to_the_other_auction_type_is_refused(live):
    capacity = live.server.create(capacity_file(timetable={"start": "2025-01-06T09:00:00Z"}))
    assert refused(seal(live.alder, "A1", "45.0001"), 422, "too_precise")["rule"] == "Rule 11.6(b)"
    refused(live.alder.bid("A1", "50"), 404, "wrong_auction_type")
    refused(seal(live.alder.at("t4"), "A1", "50"), 404, "wrong_auction_type")
    refused(live.auctioneer.act("restart"), 409, "action_not_possible")
    refused(capacity.act("rerun"), 409, "action_not_possible")
    refused(live.auctioneer.post("mocks", {"id": "mock"}), 404, "wrong_auction_type")


def test_24_an_irregularity_is_noted_without_telling_the_company(live):
    ok(live.auctioneer.post("irregularities", {"company": "Alder", "text": "It rang a rival."}))
    assert [note["text"] for note in live.monitor.events("irregularity_noted")] == ["It rang a rival."]
    assert live.alder.events("irregularity_noted") == []
