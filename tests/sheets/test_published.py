"""The publishers' files, as downloaded."""

import json
from datetime import date
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from app.capacity.sheets.cmus import read_cmus
from app.capacity.sheets.entry import entry_template, read_entry_changes
from app.cfd.sheets.applications import read_applications
from app.cfd.sheets.bids import read_sealed_bids
from app.cli.main import cli
from app.register.sheets.year_sheets import read_settlement_sheets
from clearing.documents import write
from settlement.periods import month_span, periods_in
from tests.support.files import ROOT, UNITS, capacity_file
from tests.support.server import ok
from tests.support.sheets import as_csv, cfd_example, faults_of, refusal_of, rows_of, shared_bytes

SHEETS = ROOT / "examples/settlement-sheets"
REGISTER = (
    "CMU ID,Name of Applicant,CM Unit Category,Maximum Obligation Period,DSR Bidding Capacity,"
    "De Rated Capacity,CMU confirmed entry into Auction,"
    "Duration of Capacity Agreement in First Bidding Round\n"
    "N1,Alder,New Build Generating CMU,15,,20,Yes,\n"
    "N2,Alder,New Build Generating CMU,15,,20,Yes,3\n"
    "D1,Birch,Unproven DSR CMU,1,,40,Yes,\n"
    "D2,Birch,Proven DSR CMU,1,8,9.5,Yes,1\n"
)
ONS = (
    '"Title","CPI INDEX 00: ALL ITEMS 2015=100"\n"CDID","D7BT"\n"PreUnit",""\n"Release date","25-03-2026"\n'
    '"Important notes",\n"2023","130.5"\n"2023 Q4","132.0"\n"2023 NOV","131.7"\n"2023 DEC","132.2"\n'
)
NESO_HEADER = ["SETTLEMENT_DATE", "SETTLEMENT_PERIOD", "ND", "TSD"]
PROJECTS = "Application ID,Company,Technology,MW,Window start,Commissioning date\n"


def half_hours(month):
    """At 20,000 MW, so each is 10 GWh."""
    days = month_span(month).each_day()
    return [[f"{day:%d-%b-%Y}".upper(), n + 1, 20_000, 1] for day in days for n in range(periods_in(day))]


def neso(rows):
    return as_csv([NESO_HEADER, *rows])


def settle(*files):
    return CliRunner().invoke(cli, ["settle", *map(str, files), "--year", "2024/25", "--json"])


def test_the_registers_blanks_have_stand_ins_which_are_counted():
    found = read_cmus(REGISTER.encode())
    assert [(cmu.years, cmu.capacity_kw, cmu.de_rated_kw) for cmu in found.units] == [
        *((15, 20_000, None), (3, 20_000, None), (1, 40_000, 40_000), (1, 8_000, 9_500))
    ]
    assert "is blank in 2 rows, so 'Maximum Obligation Period' was read" in found.notes[0]
    assert "is blank in 1 row, so 'De Rated Capacity' was read in its place (row 4)" in found.notes[1]
    neither = REGISTER + "D3,Birch,Proven DSR CMU,,,,Yes,\n"
    assert faults_of(read_cmus, neither.encode()) == [("E6", "missing_value"), ("H6", "missing_value")]


def test_a_dsr_units_de_rated_capacity_is_in_the_auctions_entry(sqlite_server):
    units = [*UNITS, write(read_cmus(REGISTER.encode()).units[-1])]
    entered = ok(sqlite_server.create(capacity_file(units=units)).get("entry"))["units"]
    assert {unit["cmu_id"]: unit["de_rated_mw"] for unit in entered if unit["de_rated_mw"]} == {"D2": "9.500"}


def test_a_correction_keeps_the_de_rated_capacity():
    dsr = read_cmus(REGISTER.encode()).units[-1]
    template = entry_template({"groups": [], "units": [write(dsr)]}, "csv")
    assert read_entry_changes(template, {"D2": dsr}).request is None
    [after] = read_entry_changes(b"CMU ID,MW\nD2,7\n", {"D2": dsr}).request.units
    assert (after.capacity_kw, after.de_rated_kw) == (7_000, 9_500)


