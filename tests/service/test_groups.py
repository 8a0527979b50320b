"""Bidding groups and corrections, through the running service."""

import json
import re
from types import SimpleNamespace

import pytest
from websockets.exceptions import ConnectionClosed

from app.settings import Settings
from tests.prequalification.samples import EXISTING, complete
from tests.prequalification.test_service import seats_at as prequalification_at
from tests.service.test_visibility import READS
from tests.settlement.keeper import TERMS, moment
from tests.support.accounts import accept, invite, joined
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.rounds import APPLICATIONS, pass_deadline, round_file, seal, to_bidding
from tests.support.server import User, eventually, ok, refused
from tests.support.sheets import as_csv, rows_of

WOOD = {"name": "Wood", "companies": ["Alder", "Birch"]}
D1 = {"cmu_id": "D1", "company": "Damson", "mw": "10", "price_maker": True}


def seats(server, **changes):
    auctioneer = server.create(capacity_file(**{"groups": [WOOD], **changes}))
    bidders = {
        name.lower(): server.user("bidder", name) for name in ("Wood", "Alder", "Birch", "Cedar", "Far")
    }
    return SimpleNamespace(server=server, auctioneer=auctioneer, monitor=server.user("monitor"), **bidders)


def bids(user, **prices):
    return user.post(
        "bids", {"bids": [{"cmu_id": key, "exit_price": price} for key, price in prices.items()]}
    )


def finalise(live):
    live.server.play_out()
    ok(live.auctioneer.act("release-provisional"))
    ok(live.auctioneer.act("finalise"))


def test_a_group_bids_for_all_its_cmus_and_each_company_watches_its_own(server):
    live = seats(server)
    server.open_round()
    owners = {key: unit["company"] for key, unit in live.wood.units().items()}
    assert owners == {"A1": "Alder", "A2": "Alder", "A3": "Alder", "B1": "Birch", "B2": "Birch"}
    stream = live.alder.stream()
    receipt = ok(bids(live.wood, A1="41.11", B1="72.22"))
    assert (receipt["company"], live.alder.prices()) == ("Wood", {"A1": "41.11"})
    heard = stream.next("bids_accepted")["event"]
    assert ([bid["cmu_id"] for bid in heard["bids"]], heard["by"]) == (["A1"], "Wood")
    assert "receipt_id" not in heard
    refused(live.alder.bid("A1", "50"), 403, "company_in_group")
    refused(live.wood.bid("C1", "5"), 404, "not_your_cmu")
    refused(live.alder.get(f"receipts/{receipt['receipt_id']}"), 404, "no_such_receipt")

    code = ok(live.wood.get("verification-codes"))["codes"][0]
    call = ok(live.auctioneer.post("telephone-calls", {"company": "Wood", "code": code}))
    ok(live.auctioneer.bid("B2", "71", headers={"Telephone-Call": call["call_id"]}))
    header, *rows = rows_of(live.wood.get("sheets/bids.csv").content)
    rows[2][header.index("Exit price (£/kW/year)")] = "30"
    ok(
        live.wood.post(
            "bids", ok(live.wood.post("sheets/bids/preview", content=as_csv([header, *rows])))["request"]
        )
    )
    before = live.alder.events()
    server.stop()
    server.start()
    assert live.alder.events() == before

    server.play_out()
    ok(live.auctioneer.act("release-provisional"))
    awards = {name: ok(getattr(live, name).get("results"))["awards"] for name in ("wood", "alder", "birch")}
    assert awards["wood"] == awards["alder"] + awards["birch"]
    assert {award["company"] for award in awards["alder"]} == {"Alder"}


