import pytest

from clearing.cfd.frameworks import published_frameworks
from tests.support.rounds import pass_deadline, phases, pots, round_file, seal, to_bidding
from tests.support.server import ok, refused
from tests.support.sheets import as_csv, rows_of


@pytest.fixture
def server(sqlite_server):
    return sqlite_server


def preview(user, name, data, **options):
    return user.post(f"sheets/{name}/preview", content=data, **options)


def faults(response):
    assert response.status_code == 422, response.text
    return [(fault["where"], fault["code"]) for fault in response.json()["errors"]]


def table(user, name):
    response = user.get(f"sheets/{name}.csv")
    assert response.is_success, response.text
    header, *rows = rows_of(response.content)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_an_applicant_applies_and_revises_by_sheet_and_never_applies_twice(server):
    server.create(round_file())
    damson = server.user("bidder", "Damson", "ar5")
    new = b"Name,Technology,MW,Window start\n=Hill,Onshore Wind,20,1/4/2027\nVale,Solar PV,9.5,1/5/2027\n"
    request = ok(preview(damson, "applications", new))["request"]
    assert ok(damson.get("applications"))["applications"] == []
    request["applications"][1] |= {"particulars": {"connection": "direct"}, "note": "Kept"}
    vale = ok(damson.post("applications", request))["applications"][1]["id"]
    assert faults(preview(damson, "applications", new)) == [("A2", "repeated_row"), ("A3", "repeated_row")]
    for ending in ("xlsx", "csv"):
        template = damson.get(f"sheets/applications.{ending}").content
        assert ok(preview(damson, "applications", template)) == {
            "request": None,
            "differences": [],
            "notes": [],
        }

    found = ok(preview(damson, "applications", template.replace(b"9.50", b"8")))
    assert [(each["subject"], each["after"]) for each in found["differences"]] == [
        (vale, "Vale, solar_pv, 8.00 MW from 2027-05-01")
    ]
    [revised] = ok(damson.post("applications", found["request"]))["applications"]
    assert (revised["id"], revised["note"], revised["particulars"]["connection"]) == (vale, "Kept", "direct")
    assert [code for _, code in faults(preview(damson, "applications", template))] == ["stale_edit"]


def test_a_sheet_of_applications_has_each_fault_named_and_tells_nothing_of_a_rival(server):
    server.create(round_file())
    rows = [["Application ID", "Name", "Company", "Technology", "MW", "Window start"]]
    for key, name, company, technology in (
        ("B1", "", "", "Solar PV"),
        ("NONE", "", "", "Solar PV"),
        ("", "", "", "Solar PV"),
        ("", "Theirs", "Birch", "Solar PV"),
        ("", "Tide", "Alder", "Wave"),
    ):
        rows.append([key, name, company, technology, "10", "2027-04-01"])
    assert faults(preview(server.user("bidder", "Alder", "ar5"), "applications", as_csv(rows))) == [
        ("A2", "unknown_application"),
        ("A3", "unknown_application"),
        ("B4", "missing_value"),
        ("C5", "forbidden"),
        ("D6", "technology_in_no_pot"),
    ]


def test_sealed_bids_are_previewed_and_applied_whole_and_an_old_sheet_undoes_nothing(server):
    to_bidding(server, round_file())
    alder = server.user("bidder", "Alder", "ar5")
    empty = alder.get("sheets/bids.csv").content
    typed = empty.replace(b"A1,,", b"A1,,48.10").replace(b"A2,,", b"A2,,41")
    request = ok(preview(alder, "bids", typed))["request"]
    ok(seal(alder, "A2", {"price": "40", "phases": phases("30")}))
    refused(alder.post("sealed-bids", request), 409, "stale_edit")
    assert [row["Price (£/MWh)"] for row in table(alder, "bids")] == ["", "40.000"]
    assert faults(preview(alder, "bids", typed)) == [("M3", "stale_edit")]

    typed = alder.get("sheets/bids.csv").content.replace(b"A1,,", b"A1,,48.10")
    ok(alder.post("sealed-bids", ok(preview(alder, "bids", typed))["request"]))
    assert [row["Price (£/MWh)"] for row in table(alder, "bids")] == ["48.100", "40.000"]
    assert ok(preview(alder, "bids", alder.get("sheets/bids.xlsx").content))["request"] is None


