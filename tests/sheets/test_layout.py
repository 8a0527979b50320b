"""Totals, headers of several rows, lookalikes, and files that are not what they are called."""

import io
import struct
import unicodedata
import zipfile

import pytest
import xlsxwriter

from app.capacity.sheets.bids import read_filed_bids
from app.capacity.sheets.cmus import read_cmus
from app.capacity.sheets.entry import read_entry_changes
from app.cfd.sheets.applications import read_applications
from app.prequalification.sheets import applications as prequalification
from app.register.sheets.year_sheets import read_settlement_sheets
from app.sheets.people import read_people
from bidding.prequalification.terms import default_terms
from clearing.capacity.offer import Cmu
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.parameters import CapacityParameters
from clearing.company_names import lookalike_ids, lookalikes
from clearing.documents import read
from tests.support.sheets import cfd_example, faults_of, refusal_of
from tests.support.workbooks import Page, ods, with_part, xls, xlsx

TWO = "CMU ID,Company,MW\nA-1,Alder,10\nA-2,Birch,10\n"
PARAMETERS = read(CapacityParameters, parameter_sets()["t4-2027-28"]["parameters"])


def cmus(text):
    return {cmu.cmu_id: cmu.capacity_kw for cmu in read_cmus(text.encode()).units}


def bids(text, *ids):
    known = [Cmu(cmu_id, "Alder", 1000, True, 15) for cmu_id in ids]
    return read_filed_bids(text.encode(), known, PARAMETERS)[0]


@pytest.mark.parametrize(
    "total",
    [
        *("Total,-,20", "TOTAL,,20", "Total,All,20", "Totals:,n/a,21", "Grand Total,2 CMUs,20", "Sum,-,20"),
        *(
            "Sub-total,2,20",
            ",Total,20",
            "-,Total,20",
            "Total capacity,,20",
            "Alder Total,,20",
            "Average,-,10",
        ),
        *("Total,Portfolio,20", "Total,Total,20", "Total (MW),all companies,20"),
        *("TOT,-,20", "Max,-,10", "Check,-,20", "Alder-Total,Alder,20", "Total_Alder,Alder,20"),
    ],
)
def test_a_total_is_passed_over_with_a_note(total):
    found = read_cmus(f"{TWO}{total}\nA-3,Cedar,5\n".encode())
    assert [cmu.cmu_id for cmu in found.units] == ["A-1", "A-2", "A-3"]
    assert found.notes[0] == "Rows passed over as headings, totals or notes: 4."


def test_a_subtotal_of_one_row_is_not_a_cmu_of_that_company():
    assert cmus("CMU ID,Company,MW\nA,Alder,10\nTotal,Alder,10\nB,Birch,5\n") == {"A": 10_000, "B": 5_000}
    assert len(cmus("CMU ID,Company,MW\nA,Alder,10\nTOTAL,Total,10\n")) == 2


@pytest.mark.parametrize(
    "sheet",
    [
        "CMU ID,Company,MW,Price Maker\nA,Alder,10,Yes\nB,Birch,12,Yes\nTotal,Portfolio,22,Yes",
        "CMU ID,Company,MW,Price Maker\nA,Alder,10,Yes\nSubtotal,Alder,10,Yes\nB,Birch,12,No",
        "CMU ID;Company;MW\nA;Alder;10,125\nB;Alder;12,5\nTotal;Portfolio;22,625",
        "CMU ID,Company,MW\nA,Alder,10.004\nB,Birch,12.003\nTotal,Portfolio,22.01",
        ",CMU ID,Company,MW\n0,A,Alder,10\n1,B,Birch,12\nTotal,AB,AlderBirch,22",
    ],
)
def test_a_total_that_adds_up_may_have_other_details(sheet):
    assert list(cmus(sheet)) == ["A", "B"]


def test_a_sum_that_is_not_called_a_total_is_refused_or_queried():
    assert faults_of(cmus, f"{TWO}Portfolio,-,20") == [("B4", "invalid_value")]
    assert "Row 4: This is read as data, though its 'MW' is the sum of the rows above." in (
        read_cmus(f"{TWO}Fleet,Ours,20".encode()).notes
    )
    assert not any("sum" in note for note in read_cmus(f"{TWO}Fleet,Ours,21".encode()).notes)