def _heard(live, listener, moves):
    """All that the listener receives until the provisional results, with random values blanked."""
    live.server.open_round()
    stream, heard = listener.stream("?after=0"), []
    for move in (*moves, lambda _: live.server.close_round()):
        move(live)
    for path in (
        *READS,
        "entry",
        "readiness",
        "verification-codes/x",
        "/me",
        "sheets/feed.csv",
        "sheets/bids.csv",
    ):
        heard.append([(answer := listener.get(path)).status_code, answer.text])
    heard += [listener.bid("B1", "1").text, stream.drain()]
    return re.sub(r"[0-9a-f]{32,}", "RANDOM", json.dumps(heard, indent=1))


def _call(live):
    code = ok(live.wood.get("verification-codes"))["codes"][0]
    call = ok(live.auctioneer.post("telephone-calls", {"company": "Wood", "code": code}))
    ok(live.auctioneer.bid("B2", "33", headers={"Telephone-Call": call["call_id"]}))
    ok(live.wood.post("messages", {"text": "Thank you"}))


@pytest.mark.parametrize("listener", ["alder", "far"])
def test_a_sister_companys_or_another_groups_bids_change_nothing_that_is_received(
    start_server, tmp_path, listener
):
    quiet = [lambda live: ok(bids(live.wood, A1="41.23", B1="71"))]
    busy = [
        lambda live: ok(bids(live.wood, B1="9")),
        lambda live: refused(bids(live.wood, B1="99", A1="1"), 422, "price_above_cap"),
        lambda live: ok(bids(live.wood, B2="12", A1="41.23", B1="50")),
        _call,
        lambda live: ok(bids(live.wood, B1="74.99")),
    ]
    heard = []
    for name, moves in (("quiet", quiet), ("busy", busy)):
        server = start_server(Settings(data_dir=tmp_path / name))
        live = seats(server, groups=[WOOD, {"name": "Far", "companies": ["Cedar"]}])
        heard.append(_heard(live, getattr(live, listener), moves))
    assert heard[0] == heard[1]
    assert ("41.23" in heard[0]) == (listener == "alder")


def test_the_report_and_the_what_if_take_a_group_as_one_bidder(sqlite_server):
    live = seats(sqlite_server)
    listed = ok(live.monitor.get("companies"))["companies"]
    assert [(each["name"], each["members"]) for each in listed] == [
        ("Cedar", []),
        ("Wood", ["Alder", "Birch"]),
    ]
    ok(live.auctioneer.act("amend-entry", parameters={"decrement": "2.50"}))
    sqlite_server.open_round()
    ok(bids(live.wood, A1="61", B1="61"))
    finalise(live)
    report = ok(live.monitor.get("report?format=json"))
    named = {
        name
        for topic in report["worth_a_look"]
        for look in topic["found"]["items"]
        for name in look["companies"]
    }
    assert ("Wood" in named, named & {"Alder", "Birch"}, report["auction"]["companies"]) == (True, set(), 3)
    assert "Amended the entry: updated the parameters" in (page := live.monitor.get("report").text)
    assert "Alder; Birch" in page
    assert ok(live.monitor.get("comparison?without=Wood"))["after"]["mw"] == "200.000"


def test_an_amendment_is_logged_told_and_keeps_code_sheets(server):
    live, damson = seats(server), server.user("bidder", "Damson")
    codes, streams = ok(live.wood.get("verification-codes")), [live.cedar.stream(), damson.stream()]
    changes = {"units": [D1, UNITS[1] | {"price_maker": True}], "remove": ["C1"], "reason": "Memorandum"}
    for _ in range(2):
        ok(live.auctioneer.post("actions/amend-entry", changes, headers={"Idempotency-Key": "k"}))
    assert [each["reason"] for each in live.monitor.events("entry_amended")] == ["Memorandum"]
    assert streams[0].next("entry_changed")["event"]["removed"] == ["C1"]
    for stream in streams:
        with pytest.raises(ConnectionClosed, match="1012"):
            stream.next("never")
    assert [each["removed"] for each in live.cedar.events("entry_changed")] == [["C1"]]
    assert (live.birch.events("entry_changed"), list(damson.units())) == ([], ["D1"])
    assert ok(live.wood.get("verification-codes")) == codes
    server.open_round()
    ok(live.wood.bid("A2", "70"))
    refused(live.auctioneer.act("amend-entry", remove=["D1"]), 409, "action_not_possible")


