import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from app.limits import UPLOAD_BYTES
from app.sheets.kinds import CAPACITY_PRICE, DATE, MW, TEXT
from app.sheets.reader import read_table
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import write_table
from clearing.refusal import Refusal
from tests.support.sheets import as_csv, as_ods, as_xls, as_xlsx, faults_of, refusal_of

SHEET = Sheet(
    "things",
    (
        Column("id", "ID", TEXT, required=True),
        Column("price", "Price", CAPACITY_PRICE),
        Column("mw", "MW", MW),
        Column("day", "Day", DATE),
    ),
)


def read(data, **options):
    return read_table(data.encode() if isinstance(data, str) else data, SHEET, **options).documents()


def column(key, *cells, save=as_csv):
    rows = [["ID", key], *([f"A{number}", cell] for number, cell in enumerate(cells))]
    return [document.get(key) for document in read(save(rows))]


@pytest.mark.parametrize(
    "cell",
    ["52.1", "52,10", "£52.10", "£ 52.10 /kW/yr", "52.10 GBP per kW", "52.099999999999994", "5.21E+01"],
)
def test_a_price_as_people_type_it(cell):
    assert column("price", cell) == ["52.10"]


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        ("52.1001", "too_precise"),
        ("-5", "negative_number"),
        ("(5)", "not_a_number"),
        ("€52.10", "not_a_number"),
        ("52.10/MWh", "wrong_unit"),
        ("52p", "wrong_unit"),
        ("5%", "wrong_unit"),
        ("50-52", "not_a_number"),
        ("1,2,3", "not_a_number"),
        ("#N/A", "not_a_number"),
        ("NaN", "not_a_number"),
        ("1e99", "not_a_number"),
    ],
)
def test_a_price_is_never_guessed(cell, code):
    assert faults_of(column, "price", cell) == [("B2", code)]


@pytest.mark.parametrize("save", [as_csv, as_xlsx, lambda rows: as_csv(rows, ";")])
def test_1500_with_nothing_to_go_by_is_refused_with_both_readings(save):
    refusal = refusal_of(column, "mw", "1,500", "20", save=save)
    assert refusal.code == "ambiguous_number"
    assert "ow 2, column B (mw): '1,500' could be 1500 or 1.5." in refusal.detail


def test_the_rest_of_the_column_settles_a_mark_unless_it_disagrees():
    assert column("mw", "1,500", "4.7 MW") == ["1500.000", "4.700"]
    assert column("mw", "1,500", "4,7") == ["1.500", "4.700"]
    assert faults_of(column, "mw", "1,500", "4,7", "4.7") == [("B2", "ambiguous_number")]
    assert faults_of(column, "mw", "113.244", "4,7") == [("B2", "ambiguous_number")]


def test_a_decimal_comma_without_quotes_is_not_read_as_two_cells():
    assert faults_of(read, "ID,Price\nA,52,10\nB,3") == [("2:2", "too_many_cells")]
    assert faults_of(read, "ID,Price,MW\nA,52,10,\nB,3,") == [("2:2", "too_many_cells")]


@pytest.mark.parametrize(
    "cell",
    ["01/04/2027", "1/4/27", "2027-04-01", "2027-04-01T00:00:00", "1st April 2027", "Apr 1, 2027", "46478"],
)
def test_a_date_as_people_type_it(cell):
    assert column("day", cell) == ["2027-04-01"]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_workbooks_own_dates_numbers_and_text(save):
    assert column("day", date(2027, 4, 1), 46478, save=save) == ["2027-04-01"] * 2
    assert column("price", 52.1, 0.1 + 0.2, 35.79, 7, save=save) == ["52.10", "0.30", "35.79", "7.00"]
    assert read(save([["ID"], ["00123"], ["1E5"], [42]])) == [{"id": "00123"}, {"id": "1E5"}, {"id": "42"}]
    assert faults_of(read, save([["ID", "MW"], [date(2027, 3, 1), 5]])) == [("Data!A2", "invalid_value")]


def test_dates_in_mixed_orders_are_refused_with_both_readings():
    refusal = refusal_of(column, "day", "13/04/2027", "04/14/2027", "01/04/2027")
    assert [fault.where for fault in refusal.faults] == ["B3", "B4"]
    assert "could be 1 April 2027 or 4 January 2027" in refusal.detail
    assert faults_of(column, "day", "31/02/2027", "2027") == [("B2", "not_a_date"), ("B3", "not_a_date")]


def test_all_faults_come_at_once_each_with_its_sheet_row_and_column():
    rows = [["A title"], [], ["MW", "ID", "Price"], ["x", "A", 1.005], [1, "", 2], [1, "C", 2]]
    refusal = refusal_of(read, as_xlsx(rows))
    assert sorted(fault.where for fault in refusal.faults) == ["Data!A4", "Data!B5", "Data!C4"]
    assert "Sheet 'Data', row 4, column A (MW): 'x' is not a number." in refusal.detail


