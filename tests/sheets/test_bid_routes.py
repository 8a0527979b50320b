from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from app.capacity.sheets.bids import read_bid_changes, read_filed_bids
from app.capacity.sheets.cmus import read_cmus
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import read
from tests.support.files import PARAMETERS, ROOT, capacity_file
from tests.support.server import ok, refused
from tests.support.sheets import FORMS, as_csv, as_xlsx, rows_of


def preview(user, data, **options):
    return user.post("sheets/bids/preview", content=data, **options)


def apply(user, data):
    return ok(user.post("bids", ok(preview(user, data))["request"]))


@pytest.mark.parametrize("form", FORMS)
def test_bids_in_every_form(form):
    cmus = read_cmus((ROOT / "examples/cmus.csv").read_bytes()).units
    data = FORMS[form](rows_of((ROOT / "examples/bids.csv").read_bytes()))
    filed, _ = read_filed_bids(data, cmus, read(CapacityParameters, PARAMETERS))
    assert [bid["price"] for bid in filed["exit_bids"]] == [
        "52.10",
        "19.40",
        "24.99",
        "35.79",
        "71.00",
        "48.25",
    ]
    assert filed["amendments"] == [
        {"cmu_id": "GAS-2", "price": "60.00", "years": 1, "to_pre_refurbishment": True},
        {"cmu_id": "STORE-1", "price": "55.00", "years": 3, "to_pre_refurbishment": False},
    ]


def test_from_a_register_to_200_bids(server):
    auctioneer, bidder = server.user("auctioneer"), server.user("bidder", "Alder")
    register = [["CMU ID", "Company", "MW"], *([f"{number:05}", "Alder", 7.5] for number in range(200))]
    found = ok(auctioneer.post("/sheets/units/preview", content=as_xlsx(register)))
    server.create(capacity_file(units=found["units"]))
    server.open_round()
    header, *rows = rows_of(bidder.get("sheets/bids.csv").content)
    for number, row in enumerate(rows):
        row[header.index("Exit price (£/kW/year)")] = 40 + number * 0.01
    seen = ok(preview(bidder, as_xlsx([header, *rows])))
    assert (len(seen["differences"]), bidder.prices()) == (200, {})
    assert seen["differences"][10] == {
        "row": 12,
        "subject": "00010",
        "what": "Exit bid",
        "before": "none",
        "after": "£40.10",
    }
    assert len(ok(bidder.post("bids", seen["request"]))["bids"]) == 200
    assert bidder.prices() == {f"{n:05}": f"{40 + n // 100}.{n % 100:02}" for n in range(200)}


def test_the_template_comes_back_as_no_changes_even_after_an_exit_and_an_amendment(live):
    ok(live.alder.amend("A1", {"price": "73", "years": 5}, {"price": "60", "years": 2}))
    ok(live.alder.amend("A3", {"price": "74", "years": 2}))
    ok(live.alder.bid("A3", "72"))
    ok(live.alder.bid("A2", "0"))
    live.server.close_round()
    live.server.open_round()
    for file_format in ("csv", "xlsx"):
        template = live.alder.get(f"sheets/bids.{file_format}")
        assert template.headers["content-disposition"] == f'attachment; filename="t4-bids.{file_format}"'
        assert ok(preview(live.alder, template.content)) == {"request": None, "differences": [], "notes": []}
    data = b"CMU ID,Exit price,Amendment 1 price\nA1,,DELETE\nA3,50,\n"
    problem = refused(preview(live.alder, data), 422, "amendment_in_effect")
    assert [fault["code"] for fault in problem["errors"]] == ["amendment_in_effect", "cmu_exited"]


def test_a_blank_keeps_a_bid_and_only_a_word_deletes_it(live):
    apply(live.alder, b"CMU ID,Exit price,Amendment price,Amendment years\nA1,50,60,3\nA2,20,,\n")
    seen = ok(preview(live.alder, b"CMU ID,Years,Exit price,Amendment price,Amendment years\nA1,3,,,\n"))
    assert seen["request"] is None
    for note in (
        "keeps its exit bid of £50.00",
        "keeps its amendment at £60.00",
        "Years column changes nothing",
    ):
        assert note in " ".join(seen["notes"])
    apply(live.alder, b"CMU ID,Exit price,Amendment price\nA1,delete,DELETE\n")
    assert (live.alder.prices(), live.alder.units()["A1"]["amendments"]) == ({"A2": "20.00"}, [])