def test_a_sheet_corrects_thousands_of_cmus_and_a_blank_changes_nothing(sqlite_server):
    live = seats(sqlite_server)

    def preview(data):
        return live.auctioneer.post("sheets/entry/preview", content=data)

    ok(live.wood.post("entry-reviews", {"cmu_ids": ["A1"], "query": "=1+1"}))
    for ending in ("csv", "xlsx"):
        assert ok(preview(live.auctioneer.get(f"sheets/entry.{ending}").content))["request"] is None
    rows = [
        ["CMU ID", "Company", "MW", "Price Maker", "Remove"],
        ["A3", "", "181", "", ""],
        ["C1", "", "", "", "yes"],
    ]
    refused(preview(as_csv([*rows, ["N", "Elm", "", "yes", ""]])), 422, "missing_value")
    found = ok(preview(as_csv([*rows, *([f"N{n}", "ALDER LTD", "1", "no", ""] for n in range(2000))])))
    assert "'Alder' and 'ALDER LTD' count as two companies" in found["queries"][0]
    ok(live.auctioneer.act("amend-entry", **found["request"]))
    units = {unit["cmu_id"]: unit for unit in ok(live.auctioneer.get("entry"))["units"]}
    assert (len(units), units["A1"]["review"]) == (2005, "queried")
    assert [units["A3"][key] for key in ("mw", "price_maker", "years")] == ["181.000", True, 3]
    assert units["A3"]["pre_refurbishment"] == {"mw": "150.000", "price_maker": False}
    assert (live.wood.units()["A1"]["query"], live.alder.units()["A1"]["query"]) == ("=1+1", None)
    refused(live.wood.get("entry"), 403, "forbidden")


def test_a_groups_people_act_for_its_companies_in_the_register_and_a_cfd_round(server):
    live = seats(server, parameters=PARAMETERS | {"agreements": TERMS})
    server.open_round()
    ok(bids(live.wood, B1="61", A3="62"))
    finalise(live)
    lines = ok(server.public.get("/register/agreements"))["agreements"]
    assert {line["provider"] for line in lines} == {"Alder", "Birch", "Cedar"}
    to_bidding(server, round_file())
    wood, birch = live.wood.at("ar5"), {"Acting-For": "Birch"}
    refused(seal(wood, "B1", "40"), 422, "choose_company")
    refused(seal(wood, "C1", "40", headers={"Acting-For": "Cedar"}), 403, "not_your_company")
    refused(seal(live.alder.at("ar5"), "B1", "40", headers=birch), 403, "not_your_company")
    receipt = ok(seal(wood, "B1", "40", headers=birch))
    assert (receipt["company"], receipt["by"]) == ("Birch", "Wood token (Wood)")
    stream = wood.stream("?for=Alder")
    sent = stream.ask(type="sealed_bids", applications=[{"application_id": "A1", "bids": [{"price": "45"}]}])
    assert sent["receipt"]["company"] == "Alder"
    ok(live.auctioneer.request("PUT", "/groups", {"name": "Wood", "companies": ["Birch"]}))
    with pytest.raises(ConnectionClosed, match="4401"):
        stream.next("never")

    server.go_to(moment("2028-03-20"))
    terms = {
        "agreement_id": "CAN-2027-C1-001",
        "mw": "100",
        "first_day": "2028-04-01",
        "last_day": "2028-04-15",
    }
    terms |= {"from_provider": "Cedar", "to_provider": "Birch", "to_cmu_id": "B1"}
    ok(live.cedar.post("/register/commands/request-transfer", terms))
    [asked] = ok(wood.get("/register/transfer-requests", headers=birch))["requests"]
    agreed = ok(wood.post("/register/commands/request-transfer", asked["terms"], headers=birch))
    assert "register.transfer_entered" in agreed["led_to"]