def test_the_ons_download_gives_its_months():
    document, notes = read_settlement_sheets(ONS.encode())
    assert document == {"cpi": {"2023-11": "131.700000000", "2023-12": "132.200000000"}}
    assert "ONS series D7BT, with 2 months" in notes[-1]
    assert "series 'D7G7'" in refusal_of(read_settlement_sheets, ONS.replace("D7BT", "D7G7").encode()).detail
    assert faults_of(read_settlement_sheets, ONS.replace("NOV", "NOX").encode()) == [("A8", "not_a_month")]


def test_half_hours_are_summed_across_files_and_clock_changes():
    march, october = half_hours("2024-03"), half_hours("2024-10")
    document, _ = read_settlement_sheets(neso(march + october[:100]), neso(october[100:]))
    assert document == {"demand_gwh": {"2024-03": "14860.000000000", "2024-10": "14900.000000000"}}


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda rows: rows[:-2], "2 half-hours are missing (from 2024-02-29, period 47)"),
        (lambda rows: [*rows[:-1], rows[0]], "and 1 half-hour is repeated (2024-02-01, period 1)"),
        (lambda rows: [*rows[1:], [*rows[0][:2], 0, 0]], "1 half-hour is missing (2024-02-01, period 1)"),
        (lambda rows: [*rows[1:], [*rows[0][:2], "NA", 0]], "1 half-hour is missing (2024-02-01, period 1)"),
        (lambda rows: [*rows, [rows[0][0], 49, 1, 1]], "1 half-hour is not in the day"),
    ],
)
def test_a_month_that_is_not_whole_is_left_out(change, why):
    document, notes = read_settlement_sheets(neso(change(half_hours("2024-02"))))
    assert (document, why in notes[0]) == ({"demand_gwh": {}}, True)


def test_a_flawed_month_stops_the_year_only_if_it_is_needed(tmp_path):
    monthly = [line for line in (SHEETS / "demand.csv").read_text().splitlines() if "2024-02" not in line]
    (tmp_path / "months.csv").write_text("\n".join(monthly))
    files = (SHEETS / "agreements.csv", SHEETS / "cpi.csv", tmp_path / "months.csv", tmp_path / "neso.csv")
    files[-1].write_bytes(neso(half_hours("2024-02") + half_hours("2024-07")[1:]))
    done = settle(*files)
    assert (done.exit_code, "Demand for 2024-07 was not summed" in done.stderr) == (0, True)
    files[-1].write_bytes(neso(half_hours("2024-02")[1:] + half_hours("2024-07")[1:]))
    detail = json.loads(settle(*files).stdout)["error"]["detail"]
    assert ("1 half-hour is missing (2024-02-01, period 1)" in detail, "2024-07" in detail) == (True, False)


def test_the_real_downloads_give_the_published_months():
    years = [shared_bytes(f"neso-demand/demanddata_{year}.csv") for year in (2023, 2024)]
    document, _ = read_settlement_sheets(shared_bytes("ons-d7bt-series.csv"), *years)
    demand = {row[0]: row[1] for row in rows_of(shared_bytes("gb-monthly-demand.csv"))[1:] if row[0] > "2023"}
    assert len(demand) == 24
    assert {month: Decimal(gwh) for month, gwh in document["demand_gwh"].items()} == {
        month: Decimal(gwh) for month, gwh in demand.items()
    }
    assert (len(document["cpi"]), document["cpi"]["2026-02"]) == (458, "140.100000000")


def test_demand_with_thousands_has_one_possible_reading():
    document, notes = read_settlement_sheets(b'Month,Demand (GWh)\n2021-06,"17,000"\n2021-07,"18,250"\n')
    assert document["demand_gwh"] == {"2021-06": "17000.000000000", "2021-07": "18250.000000000"}
    assert "'17,000' is read as 17000" in notes[0]
    small = b'Month,Demand\n2021-06,"17,000"\n2021-07,18\n'
    assert faults_of(read_settlement_sheets, small) == [("B2", "ambiguous_number")]