def test_a_cmu_is_no_total_because_it_happens_to_add_up():
    assert len(cmus("CMU ID,Company,MW\nA,Alder,10\nSUM,Sumac Power,10")) == 2
    assert len(cmus("CMU ID,Company,MW,Years\nA,Alder,10,1\nB,Birch,10,1\nTOTAL,Total,7,2")) == 3


def test_a_total_that_is_labelled_in_a_column_that_is_not_read():
    assert len(cmus("Area,CMU ID,Company,MW\nNorth,A-1,Alder,10\nTotal,,,10\n")) == 1


@pytest.mark.parametrize("row", ["T-1,Total,20", "TOTAL-1,Total Gas,20", "TOTAL,Total,7", "SUM,Alder,3"])
def test_a_cmu_of_a_company_named_total_loads(row):
    assert row.split(",")[0] in cmus(TWO + row)


def test_total_can_be_a_bidders_cmu_or_a_new_company():
    assert len(bids("CMU ID,Exit price\nA,5\nB,6\nTotal,11\n", "A", "B", "Total")["exit_bids"]) == 3
    assert len(bids("CMU ID,Exit price\nA,5\nB,6\nTOTAL,11\n", "A", "B")["exit_bids"]) == 2
    assert faults_of(bids, "CMU ID,Exit price\nA,5\nTOTAL,9\n", "A") == [("A3", "unknown_cmu")]
    assert read_people(b"Company,Email\nTotal,\n", [], []).request.companies == ("Total",)


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("CMU ID,Company,Capacity\n,,kW", "49900"),
        ("CMU ID,Company,Capacity\n---,---,---\ntext,text,(in kW)", '"49,900"'),
        ("CMU ID,Company,Capacity\n,,[GW]", "0.0499"),
        ("CMU ID,Company,Capacity\n-,-,MW", "49.9"),
        ("CMU ID,Company,MW\n,,MW", "49.9"),
        ("CMU ID,Company,Capacity (kW)", "49900 kW"),
        (",,kW\nCMU ID,Company,Capacity", "49900"),
        ("CMU,Company,Bidding\nID,Name,Capacity\n,,kW", "49900"),
        ("CMU ID,Company,Capacity,Age\n,,MW,years", "49.9,40"),
        ("CMU ID,Company,Capacity (kW),MW", "1,49.9"),
        ("Prices are in £/kW\nCMU ID,Company,Capacity", "49.9"),
        ("CMU ID,Company,Capacity\n,,net output in kWe", "49900"),
        (",,kilowatts\nCMU ID,Company,Capacity", "49900"),
        ("Plant of over 500 kW\nCMU ID,Company,Capacity", "49.9"),
        ("Sizes in MW and MWh\nCMU ID,Company,Capacity", "49.9"),
        ("CMU ID,Company,Capacity,Unit", "49.9,MW"),
        ("CMU ID,Company,Capacity,Connection in kW,Remark", "49.9,52000,Metered in kW"),
    ],
)
def test_a_unit_in_the_header_is_converted_exactly(header, figure):
    assert cmus(f"{header}\nA,Alder,{figure}\n") == {"A": 49_900}


