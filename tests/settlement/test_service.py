import csv
import io
from types import SimpleNamespace

from python_calamine import CalamineWorkbook

from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from app.register.keeper import RegisterKeeper
from tests.settlement.keeper import AUCTION, CPI, TERMS, moment
from tests.settlement.years import DEMAND, check_working, metered, winter
from tests.support.files import PARAMETERS, capacity_file
from tests.support.server import eventually, ok, refused

FILE = capacity_file(parameters=PARAMETERS | {"agreements": TERMS})
C1 = "CAN-2027-C1-001"


def finalised(server, file=FILE):
    auctioneer, entered = server.create(file), ok(server.public.get("/register"))["agreements"]
    bidders = {name.lower(): server.user("bidder", name) for name in ("Alder", "Birch", "Cedar")}
    server.open_round()
    ok(bidders["birch"].bid("B1", "61.37"))
    ok(bidders["alder"].amend("A3", {"price": "70", "years": 1, "to_pre_refurbishment": True}))
    server.play_out()
    ok(auctioneer.act("release-provisional"))
    assert ok(server.public.get("/register"))["agreements"] == entered
    ok(auctioneer.act("finalise"))
    return SimpleNamespace(
        server=server, operator=auctioneer, public=server.public, monitor=server.user("monitor"), **bidders
    )


def give(user, name, /, **document):
    return user.post(f"/register/commands/{name}", document)


def lines(user, **query):
    return {line["cmu_id"]: line for line in ok(user.get("/register/agreements", params=query))["agreements"]}


def test_from_a_live_auction_through_a_transfer_and_a_stress_event_to_both_statements(server):
    live = finalised(server)
    volumes = {key: line["mw"] for key, line in lines(live.public).items()}
    assert volumes == {"A1": "300.000", "A2": "400.000", "A3": "150.000", "B2": "250.000", "C1": "200.000"}

    # Cedar passes half of C1's obligation to Birch's B1, which won nothing, for half of April.
    server.go_to(moment("2028-03-20"))
    ok(give(live.operator, "record-indices", cpi=CPI | winter(2026, "120"), demand_gwh=DEMAND))
    terms = {"agreement_id": C1, "mw": "100", "first_day": "2028-04-01", "last_day": "2028-04-15"}
    terms |= {"from_provider": "Cedar", "to_provider": "Birch", "to_cmu_id": "B1"}
    assert ok(give(live.cedar, "request-transfer", **terms))["led_to"] == ["register.transfer_requested"]
    assert ok(live.alder.get("/register/transfer-requests"))["requests"] == []
    [asked] = ok(live.birch.get("/register/transfer-requests"))["requests"]
    assert "register.transfer_entered" in ok(give(live.birch, "request-transfer", **asked["terms"]))["led_to"]

    server.go_to(moment("2028-04-11"))
    rows = {"A1": 150, "A2": 200, "A3": 75, "B1": 30, "B2": 125, "C1": 54}
    stress = {
        "stress_periods": [metered("2028-04-10", 35, **rows)],
        "warnings": ["2028-04-10T12:00:00+01:00"],
    }
    ok(give(live.operator, "record-stress-event", **stress))
    refused(give(live.operator, "run-month", month="2028-04"), 409, "not_ended")
    server.go_to(moment("2028-05-02"))
    ok(give(live.operator, "run-month", month="2028-04"))
    server.stop()
    server.start()

    # The price is £30,000/MW after indexation, April's factor is 0.08, and the penalty rate is £1,250/MWh.
    birch, cedar = (
        ok(user.get("/register/statement?period=2028-04"))["statement"] for user in (live.birch, live.cedar)
    )
    assert [birch[f"{key}_gbp"] for key in ("payment", "penalty", "net")] == [
        "720000.00",
        "25000.00",
        "695000.00",
    ]
    assert [cedar[f"{key}_gbp"] for key in ("payment", "penalty", "net")] == [
        "360000.00",
        "0.00",
        "360000.00",
    ]
    check_working(birch["figures"] + cedar["figures"])
    workbook = live.birch.get("/register/statement?period=2028-04&format=xlsx").content
    assert 695000 in [
        row[4]
        for row in CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()
    ]
    assert [each["provider"] for each in ok(live.birch.get("/register/statements"))["statements"]] == [
        "Birch"
    ]
    refused(live.birch.get("/register/statement?period=2028-04&provider=Cedar"), 404, "unknown_statement")
    refused(live.public.get("/register/statements"), 401, "unauthenticated")
    assert [run["period"] for run in ok(live.monitor.get("/register/runs"))["runs"]] == ["2028-04"]
    assert (
        ok(live.public.get("/register/stress-events?delivery_year=2027/28"))["stress_periods"][0]["standing"]
        == "binding"
    )
    assert verify(LIFE_CYCLES, live.monitor.at("register").get("audit").text.split("\n")).ok


def test_no_route_shows_an_exit_bid_or_a_notice_to_a_rival(sqlite_server):
    live = finalised(sqlite_server)
    reads = ["/register", "/register/agreements", "/register/sheets/agreements.csv", "/register/deadlines"]
    reads += [
        "/register/agreements/CAN-2027-B2-001",
        "/auctions/register/events",
        "/auctions/register/sheets/feed.csv",
    ]
    for user in (live.public, live.alder):
        assert not [path for path in reads if "61.37" in user.get(path).text]
        assert user.get(f"/register/agreements/{C1}/notice").status_code in (401, 403)
    for user in (live.birch, live.operator):
        assert lines(user)["B1"]["prequalification"]["exit_price"] == "61.37"
    page = live.cedar.get(f"/register/agreements/{C1}/notice").text
    assert "Capacity Agreement Notice" in page
    assert "£25.00 per kW per year" in page
    assert {each["provider"] for each in ok(live.alder.get("/register/deadlines"))["deadlines"]} == {"Alder"}
    assert [each["id"] for each in ok(live.public.get("/auctions"))["auctions"]] == ["t4"]
    refused(give(live.alder, "correct", agreement_id=C1, mw="1", reason="Mine"), 403, "forbidden")
    refused(give(live.operator, "request-spot-test", cmu_id="A1"), 403, "forbidden")