def test_a_group_that_is_made_before_any_auction_applies_for_prequalification(sqlite_server):
    live = prequalification_at(sqlite_server)

    def set_group(name, *companies):
        return live.auctioneer.request("PUT", "/groups", {"name": name, "companies": companies})

    refused(set_group("Wood", "Émile & Co"), 422, "unknown_company")
    ok(live.auctioneer.post("/companies", {"name": "Émile & Co"}))
    ok(set_group("Wood", "Émile & Co"))
    refused(set_group("Other", "Émile & Co"), 422, "company_in_two_groups")
    wood, form = sqlite_server.user("bidder", "Wood", "pq"), {"applications": [complete(EXISTING, "E1")]}
    receipt = ok(wood.post("applications", form, headers={"Acting-For": "%C3%89mile%20%26%20Co"}))
    assert receipt["company"] == "Émile & Co"
    ok(set_group("Wood"))
    assert ok(live.monitor.get("/groups"))["groups"] == []


def test_a_group_cannot_take_the_name_of_a_company_elsewhere(sqlite_server):
    auctioneer = sqlite_server.create(round_file(applications=[APPLICATIONS[0] | {"company": "Wood"}]))
    refused(auctioneer.post("/auctions", capacity_file(groups=[WOOD])), 422, "group_named_as_company")
    refused(sqlite_server.create().act("amend-entry", groups=[WOOD]), 422, "group_named_as_company")


def test_a_copy_of_the_groups_that_was_cut_short_is_finished_and_undoes_no_other(server, monkeypatch):
    live = seats(server)

    async def fail(*_):
        raise ConnectionResetError

    def standing():
        return ok(live.monitor.get("/groups"))["groups"]

    other = {"name": "Other", "companies": ["Birch"]}
    for group in (WOOD | {"companies": ["Alder"]}, other):
        ok(live.auctioneer.request("PUT", "/groups", group))
    with monkeypatch.context() as broken:
        broken.setattr("app.live.group_copies.regroup", fail)
        refused(live.auctioneer.act("amend-entry", groups=[]), 503, "store_unavailable")
        assert len(standing()) == 2
        server.stop()
    server.start()
    eventually(lambda: standing() == [other])


def test_only_an_auctions_own_groups_count_in_it(sqlite_server):
    live = seats(sqlite_server, groups=[])
    ok(live.auctioneer.request("PUT", "/groups", WOOD))
    sqlite_server.open_round()
    assert live.wood.units(headers={"Acting-For": "Alder"}) == {}
    refused(live.wood.bid("A1", "50", headers={"Acting-For": "Alder"}), 404, "not_your_cmu")


def test_a_group_has_four_people_and_its_view_only_seat_can_change_nothing(sqlite_server):
    live = seats(sqlite_server)
    for number in range(4):
        ok(invite(live, number, company="Wood"))
    refused(invite(live, 4, company="Wood"), 409, "company_full")
    browser, _ = joined(live, 4, company="Wood", view_only=True)
    viewer = User(sqlite_server, ok(browser.post("/me/tokens", {"label": "Risk"}))["token"])
    refused(viewer.post("entry-reviews", {}), 403, "view_only")
    sqlite_server.open_round()
    ok(live.wood.bid("B1", "72"))
    before = live.monitor.events()
    assert viewer.prices() == browser.prices() == {"B1": "72.00"}
    for user in (viewer, browser):
        for answer in (
            user.bid("A1", "50"),
            user.post("messages", {"text": "Hello"}),
            user.get("verification-codes"),
        ):
            refused(answer, 403, "view_only")
    assert (
        viewer.stream().ask(type="bids", bids=[{"cmu_id": "A1", "exit_price": "1"}])["problem"]["code"]
        == "view_only"
    )
    assert live.monitor.events() == before