def test_a_cap_that_has_lost_its_percent_sign_is_queried():
    sheet = "CMU ID,Provider,MW,Auction,Price,Annual cap\nA,Alder,5,T-1,10,1\nB,Alder,5,T-1,10,1%\n"
    assert "2% or less in row 2." in read_settlement_sheets(sheet.encode())[1][0]


def test_a_date_that_would_fit_if_swapped_is_said_to():
    file = cfd_example()
    swapped = f"{PROJECTS}A,Alder,Onshore Wind,9,11/01/2026,31/03/2027\n".encode()
    [fault] = refusal_of(read_applications, swapped, file.notice).faults
    assert (fault.where, "'Window start' is 1 November 2026, which would fit" in fault.detail) == ("E2", True)
    hopeless = swapped.replace(b"2026", b"2020")
    assert "swapped" not in refusal_of(read_applications, hopeless, file.notice).detail

    [sound] = read_applications(swapped.replace(b"11/01", b"01/11"), file.notice).applications
    assert sound["phases"][0]["window_start"] == str(date(2026, 11, 1))
    seen = {"applications": [sound | {"may_bid": True, "bids_revision": 0}]}
    bid = b"Application ID,Price,MW,Window start,Commissioning date\nA,40,9,12/01/2026,31/03/2027\n"
    assert "1 December 2026" in refusal_of(read_sealed_bids, bid, file.framework, seen).detail


def test_the_cfd_register_with_swapped_dates_is_warned_of():
    data = shared_bytes("cfd-register-2024-01.xlsx")
    notes = read_applications(data, cfd_example().notice, allocation_round="round 5").notes
    assert "day and month may be swapped in other rows too" in notes[0]
    assert "AR5-CIW-600 (1 April 2027)" in notes[0]
    assert any("AR5-YNL-510" in note and "1 November 2027, which would fit" in note for note in notes)


def test_previews_take_several_files_or_a_framework_in_place(sqlite_server):
    auctioneer = sqlite_server.user("auctioneer")
    month = half_hours("2024-02")
    files = [("file", ("a.csv", neso(month[:9]))), ("file", ("b.csv", neso(month[9:]))), ("file", ("c", ONS))]
    found = ok(auctioneer.post("/register/sheets/preview", files=files))
    assert (found["changes"]["cpi_months"], found["request"]["demand_gwh"]) == (
        2,
        {"2024-02": "13920.000000000"},
    )
    assert found["notes"][0].startswith("a.csv: Read as NESO's demand")

    framework = write(cfd_example().framework)
    sheet = ("file", ("p.csv", f"{PROJECTS}A,Alder,Solar PV,3,01/04/2026,\n"))
    path = "/sheets/applications/preview"
    assert auctioneer.post(path, files=[sheet]).json()["code"] == "capacity_out_of_range"
    framework["above_mw"].pop("solar_pv")
    in_place = ("framework", (None, json.dumps(framework)))
    assert len(ok(auctioneer.post(path, files=[sheet, in_place]))["applications"]) == 1
    for parts, code in (
        ([in_place], "missing_key"),
        ([sheet, sheet], "invalid_value"),
        ([("x", "")], "unknown_key"),
    ):
        assert auctioneer.post(path, files=parts).json()["code"] == code
    cut_short = {"Content-Type": "multipart/form-data; boundary=b"}
    assert (
        auctioneer.post(path, content=b"--b\r\n\r\nx", headers=cut_short).json()["code"] == "unreadable_file"
    )


def test_the_unit_of_a_publishers_other_column_is_its_own():
    header, *rows = REGISTER.splitlines()
    wider = "\n".join([f"{header},Connection (kW)", *(f"{row},900" for row in rows)])
    assert read_cmus(wider.encode()).units == read_cmus(REGISTER.encode()).units