def test_downloads_keep_bids_sealed_and_results_back_until_they_are_released(server):
    auctioneer = to_bidding(server, round_file())
    alder, monitor = server.user("bidder", "Alder", "ar5"), server.user("monitor", auction_id="ar5")
    public = server.public.at("ar5")
    ok(seal(alder, "A1", "48.10"))
    code = ok(alder.get("verification-codes"))["codes"][0]
    call = {
        "Telephone-Call": ok(auctioneer.post("telephone-calls", {"company": "Alder", "code": code}))[
            "call_id"
        ]
    }
    for user in (auctioneer, monitor):
        refused(user.get("sheets/bids.csv", headers=call), 409, "bids_sealed")
    # "No changes" would tell the operator that a guess was right.
    refused(
        preview(auctioneer, "bids", b"Application ID,Price\nA1,48.10\n", headers=call), 409, "bids_sealed"
    )
    refused(public.get("sheets/applications.csv"), 401, "unauthenticated")

    pass_deadline(server)
    assert table(monitor, "bids")[0]["Price (£/MWh)"] == "48.100"
    refused(alder.get("sheets/awards.csv"), 409, "no_results")
    ok(auctioneer.act("finalise"))
    result = ok(public.get("results"))
    assert [(row["Application ID"], row["Strike price (£/MWh)"]) for row in table(public, "awards")] == [
        (award["id"], award["strike_price"]) for award in result["awards"]
    ]
    used = {row["Year"].lstrip("'"): row["Budget used (£)"] for row in table(public, "results")}
    assert used == result["budget_impact_gbp"]["1"]
    assert [row["Application ID"] for row in table(alder, "outcomes")] == ["A1", "A2"]
    refused(public.get("sheets/outcomes.csv"), 403, "forbidden")
    for name in ("awards", "results", "outcomes", "applications"):
        assert monitor.get(f"sheets/{name}.xlsx").content.startswith(b"PK")


def test_a_new_round_takes_its_applications_from_one_round_of_a_register(server):
    auctioneer, path = server.user("auctioneer"), "/sheets/applications/preview"
    rows = [["Unique Identifier", "Company Name", "Technology type", "Allocation round"]]
    rows[0] += ["Initial Installed Capacity Estimate for CFD Unit", "Target Commissioning Window Start Date"]
    for key, technology, number in (("S", "Solar PV", 5), ("W", "Wave", 5), ("O", "Solar PV", 4)):
        rows.append([key, "Alder", technology, f"Round {number}", "10", "01/04/2027"])
    asked = refused(auctioneer.post(path, content=as_csv(rows)), 422, "several_auctions")
    assert asked["choices"] == ["Round 4", "Round 5"]
    picked = {"auction": "Round 5", "technology": ["solar_pv"]}
    found = ok(auctioneer.post(path, content=as_csv(rows), params=picked))
    assert [each["reason"] for each in found["left_out"]] == [
        "in another allocation round",
        "technology in no pot",
    ]
    ok(auctioneer.post("/auctions", round_file(applications=found["applications"])))
    refused(auctioneer.post(path, content=b"", params={"framework": "ar9"}), 422, "unknown_framework")


def test_a_label_is_claimed_kept_and_deleted_by_sheet(server):
    maximum = {"id": "repowered", "technologies": ["onshore_wind"], "label": "=repowering", "mw": "50"}
    auctioneer = server.create(round_file(pots=[pots("13000000")[0] | {"maxima": [maximum]}]))
    damson = server.user("bidder", "Damson", "ar5")

    def sheet(label, key="", mw=20):
        header = ["Name", "Application ID", "Company", "Technology", "MW", "Window start", "Label"]
        return as_csv([header, ["Hill", key, "Damson", "Onshore Wind", mw, "2027-04-01", label]])

    def labels_after(data):
        ok(damson.post("applications", ok(preview(damson, "applications", data))["request"]))
        return ok(damson.get("applications"))["applications"][0]["labels"]

    assert faults(preview(damson, "applications", sheet("repowring"))) == [("G2", "unknown_label")]
    assert labels_after(sheet("=repowering")) == ["=repowering"]
    for ending in ("csv", "xlsx"):
        template = damson.get(f"sheets/applications.{ending}").content
        assert ok(preview(damson, "applications", template))["request"] is None
    [row] = table(damson, "applications")
    assert row["Label"] == "'=repowering"
    assert labels_after(sheet("", row["Application ID"], mw=21)) == ["=repowering"]
    assert labels_after(sheet("DELETE", row["Application ID"])) == []

    found = ok(auctioneer.post("/sheets/applications/preview", content=sheet("new", "H1")))
    assert found["applications"][0]["labels"] == ["new"]


def test_a_technologys_own_number_of_bids_binds_a_sheet_and_the_api(server):
    rules = published_frameworks()["ar5"] | {"most_bids_by_technology": {"solar_pv": 1}}
    to_bidding(server, round_file(framework=rules))
    alder = server.user("bidder", "Alder", "ar5")
    rows = "Application ID,Price,MW,Window start\n{0},40,,\n{0},41,20,2027-04-01\n"
    ok(preview(alder, "bids", rows.format("A1")))
    assert [code for _, code in faults(preview(alder, "bids", rows.format("A2")))] == ["too_many_bids"]
    refused(seal(alder, "A2", "40", {"price": "41", "phases": phases("20")}), 422, "too_many_bids")