@pytest.mark.parametrize(
    ("header", "figure", "where"),
    [
        ("CMU ID,Company,MW\n,,kW", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,MWh", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,'000", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,%", "49", "C2"),
        ("CMU ID,Company,Capacity\n,,horsepower", "49900", "C2"),
        ("CMU ID,Company,Capacity\nFill in each row,,\n,,kW", "49900", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", "49900.5", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", "49.9 MW", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", '"49,000"', "C3"),
        ("All figures in kW\nCMU ID,Company,Capacity", "49900", "C2"),
        ("CMU ID,Company,Capacity", "49900\nNote: capacities are in kW", "C1"),
        ("All figures in kW\nCMU ID,Company,Capacity", "49900\nTotal (MW),,49.9", "C2"),
        ("All capacities in kilowatts\nCMU ID,Company,Capacity", "49900", "C2"),
        ("Portfolio 2027/28 kWe\nCMU ID,Company,Capacity", "49900", "C2"),
        ("All figures in kVA\nCMU ID,Company,Capacity", "49900", "C2"),
        ("Term in months\nCMU ID,Company,MW,Term", "10,12", "D2"),
        (",,,hours\nCMU ID,Company,MW,Duration", "10,2", "D2"),
        ("CMU ID,Company,MW,Duration\n,,,storage duration in hours", "10,2", "D2"),
        ("CMU ID,Company,Capacity,Unit", "49900,kW", "C1"),
        ("CMU ID,Company,Capacity (kW),Unit", "49900,kW\nB,Birch,12,MW", "C3"),
        ("CMU ID,Company,Capacity,(all figures in kW)", "49900", "C1"),
    ],
)
def test_a_unit_that_is_in_doubt_is_refused_at_its_cell(header, figure, where):
    assert where in dict(faults_of(cmus, f"{header}\nA,Alder,{figure}\n"))


@pytest.mark.parametrize("unit", ["per MW", "in p/kW", "in €/kW/year", "in £/kW/month", "in euros"])
def test_a_title_that_gives_prices_another_unit_is_refused(unit):
    assert faults_of(bids, f"Prices are {unit}\nCMU ID,Exit price\nA,30", "A") == [("B2", "wrong_unit")]
    assert bids("Prices are in GBP per kW per year\nCMU ID,Exit price\nA,30", "A")["exit_bids"]


@pytest.mark.parametrize(
    ("header", "where"),
    [("All in MW\nCMU ID,Date,Period,Delivered", "D2"), ("CMU ID,Date,Period,Delivered (MW)", "D1")],
)
def test_power_is_not_read_as_energy(header, where):
    refusal = refusal_of(read_settlement_sheets, f"{header}\nA,2025-01-08,33,5".encode())
    assert any(fault.where == where and "'MW'" in fault.detail for fault in refusal.faults)


def test_two_rows_of_headings_in_bids_and_in_settlement():
    header = "CMU ID,Exit price,Amendment 1,\n,£/MW,price,years\n"
    filed = bids(f"{header}A,30000,40,3\n", "A")
    assert (filed["exit_bids"][0]["price"], filed["amendments"][0]["years"]) == ("30.00", 3)
    assert faults_of(bids, "CMU ID,Exit price\n,€/kW\nA,30\n", "A") == [("B2", "wrong_unit")]
    document, _ = read_settlement_sheets(b"Month,Demand\n,TWh\n2024-01,24.5\n")
    assert document == {"demand_gwh": {"2024-01": "24500.000000000"}}


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [("GAS-1", "gas-1", True), ("GAS-1", "GAS_01", True), ("00123", "123", True), ("A1-1", "A11", False)],
)
def test_ids_that_may_be_one_cmus(first, second, alike):
    assert bool(lookalike_ids([first, second])) == alike


def test_every_import_names_both_spellings():
    def said(notes):
        return [note.partition(" count as")[0] for note in notes if " count as two" in note]

    both, rows = ["'GAS-1' and 'gas_1'", "'Birch Ltd' and 'birch'"], "GAS-1,Birch Ltd,{0}\ngas_1,birch,{0}\n"

    def sheet(header, rest):
        return f"{header}\n{rows.format(rest)}".encode()

    units = sheet("CMU ID,Company,MW,Price Maker", "5,Yes")
    assert said(read_cmus(units).notes) == both
    assert said(read_entry_changes(units, {}).queries) == both[::-1]
    agreements = sheet("CMU ID,Provider,MW,Auction,Price", "5,T-1,10")
    assert said(read_settlement_sheets(agreements)[1]) == both[::-1]
    projects = sheet("Application ID,Company,Technology,MW,Window start", "Solar PV,9,2026-04-01")
    assert said(read_applications(projects, cfd_example().notice).notes) == both
    cases = sheet("CMU ID,Company,Category,Technology,Connection MW", "Existing Generating CMU,CCGT,50")
    assert said(prequalification.read_applications(cases, default_terms()).notes) == both
    assert "Write 'GAS-1' if" in refusal_of(bids, "CMU ID,Exit price\ngas-1,5\n", "GAS-1").detail


def test_an_accent_is_the_same_however_it_is_stored():
    composed, decomposed = "Énergie Tŷ", unicodedata.normalize("NFD", "Énergie Tŷ")
    found = read_cmus(f"CMU ID,Company,MW\nA,{composed},1\nB,{decomposed},1\n".encode())
    assert {cmu.company for cmu in found.units} == {composed}
    assert read_people(f"Company\n{composed}\n".encode(), [{"name": decomposed}], []).request is None
    assert "accents are stored in different ways" in lookalikes([composed], [decomposed])[0]
    assert lookalikes(["\u0410lder"], ["Alder"])


def archive(**parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as written:
        for name, content in parts.items():
            written.writestr(name, content)
    return file.getvalue()


PAGE = Page([["CMU ID", "Company", "MW"]])
# An xlsx file with a password is a compound file, as xls is, whose stream has this name.
STREAM, LOCKED = ("Workbook".ljust(16, "\0").encode("utf-16-le"), "EncryptedPackage".encode("utf-16-le"))
LOCKED_ODS = b"<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"
OTHER_FILES = {
    "xlsx with a password": (xls(PAGE).replace(STREAM, LOCKED), "password"),
    "xls with a password": (
        xls(PAGE).replace(struct.pack("<HHH", 0xE1, 2, 0x4B0), struct.pack("<HHH", 0x2F, 2, 1)),
        "password",
    ),
    "ods with a password": (with_part(ods(PAGE), "META-INF/manifest.xml", lambda _: LOCKED_ODS), "password"),
    "html": (b"\xef\xbb\xbf\n<!-- export --><TABLE><tr><td>CMU ID</td></tr></TABLE>", "HTML"),
    "html under a title": (b"Report of CMUs<br>\n<table><tr><td>CMU ID</td></tr></table>", "HTML"),
    "html in utf-16": ("<!DOCTYPE html><html>".encode("utf-16"), "HTML"),
    "xml": (b'<?xml version="1.0"?><W xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "2003"),
    "pdf": (b"%PDF-1.7\n", "PDF"),
    "word": (archive(**{"word/document.xml": ""}), "Word"),
    "xlsb": (archive(**{"xl/workbook.bin": ""}), "xlsb"),
    "zip": (archive(**{"cmus.csv": TWO}), "Unzip"),
    "cut short": (xlsx(PAGE)[:900], "damaged"),
}


@pytest.mark.parametrize("name", OTHER_FILES)
def test_a_file_that_cannot_be_read_is_called_what_it_is(name):
    data, cause = OTHER_FILES[name]
    assert cause in refusal_of(read_cmus, data).detail


def test_a_simple_sheet_is_asked_for_its_own_columns():
    assert refusal_of(cmus, "CMU ID,Company,Size\nA,B,1").detail == "Row 1: No column is headed 'MW'."
    register = "CMU ID,CMU confirmed entry into Auction,Opt Out Status,DSR Bidding Capacity\nA,Yes,,1"
    assert refusal_of(cmus, register).detail == "Row 1: No column is headed 'Company'."
    cfd = refusal_of(read_applications, b"Application ID,Company,Technology\n", cfd_example().notice)
    assert cfd.detail == "Row 1: No column is headed 'MW'."


def test_a_hidden_worksheet_past_the_limit_on_cells_costs_only_its_own_check():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page, far = book.add_worksheet(), book.add_worksheet("Far")
        for number, line in enumerate(TWO.splitlines()):
            page.write_row(number, 0, line.split(","))
        far.write("A1", "x")
        far.write("XFD1048576", "y")
        far.hide()
    found = read_cmus(file.getvalue())
    assert (len(found.units), found.notes[0]) == (2, "Worksheets not read: 'Far' (hidden).")