@pytest.mark.parametrize("value", ["#DIV/0!", ""])
def test_a_formula_with_an_error_or_no_value_is_not_a_blank(value):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["ID", "Price"])
        page.write(1, 0, "A")
        page.write_formula(1, 1, "=1/0", None, value)
    assert faults_of(read, file.getvalue()) == [("Sheet1!B2", "not_a_number")]


def test_junk_that_is_passed_over_is_reported():
    table = read_table(b"ID,Price,Colour\n,GBP\nFill in a row for each\nA,1,red\nTotal,1\nNotes: none", SHEET)
    assert table.documents() == [{"id": "A", "price": "1.00"}]
    assert table.notes[0] == "Columns not read: 'Colour'."
    assert table.notes[1].endswith(": 2, 3, 5, 6.")
    assert read_table(b"ID,Price", SHEET).notes == ["There are no rows under the header."]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ("ID,Prise\nA,1", "unknown_column"),
        ("ID,Price (p/kW)\nA,1", "unknown_column"),
        ("ID,Price,price\nA,1,2", "repeated_column"),
        ("Price,MW\n1,2", "missing_column"),
        ("a,b\n1,2", "no_header"),
        ('ID,Price\n"A,1\nB,2', "unreadable_file"),
        ("", "unreadable_file"),
        (b"ID\n\xcf\xf0\xe8\xe2\xe5\xf2", "unreadable_file"),
        ("ID\né".encode() + b"\n\xa3", "unreadable_file"),
        ("ID\n磅回".encode("gbk"), "unreadable_file"),
        (b"%PDF-1.7\n\0\x01\xff", "unreadable_file"),
        (as_xlsx([["ID"]])[:900], "unreadable_file"),
    ],
    ids=range(12),
)
def test_a_file_that_cannot_be_trusted_is_refused(data, code):
    assert refusal_of(read, data).code == code


def test_of_several_worksheets_one_must_be_picked():
    data = as_xlsx([["ID"], ["A"]], Old=[["ID"], ["B"]])
    assert "'Old', 'Data'" in refusal_of(read, data).detail
    assert read(data, worksheet="old") == [{"id": "B"}]
    assert refusal_of(read, data, worksheet="New").code == "no_such_worksheet"


def test_past_a_limit_zipped_or_not_the_refusal_names_it():
    zipped = io.BytesIO(as_xlsx([["ID"], ["A"]]))
    with zipfile.ZipFile(zipped, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/padding.xml", bytes(UPLOAD_BYTES))
    far_corners = io.BytesIO()
    with xlsxwriter.Workbook(far_corners) as book:
        page = book.add_worksheet()
        page.write("A1", "ID")
        page.write("XFD1048576", "A")
    for data, limit in (
        (bytes(UPLOAD_BYTES + 1), "a file is 64 MB"),
        (zipped.getvalue(), "once unzipped is 64 MB"),
        (far_corners.getvalue(), "10,000,000 cells"),
        (b"ID\n" + b"A\n" * 2**20, "1,048,576 lines"),
    ):
        refusal = refusal_of(read, data)
        assert (refusal.kind, limit in refusal.detail) == ("too_large", True), refusal.detail


@given(st.integers(0, 10**9))
def test_any_price_that_has_been_a_float_is_exact(pence):
    assert column("price", repr(pence * 0.01)) == [str(Decimal(pence).scaleb(-2))]


@given(st.text('A1,;\t"\r\n.£ -é\0', max_size=40), st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_any_text_is_read_or_refused(text, encoding):
    try:
        assert all(document["id"] for document in read(f"ID,Price,Day\n{text}".encode(encoding)))
    except Refusal as refusal:
        assert refusal.kind == "invalid"  # noqa: PT017 - either outcome is allowed.


AWKWARD = [
    "=1+1",
    "+44 20",
    "-x",
    "@SUM(A1)",
    "'=x",
    '="1"',
    "00123",
    "1E5",
    "MAR-23",
    'a,"b"',
    "Tŷ £",
    "it's",
]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_what_is_written_reads_back(file_format):
    documents = [{"id": text, "price": "52.10", "mw": "1.500", "day": "2027-04-01"} for text in AWKWARD]
    assert read(write_table(SHEET, documents, file_format)) == documents


def test_csv_has_a_mark_for_excel_and_no_cell_that_it_would_run_or_change():
    lines = write_table(SHEET, [{"id": text, "mw": "-1.500"} for text in AWKWARD[:9]], "csv").split(b"\r\n")
    assert lines[:2] == [b"\xef\xbb\xbfID,Price,MW,Day", b"'=1+1,,-1.500,"]
    assert all(line.lstrip(b'"').startswith(b"'") for line in lines[1:-1])


def test_xlsx_has_real_numbers_and_dates_and_no_formula():
    data = write_table(SHEET, [{"id": "=1+1", "price": "52.10", "day": "2027-04-01"}], "xlsx")
    page = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml").decode()
    assert ("<v>52.10</v>" in page, "<v>46478</v>" in page, "<f>" in page) == (True, True, False)
