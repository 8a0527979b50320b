import io
import json
from datetime import datetime

from python_calamine import CalamineWorkbook

from app.sheets.kinds import MOMENT
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import write_table
from tests.support.files import ROOT
from tests.support.server import ok, refused
from tests.support.sheets import rows_of


def table(user, name):
    response = user.get(f"sheets/{name}.csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8", response.text
    header, *rows = rows_of(response.content)
    return [dict(zip(header, row, strict=True)) for row in rows]


def workbook(user, name):
    data = user.get(f"sheets/{name}.xlsx").content
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


def test_each_download_holds_what_the_api_gives_that_caller(live):
    public = live.server.public
    ok(live.alder.bid("A1", "61.23"))
    ok(live.birch.bid("B1", "57.89"))
    refused(public.get("sheets/results.csv"), 409, "no_results")
    assert live.server.play_out() == "cleared"
    refused(public.get("sheets/bids.csv"), 401, "unauthenticated")
    for name in ("bids", "units"):
        assert [row["CMU ID"] for row in table(live.birch, name)] == ["B1", "B2"]
        assert len(table(live.monitor, name)) == 6
    assert "Remaining at the close (MW)" not in table(live.alder, "announcements")[0]
    assert table(live.auctioneer, "announcements")[0]["Remaining at the close (MW)"] == "1580.000"

    price = ok(live.monitor.get("results"))["price"]
    assert "Clearing price (£/kW/year)" not in table(live.alder, "results")[0]
    refused(live.alder.get("sheets/awards.xlsx"), 409, "no_results")
    ok(live.auctioneer.act("release-provisional"))
    assert table(public, "results")[0]["Clearing price (£/kW/year)"] == price
    assert {row["Company"] for row in table(live.alder, "awards")} == {"Alder"}
    refused(public.get("sheets/awards.csv"), 409, "no_results")
    ok(live.auctioneer.act("finalise"))
    awards = ok(public.get("results"))["awards"]
    assert [(row[0], row[2]) for row in workbook(public, "awards")[1:]] == [
        (award["cmu_id"], float(award["mw"])) for award in awards
    ]

    for user, prices in (
        (public, []),
        (live.auctioneer, []),
        (live.alder, ["61.23"]),
        (live.monitor, ["61.23", "57.89"]),
    ):
        feed = table(user, "feed")
        assert [row["Event"] for row in feed] == [event["type"] for event in user.events()]
        assert [
            price for price in ("61.23", "57.89") if price in str([[*row.values()][4:] for row in feed])
        ] == prices


def test_a_long_feed_has_every_event_and_a_message_stays_text(live):
    for number in range(205):
        ok(live.alder.post("messages", {"text": f"=SUM({number})"}))
    ok(live.alder.post("bids", {"bids": [{"cmu_id": cmu_id, "exit_price": "9"} for cmu_id in ("A1", "A2")]}))
    feed = table(live.monitor, "feed")
    assert [row["Message or reason"] for row in feed[-207:-2]] == [
        f"'=SUM({number})" for number in range(205)
    ]
    assert [(row["CMU ID"], row["Exit price (£/kW/year)"]) for row in feed[-2:]] == [
        ("A1", "9.00"),
        ("A2", "9.00"),
    ]
    header, *rows = workbook(live.monitor, "feed")
    assert rows[-3][header.index("Message or reason")] == "=SUM(204)"
    assert rows[-1][1] == datetime.fromisoformat(feed[-1]["London time"])
    refused(live.monitor.get("sheets/feed.pdf"), 422, "invalid_value")


def test_times_are_london_times():
    data = write_table(Sheet("t", (Column("at", "At", MOMENT),)), [{"at": "2024-07-01T08:00:00Z"}], "csv")
    assert rows_of(data)[1] == ["2024-07-01 09:00:00"]


def test_a_cfd_round_has_a_feed_and_no_capacity_sheets(sqlite_server):
    file = json.loads((ROOT / "examples/cfd-ar5.json").read_text())
    auctioneer = sqlite_server.create({key: file[key] for key in ("type", "id", "framework", "pots")})
    bidder = sqlite_server.user("bidder", "Example Solar", file["id"])
    assert table(auctioneer, "feed")[0]["Event"] == "cfd_round_created"
    refused(auctioneer.get("sheets/announcements.csv"), 404, "wrong_auction_type")
    refused(bidder.post("sheets/bids/preview", content=b"CMU ID,Exit price\n"), 422, "no_header")