def test_a_correction_is_a_new_entry_and_any_date_can_be_read(sqlite_server):
    live = finalised(sqlite_server)
    sqlite_server.go_to(moment("2024-06-03"))
    key = {"Idempotency-Key": "k"}
    correction = {"agreement_id": C1, "mw": "190", "reason": "=A typing error"}
    first = ok(live.operator.post("/register/commands/correct", correction, headers=key))
    assert ok(live.operator.post("/register/commands/correct", correction, headers=key)) == first
    assert [lines(live.public, as_at=day)["C1"]["mw"] for day in ("2024-06-02", "2024-06-03")] == [
        "200.000",
        "190.000",
    ]
    assert lines(live.public, as_at="2024-02-26") == {}
    assert list(lines(live.public, text="cedar", delivery_year="2027/28")) == ["C1"]
    history = ok(live.cedar.get(f"/register/agreements/{C1}"))["private"]["history"]
    assert [each["reason"] for each in history if each["reason"]] == ["=A typing error"]
    refused(live.public.get("/register/agreements?as_at=soon"), 422, "invalid_value")
    text = live.public.get("/register/sheets/agreements.csv?provider=Cedar").text.lstrip("\ufeff")
    [row] = csv.DictReader(io.StringIO(text))
    assert (row["Auction Acquired Capacity Obligation"], row["Date of Issue of Capacity Agreement"]) == (
        "190.000",
        "2024-02-27",
    )
    assert live.operator.get("/register/sheets/agreements.xlsx").is_success


def test_agreements_are_made_once_even_if_the_server_dies_as_it_finalises(server, monkeypatch):
    async def died(_):
        pass

    with monkeypatch.context() as patch:
        patch.setattr(RegisterKeeper, "_enter", lambda self, _: died(self))
        live = finalised(server)
        assert lines(live.public) == {}
        server.stop()
    server.start()
    assert len(eventually(lambda: lines(live.public))) == 5
    assert ok(live.operator.post("/register/auctions/t4", {}))["led_to"] == []
    assert len(lines(live.public)) == 5


def test_an_auction_without_terms_waits_for_them(sqlite_server):
    live = finalised(sqlite_server, capacity_file())
    [held_up] = ok(live.operator.get("/register"))["held_up"]
    assert (held_up["auction_id"], held_up["code"]) == ("t4", "no_agreement_terms")
    refused(give(live.operator, "create-agreements", **AUCTION), 409, "auction_exists")
    ok(live.operator.post("/register/auctions/t4", {"terms": TERMS}))
    summary = ok(live.operator.get("/register"))
    assert (summary["agreements"], summary["held_up"]) == (5, [])
    refused(live.operator.post("/auctions", capacity_file(id="register")), 409, "auction_exists")


def test_a_mock_gives_no_agreements(sqlite_server):
    live = finalised(sqlite_server, FILE | {"mock": True})
    assert ok(live.operator.get("/register"))["held_up"] == []
    refused(live.operator.post("/register/auctions/t4", {}), 409, "no_results")
    assert lines(live.operator) == {}


def test_sheets_of_inputs_are_previewed_and_then_recorded(sqlite_server):
    operator = sqlite_server.user("auctioneer")
    sqlite_server.go_to(moment("2028-02-01"))
    ok(give(operator, "create-agreements", **AUCTION))

    def preview(text):
        return operator.post("/register/sheets/preview", content=text.encode())

    found = ok(preview("Month,CPI\n2027-01,101.5\n2027-02,102\n"))
    assert (found["command"], found["changes"]["cpi_months"]) == ("record-indices", 2)
    ok(give(operator, found["command"], **found["request"]))
    assert ok(preview("Month,CPI\n2027-01,101.5\n"))["request"] is None
    assert ok(preview("Month,CPI\n2027-01,101.6\n"))["needs_reason"]
    header = "CMU ID,Date,Period,Delivered (MWh),Load reduction (MWh),Warning at\n"
    found = ok(preview(header + "OLD,2028-01-10,35,40,100,2028-01-10 11:00\n"))
    assert (found["changes"]["warnings"], found["changes"]["stress_periods"]) == (1, 1)
    ok(give(operator, found["command"], **found["request"]))
    refused(preview(header + "NOBODY,2028-01-10,35,40,100,2028-01-10 11:00\n"), 422, "unknown_cmu")


def test_reading_ahead_shows_nobody_a_termination_notice(sqlite_server):
    live = finalised(sqlite_server)
    sqlite_server.go_to(moment("2025-03-10"))
    ok(
        give(
            live.operator, "give-termination-notice", agreement_id=C1, ground="insolvency", reason="Wound up"
        )
    )
    refused(live.public.get("/register/agreements?as_at=2025-06-06"), 422, "date_in_future")
    sqlite_server.go_to(moment("2025-06-06 16:59"))
    assert lines(live.public, as_at="2025-06-06")["C1"]["terminated_on"] is None
    sqlite_server.go_to(moment("2025-06-06 17:00"))
    assert lines(live.public, as_at="2025-06-06")["C1"]["terminated_on"] == "2025-06-06"