def test_every_fault_is_named_and_a_rivals_cmu_looks_unknown(live):
    before = live.monitor.events()
    data = b"CMU ID,Exit price\nA1,75.01\nA2,26\nA3,5O\nB1,1\nZZ,1\nA1,3\n"
    faults = refused(preview(live.alder, data), 422, "price_above_cap")["errors"]
    assert [(fault["where"], fault["code"]) for fault in faults] == [
        ("B2", "price_above_cap"),
        ("B3", "price_taker_above_threshold"),
        ("B4", "wrong_unit"),
        ("A5", "unknown_cmu"),
        ("A6", "unknown_cmu"),
        ("A7", "repeated_row"),
    ]
    assert live.monitor.events() == before


def test_what_is_applied_is_what_was_previewed_or_nothing(live):
    data = b"CMU ID,Exit price\nA1,50\nA2,20\n"
    request = ok(preview(live.alder, data))["request"]
    ok(live.alder.bid("A2", "21"))
    refused(live.alder.post("bids", request), 409, "stale_edit")
    request = ok(preview(live.alder, data))["request"]
    live.server.close_round()
    assert "No round is open" in ok(preview(live.alder, data))["notes"][0]
    live.server.open_round()
    refused(live.alder.post("bids", request), 409, "wrong_round")
    assert live.alder.prices() == {"A2": "21.00"}


def test_an_old_download_cannot_undo_a_colleagues_bid(live):
    ok(live.alder.bid("A1", "50"))
    old = live.alder.get("sheets/bids.csv").content
    ok(live.alder.bid("A1", "51"))
    assert "Download it again" in refused(preview(live.alder, old), 422, "stale_edit")["detail"]


def test_the_auctioneer_has_a_bidders_sheet_only_on_a_call(live):
    data = as_csv([["CMU ID", "Exit price"], ["A1", "50"]])
    refused(preview(live.auctioneer, data), 403, "forbidden")
    refused(live.auctioneer.get("sheets/bids.csv"), 403, "forbidden")
    code = ok(live.alder.get("verification-codes"))["codes"][0]
    call = ok(live.auctioneer.post("telephone-calls", {"company": "Alder", "code": code}))
    headers = {"Telephone-Call": call["call_id"]}
    assert len(rows_of(live.auctioneer.get("sheets/bids.csv", headers=headers).content)) == 4
    assert ok(preview(live.auctioneer, data, headers=headers))["differences"][0]["after"] == "£50.00"


def test_a_slow_file_holds_up_neither_the_auction_nor_another_bidder(live, monkeypatch):
    started, may_end = Event(), Event()

    def slowly(data, units, auction):
        if b"slow" in data:
            started.set()
            assert may_end.wait(20)
        return read_bid_changes(data, units, auction)

    monkeypatch.setattr("app.capacity.sheet_routes.read_bid_changes", slowly)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(preview, live.alder, b"slow\nCMU ID,Exit price\nA1,50\n")
        assert started.wait(20)
        refused(preview(live.alder, b"CMU ID,Exit price\n"), 429, "rate_limited")
        apply(live.birch, b"CMU ID,Exit price\nB1,50\n")
        live.server.close_round()
        assert ok(live.birch.get())["status"] == "recess"
        may_end.set()
        assert ok(slow.result())["request"]["if_round"] == 1
    assert ok(preview(live.alder, b"CMU ID,Exit price\n"))["request"] is None


def test_a_large_sheet_is_read_in_another_process(live, monkeypatch):
    monkeypatch.setattr("app.capacity.sheets.bids.read_table", None)
    data = b"CMU ID,Exit price\nA1,50\n" + (b" " * 1000 + b"\n") * 1100
    assert ok(preview(live.alder, data))["differences"][0]["after"] == "£50.00"