def test_a_mock_clears_in_its_round_and_never_publishes_a_real_cmu(sqlite_server):
    live = seats(sqlite_server)
    ok(live.auctioneer.act("amend-entry", units=[D1]))
    refused(live.auctioneer.post("mocks", {"id": "m", "clear_in_round": 16}), 422, "invalid_value")
    refused(live.auctioneer.post("mocks", {"id": "m", "robots": ["Alder"]}), 422, "company_in_group")
    ok(live.auctioneer.post("mocks", {"id": "m", "robots": ["Wood", "Damson"], "clear_in_round": 12}))
    sqlite_server.open_round("m")
    eventually(lambda: len(live.monitor.at("m").events("bids_accepted")) == 2)
    sqlite_server.play_out("m")
    for action in ("release-provisional", "finalise"):
        ok(live.auctioneer.at("m").act(action))
    results = ok(live.cedar.at("m").get("results"))
    assert (results["round"], [award["cmu_id"] for award in results["awards"]]) == (12, ["C1"])
    paths = ("", "results", "results-report", "results-report?format=json", "events", "sheets/awards.csv")
    for user in (sqlite_server.public.at("m"), live.cedar.at("m")):
        assert not re.search(
            r"\b(A[123]|B[12]|D1|Alder|Birch|Wood|Damson)\b", "".join(user.get(p).text for p in paths)
        )


def test_robots_bid_in_a_mock_cfd_round(sqlite_server):
    refused(
        sqlite_server.user("auctioneer").post("/auctions", round_file(robots=["Alder"])),
        422,
        "robots_in_live_file",
    )
    auctioneer = to_bidding(sqlite_server, round_file(mock=True, robots=["Alder", "Birch"]))
    monitor = sqlite_server.user("monitor", auction_id="ar5")
    eventually(lambda: len(monitor.events("sealed_bids_accepted")) == 2)
    pass_deadline(sqlite_server)
    assert {bid["id"] for bid in ok(auctioneer.get("results"))["bids"] if bid["default"]} == {"C1"}


def test_readiness_counts_only_those_who_could_really_bid(server):
    live = SimpleNamespace(server=server, auctioneer=server.create(capacity_file(groups=[WOOD])))

    def standing():
        found = ok(live.auctioneer.get("readiness"))
        wood = next(row for row in found["bidders"] if row["bidder"] == "Wood")
        return wood, found["at_risk_mw"], [step["kind"] for step in found["next_steps"]]

    assert standing()[1:] == ("1580.000", ["support", "invite", "mock"])
    ok(live.auctioneer.request("PUT", "/support", {"telephone": "020 7946 0000"}))
    ok(live.auctioneer.post("mocks", {"id": "m"}))
    ok(invite(live, 3, company="CEDAR LTD"))
    first = accept(live, ok(invite(live, 1, company="Wood")))
    assert ok(first.get("/auctions/m/units"))
    wood, at_risk_mw, steps = standing()
    assert (wood["standing"], wood["mock_attended"], at_risk_mw, steps) == (
        "cannot_bid",
        True,
        "1580.000",
        ["invite", "remind"],
    )
    assert "Set up a passkey" in wood["reminder"]
    first.enrol()
    joined(live, 2, company="Wood")
    assert ok(first.get("verification-codes"))["support_telephone"] == "020 7946 0000"
    ok(first.post("entry-reviews", {}))
    wood, at_risk_mw, _ = standing()
    assert (wood["standing"], wood["reminder"], at_risk_mw) == ("ready", None, "200.000")
    header, *rows = rows_of(live.auctioneer.get("sheets/readiness.csv").content)
    assert rows[0][header.index("People under a similar name")] == "CEDAR LTD"
    refused(live.auctioneer.post("reminders", {}), 409, "no_mail_server")
