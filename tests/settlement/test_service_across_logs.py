"""What passes between the register, prequalifications and auctions in a running server."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from app.register import keeper
from app.register.keeper import RegisterKeeper
from tests.prequalification.play import london
from tests.prequalification.samples import EXISTING, NEW_BUILD
from tests.prequalification.test_service import apply, attach, cases, release, seats_at
from tests.settlement.keeper import AUCTION, REFURB, TERMS, auction_of, cmu, moment
from tests.settlement.test_dsr import DAY, DEMAND_MW
from tests.settlement.test_service import C1, FILE, finalised, give, lines
from tests.settlement.years import factors
from tests.support.commands import clockfall
from tests.support.files import PARAMETERS, capacity_file
from tests.support.server import eventually, ok, refused

TRANSITIONAL = {"auction": "DSR transitional", "delivery_year": "2027/28", "product": "load_following"}


def test_a_committed_cmu_is_barred_at_prequalification_and_cover_comes_from_the_register(sqlite_server):
    live = seats_at(sqlite_server)
    earlier = auction_of(cmu("OLD", "Alder", "100", years=3), terms=TERMS | {"delivery_year": "2026/27"})
    ok(give(live.auctioneer, "create-agreements", **earlier))
    for cmu_id, kind in (("OLD", EXISTING), ("FREE", EXISTING), ("NEW", NEW_BUILD)):
        apply(live.alder, cmu_id, kind)
    assert [each["cmu_id"] for each in ok(live.auctioneer.get("look-ups"))["barred"]] == ["OLD"]
    refused(live.birch.get("look-ups"), 403, "forbidden")
    release(live)
    decided = cases(live.alder)
    assert [decided[key]["standing"] for key in ("OLD", "FREE")] == ["rejected", "prequalified"]
    assert [each["code"] for each in decided["OLD"]["decision"]["reasons"]] == ["has_agreement"]

    cash = {"support_id": "CS-2027-NEW-001", "form": "cash_deposit", "amount_gbp": "4304730"}
    ok(give(live.auctioneer, "record-instrument", **cash))
    ok(attach(live.alder, "NEW", "credit_cover_receipt"))
    ok(live.auctioneer.act("record-cover", cmu_id="NEW"))
    assert cases(live.alder)["NEW"]["standing"] == "prequalified"
    assert "4304730.00" in live.alder.get("/register/credit-support").text
    assert "NEW" not in json.dumps(ok(live.birch.get("/register/credit-support")))


def test_a_winner_that_is_committed_already_waits_alone_until_it_is_free(sqlite_server):
    operator = sqlite_server.user("auctioneer")
    ok(give(operator, "create-agreements", **auction_of(cmu("C1", "Cedar", "5"), auction_id="earlier")))
    live = finalised(sqlite_server)
    [held_up] = ok(operator.get("/register"))["held_up"]
    assert (held_up["cmu_id"], len(lines(live.public))) == ("C1", 5)
    ok(give(operator, "terminate-for-biomass", agreement_id=C1, reason="Converted"))
    assert ok(operator.get("/register"))["held_up"] == []
    assert ok(live.public.get("/register/agreements/CAN-2027-C1-002"))["mw"] == "200.000"


def test_a_transfer_request_to_an_unknown_company_is_refused(sqlite_server):
    live = finalised(sqlite_server)
    whole = {"agreement_id": C1, "from_provider": "Cedar", "first_day": "2028-04-01"}
    sqlite_server.go_to(moment("2028-03-20"))
    refused(give(live.cedar, "request-transfer", to_provider="Brich", **whole), 422, "unknown_company")
    ok(give(live.cedar, "request-transfer", to_provider="Birch", **whole))


def test_verify_holds_the_registers_awards_against_the_auctions_bundle(sqlite_server, tmp_path):
    live = finalised(sqlite_server)
    other = FILE | {"id": "other", "mock": True}
    sqlite_server.create(other | {"timetable": {"start": "2024-06-03T09:00:00+01:00"}})
    for name in ("t4", "register", "other"):
        (tmp_path / name).write_text(live.monitor.at(name).get("audit").text)

    def checked(auction, status=0):
        return clockfall(
            "verify", tmp_path / "register", "--auction", tmp_path / auction, "--json", status=status
        )

    checks = {each["name"]: each for each in json.loads(checked("t4").out)["checks"]}
    assert checks["awards"]["outcome"] == "passed"
    assert json.loads(checked("other", 2).out)["error"]["code"] == "no_results"


def test_verify_finds_an_award_that_the_auction_did_not_make(sqlite_server, tmp_path, monkeypatch):
    def generous(auction, terms=None, honest=keeper.awards_of):
        command = honest(auction, terms)
        command.given["awards"][0]["mw"] = "299"
        return command

    monkeypatch.setattr(keeper, "awards_of", generous)
    live = finalised(sqlite_server)
    for name in ("t4", "register"):
        (tmp_path / name).write_text(live.monitor.at(name).get("audit").text)
    clockfall("verify", tmp_path / "register")
    done = clockfall("verify", tmp_path / "register", "--auction", tmp_path / "t4", status=1)
    assert "299.000 MW" in done.out


def test_10_4_1_the_time_banded_sub_auction_follows_with_those_that_lost(sqlite_server):
    second = {"id": "banded", "timetable": {"start": "2024-03-05T09:00:00Z"}}
    second["demand_curve"] = [{"mw": "250", "price": "75"}, {"mw": "300", "price": "0"}]
    live = finalised(sqlite_server, capacity_file(parameters=PARAMETERS | {"agreements": TRANSITIONAL}))
    ok(live.operator.post("time-banded-auctions", second))
    assert list(live.birch.at("banded").units()) == ["B1"]
    refused(
        live.operator.at("banded").post("time-banded-auctions", second | {"id": "third"}),
        422,
        "wrong_auction",
    )
    assert sqlite_server.play_out("banded") == "cleared"
    for action in ("release-provisional", "finalise"):
        ok(live.operator.at("banded").act(action))
    products = {key: line.get("product") for key, line in lines(live.public).items()}
    assert (products["B1"], products["B2"]) == ("time_banded", "load_following")


def test_10_4_the_order_of_the_sub_auctions_is_kept_and_an_earlier_winner_stays_out(sqlite_server):
    file = capacity_file(parameters=PARAMETERS | {"agreements": TRANSITIONAL})
    operator = sqlite_server.create(file)
    second = {"id": "banded", "timetable": file["timetable"], "demand_curve": PARAMETERS["demand_curve"]}
    refused(operator.post("time-banded-auctions", second), 409, "not_final")
    earlier = auction_of(
        cmu("C1", "Cedar", "5"), auction_id="earlier", terms=TERMS | {"delivery_year": "2029/30"}
    )
    ok(give(operator, "create-agreements", **earlier))
    refused(operator.post("/auctions", file | {"id": "again"}), 409, "earlier_winner")


def test_6_8_4_returned_volume_moves_the_t1_auctions_demand_curve(sqlite_server):
    operator = sqlite_server.user("auctioneer")
    ok(give(operator, "create-agreements", **AUCTION))
    sqlite_server.go_to(moment("2026-04-01"))
    ok(
        give(
            operator, "apply-sanction", agreement_id=REFURB, milestone="financial_commitment", reason="Missed"
        )
    )
    assert (
        ok(sqlite_server.public.get("/register/t1-volume?delivery_year=2028/29"))["returned_mw"] == "100.000"
    )
    parameters = PARAMETERS | {"agreements": {"auction": "T-1", "delivery_year": "2028/29"}}
    file = capacity_file(id="t1", parameters=parameters, timetable={"start": "2028-03-01T09:00:00Z"})
    created = ok(operator.post("/auctions", file | {"add_returned_volume": True}))
    assert [each["mw"] for each in created["parameters"]["demand_curve"]] == [
        "1100.000",
        "1300.000",
        "1500.000",
    ]


def test_sheets_of_factors_and_of_dsr_metering_reach_the_register(sqlite_server):
    operator, rival = sqlite_server.user("auctioneer"), sqlite_server.user("bidder", "Rival")
    sqlite_server.go_to(london("2025-02-03 09:00"))
    ok(give(operator, "create-agreements", **auction_of(cmu("D", "Damson", "10", "Proven DSR CMU"))))

    def record(text):
        found = ok(operator.post("/register/sheets/preview", content=text.encode()))
        ok(give(operator, found["command"], **found["request"]))
        return found["request"]

    typed = factors(2027, {"2028-01": "10.34%", "2028-02": "0.0912345678"})
    taken = record("Month,Weighting factor\n" + "".join(f"{month},{each}\n" for month, each in typed.items()))
    assert [float(taken["weighting_factors"][month]) for month in ("2028-01", "2028-02")] == [
        0.1034,
        0.0912345678,
    ]
    rows = (f"D,SITE,{day},35,{mw}\n" for day, mw in DEMAND_MW.items())
    record("CMU ID,Component,Date,Period,Demand (MW)\n" + "".join(rows))
    path = f"/register/baseline?cmu_id=D&date={DAY}&period=35"
    assert ok(operator.get(path))["baseline_mw"] == "10.1875"
    assert rival.get(path).status_code in (403, 404)


def test_a_request_that_waits_for_the_register_holds_up_no_auctions_close(sqlite_server, monkeypatch):
    sqlite_server.create()
    bidder, waiting, may_go_on = sqlite_server.user("bidder", "Alder"), Event(), Event()
    sqlite_server.open_round()

    async def slow(_):
        if asyncio.current_task().get_coro().__qualname__.endswith("run_asgi"):
            waiting.set()
            await asyncio.to_thread(may_go_on.wait, 60)

    monkeypatch.setattr(RegisterKeeper, "keep", slow)
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(give, bidder, "apply-as-entrant")
        try:
            eventually(waiting.is_set)
            sqlite_server.close_round()
            assert ok(sqlite_server.public.get())["status"] == "recess"
        finally:
            may_go_on.set()
    assert answer.result().status_code == 422
