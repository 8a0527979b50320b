"""A workbook is read as its owner sees it, in each of the three formats."""

import io
import struct

import openpyxl
import pytest
import xlsxwriter

from app.capacity.sheets.cmus import read_cmus
from app.register.sheets.year_sheets import read_settlement_sheets
from app.sheets.kinds import CAPACITY_PRICE, MW, TEXT, YES_NO, number
from app.sheets.reader import read_table
from app.sheets.sheet import Column, Sheet
from tests.support.sheets import faults_of, refusal_of
from tests.support.workbooks import WRITERS, Error, Formula, Page, Styled, ods, with_part, xls, xlsx

pytestmark = pytest.mark.usefixtures("unpacked_in_process")
each_format = pytest.mark.parametrize("save", WRITERS)

SHEET = Sheet(
    "things",
    (
        Column("id", "ID", TEXT, required=True),
        Column("price", "Price", CAPACITY_PRICE),
        Column("mw", "MW", MW),
        Column("cap", "Cap", number(2, "%")),
        Column("firm", "Firm", YES_NO),
    ),
)
PRICES = [["ID", "Price"], ["A", 1], ["B", 2], ["C", 3]]


def read(data):
    return read_table(data, SHEET).documents()


def notes(data):
    return " ".join(read_table(data, SHEET).notes)


@each_format
def test_percentages_padded_ids_and_scaled_figures(save):
    rows = [
        ["ID", "Price", "MW", "Cap"],
        [Styled(123, "00000"), Styled(52.1, '"£"0.00'), Styled(49900, "0.000,"), Styled(1, "0%")],
        [Styled(7, '"CMU-"000'), Styled(5, "0.00"), Styled(1500, '0.000," MW"'), Styled(0.0705, "0.00%")],
        [Styled(1.1, "0.00"), "", Styled(1180.5, "#,##0.000"), Styled(200, '0.00"%"')],
    ]
    assert read(save(Page(rows))) == [
        {"id": "00123", "price": "52.10", "mw": "49.900", "cap": "100.00"},
        {"id": "CMU-007", "price": "5.00", "mw": "1.500", "cap": "7.05"},
        {"id": "1.10", "mw": "1180.500", "cap": "200.00"},
    ]


@each_format
def test_a_format_that_shows_another_unit_or_nothing_is_refused(save):
    rows = [["ID", "Price", "MW"], ["A", Styled(0.5, "0%"), Styled(49900, '0" kW"')]]
    rows += [["B", Styled(5, '"€"0.00'), Styled(5, ";;;")]]
    assert faults_of(read, save(Page(rows))) == [
        *(("Data!B2", "wrong_unit"), ("Data!C2", "wrong_unit")),
        *(("Data!B3", "wrong_unit"), ("Data!C3", "not_a_number")),
    ]


@each_format
def test_places_that_a_format_rounds_away_are_read_and_named(save):
    data = save(Page([["ID", "MW"], ["A", Styled(49.95, "0")]]))
    assert read(data) == [{"id": "A", "mw": "49.950"}]
    assert "B2 shows '50', and is 49.95" in notes(data)
    refusal = refusal_of(read, save(Page([["ID", "Price"], ["A", Styled(52.104, "0.00")]])))
    assert "shows '52.10' but holds 52.104" in refusal.detail


@each_format
@pytest.mark.parametrize(("cell", "said"), [(Formula("50+2.1"), "save it"), (Error("#N/A"), "#N/A")])
def test_an_error_or_a_formula_that_was_never_calculated_is_refused_in_any_column(save, cell, said):
    rows = [["ID", "Price", "Firm", "Remark"], ["A", cell, cell, cell], ["B", 1], [cell]]
    refusal = refusal_of(read, save(Page(rows)))
    assert [fault.where for fault in refusal.faults] == ["Data!B2", "Data!C2", "Data!A4"]
    assert all(said in fault.detail for fault in refusal.faults)
    assert faults_of(read, save(Page([["ID", cell], ["A", 1]]))) == [("Data!B1", "invalid_value")]


@each_format
def test_a_total_need_not_have_been_calculated(save):
    assert len(read(save(Page([*PRICES, ["Total", Formula("SUM(B2:B4)")]])))) == 3


@pytest.mark.parametrize("save", [xlsx, xls])
def test_an_uncalculated_formula_under_a_dates_format(save):
    page = Page([["Month", "CPI"], [Styled(Formula("1+1"), "dd/mm/yyyy"), 100]])
    assert "never been calculated" in refusal_of(read_settlement_sheets, save(page)).detail


def test_a_formula_with_no_stored_result_at_all():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["ID", "Price"], ["A", "=50+2.1"]):
        book.active.append(row)
    book.save(file)
    saved = with_part(file.getvalue(), "xl/workbook.xml", lambda part: part.replace(b"fullCalcOnLoad", b"x"))
    for data in (file.getvalue(), saved):
        assert faults_of(read, data) == [("Sheet!B2", "not_a_number")]


def test_a_zero_or_a_blank_that_a_spreadsheet_program_calculated_is_read():
    page = Page([["ID", "Price"], ["A", Formula("1-1")]])
    by_excel = with_part(
        xlsx(page), "xl/workbook.xml", lambda part: part.replace(b' fullCalcOnLoad="1"', b"")
    )
    assert read(by_excel) == [{"id": "A", "price": "0.00"}]

    held = b'office:value-type="float" office:value="0" table:formula'
    by_script = with_part(ods(page), "content.xml", lambda part: part.replace(b"table:formula", held))
    by_calc = with_part(
        by_script, "meta.xml", lambda _: b"<meta><generator>LibreOffice/7.4</generator></meta>"
    )
    assert faults_of(read, by_script) == [("Data!B2", "not_a_number")]
    assert read(by_calc) == [{"id": "A", "price": "0.00"}]
    assert all("that give zero: B2. If that is wrong" in notes(data) for data in (by_excel, by_calc))

    # Excel's record of its calculation takes the place of one that is not needed, to keep the offsets.
    backup, recalc_id = struct.pack("<HH", 0x0040, 2), struct.pack("<HH", 0x01C1, 2)
    assert read(calculated := xls(page).replace(backup, recalc_id, 1)) == [{"id": "A"}]
    no_result = struct.pack("<Q", 0xFFFF000000000003)
    assert "that give zero: B2." in notes(calculated.replace(no_result, bytes(8)))


def commented_xlsx(add):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet("Data")
        for row, cells in enumerate(PRICES):
            page.write_row(row, 0, cells)
        add(page)
    return file.getvalue()


def commented_ods(words):
    comment = f"<office:annotation><text:p>{words}</text:p></office:annotation><text:p>A<".encode()
    return with_part(ods(Page(PRICES)), "content.xml", lambda part: part.replace(b"<text:p>A<", comment))


@pytest.mark.parametrize(
    "saved_with",
    [
        lambda words: commented_xlsx(lambda page: page.write_comment("B1", words)),
        lambda words: commented_xlsx(lambda page: page.insert_textbox("E1", words)),
        commented_ods,
    ],
)
def test_a_comment_or_text_box_is_named_and_its_unit_heeded(saved_with):
    assert read(data := saved_with("As in $B$2"))[0] == {"id": "A", "price": "1.00"}
    assert notes(data) == "Comments or text boxes in 'Data', not read: 'As in $B$2'."
    assert faults_of(read, saved_with("In pence")) == [("Data!B1", "wrong_unit")]


@each_format
def test_a_unit_in_a_worksheets_name_or_beside_the_table_is_heeded(save):
    assert faults_of(read, save(Page(PRICES, "In euros"))) == [("In euros!B1", "wrong_unit")]
    assert faults_of(read, save(Page([*PRICES, ["D", 4, "", "All per MW"]]))) == [("Data!B1", "wrong_unit")]


def test_merges_and_strikes_as_other_programs_write_them_in_ods():
    data = ods(Page([["ID", "Price"], ["A", 5], [Styled("B", struck=True), ""]], merges=[(1, 1, 2, 1)]))
    for old, new in (
        (b'columns-spanned="1"', b'columns-spanned="0"'),
        (b'-style="solid"', b'-type="single"'),
    ):
        data = with_part(data, "content.xml", lambda part, old=old, new=new: part.replace(old, new))
    assert read(data)[1] == {"id": "B", "price": "5.00"}
    assert "Struck out in 'Data', but read: row 3." in notes(data)


def test_what_only_xlsx_can_hold():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        page.write_row(0, 0, ["ID", "Price", "MW"])
        page.write_rich_string(1, 0, struck, "OLD", "NEW")
        page.write_formula(1, 1, "=50+2.1", None, 52.1)
        page.write(2, 0, "B")
        page.conditional_format("A2:B9", {"type": "formula", "criteria": "=$B2>50", "format": struck})
        page.write_array_formula("C2:C3", "{=B2:B3}", None, 52.1)
    said = notes(file.getvalue())
    assert "Struck out in 'Sheet1', but read: row 2." in said
    assert "stored by a script, and not calculated: B2, C2." in said
    assert "may strike out or change A2:B9" in said
    assert faults_of(read, file.getvalue()) == [("Sheet1!C3", "not_a_number")]


@each_format
def test_a_merged_cell_speaks_for_each_of_its_rows_whatever_it_covers(save):
    rows = [
        ["A title", ""],
        ["ID", "Price"],
        ["A", 15],
        ["B", ""],
        ["C", 99],
        ["", ""],
        ["D", 1],
        ["Total", ""],
    ]
    data = save(Page(rows, merges=[(0, 0, 0, 1), (2, 1, 5, 1), (7, 0, 7, 1)]))
    assert [each["price"] for each in read(data)] == ["15.00", "15.00", "15.00", "1.00"]
    assert "merged cell above: B4, B5." in notes(data)


@each_format
def test_one_cell_cannot_speak_for_two_columns(save):
    page = Page([["ID", "Price", "MW"], ["A", 15, ""]], merges=[(1, 1, 1, 2)])
    assert faults_of(read, save(page)) == [("Data!C2", "invalid_value")]


@each_format
def test_merged_headings_over_a_second_row(save):
    rows = [
        ["CMU ID", "Company", "", "Capacity", "Pre-refurbishment", ""],
        ["", "", "", "kW", "MW", "Price Maker"],
        ["A", "Alder", "", 49900, 30, "Yes"],
    ]
    page = Page(rows, merges=[(0, 0, 1, 0), (0, 1, 1, 2), (0, 4, 0, 5), (2, 1, 2, 2)])
    [cmu] = read_cmus(save(page)).units
    pre = cmu.pre_refurbishment
    assert (cmu.capacity_kw, pre.capacity_kw, pre.price_maker) == (49_900, 30_000, True)


@each_format
def test_hidden_and_struck_out_rows_and_columns_are_read_and_named(save):
    rows = [*PRICES, [Styled("D", struck=True), Styled(4, struck=True)], ["E", 5, "a remark"]]
    data = save(Page(rows, hidden_rows=[1, 3], hidden_columns=[1]))
    assert len(read(data)) == 5
    assert read_table(data, SHEET).notes == [
        "Columns with no heading, not read: C.",
        "Hidden or filtered out in 'Data', but read: rows 2, 4. Delete any that should not count.",
        "Struck out in 'Data', but read: row 5. Delete any that should not count.",
        "Hidden columns in 'Data' that were read: B ('Price').",
    ]
    assert notes(save(Page(PRICES))) == ""


@each_format
def test_every_worksheet_that_is_not_read_is_named(save):
    cover, old = Page([["Read me"]], "Cover"), Page([["ID", "Price"], ["Z", 9]], "Old", hidden=True)
    data = save(cover, old, Page([["x"]], "Lists", hidden=True), Page([], "Empty"), Page(PRICES))
    assert len(read(data)) == 3
    first, second = read_table(data, SHEET).notes
    assert first.startswith("The worksheet 'Old' is hidden, and was not read, though it looks like a sheet")
    assert second == "Worksheets not read: 'Cover', 'Lists' (hidden)."
    assert "'Old' is hidden" in refusal_of(read, save(cover, old)).detail
    assert "'Old' is hidden" in refusal_of(read_table, data, SHEET, worksheet="old").detail


@each_format
def test_a_hidden_worksheet_of_metering_is_named(save):
    metering = Page(
        [["CMU ID", "Date", "Period", "Delivered"], ["A", "2025-01-08", 33, 0]], "Meters", hidden=True
    )
    document, said = read_settlement_sheets(save(Page([["Month", "CPI"], ["2024-01", 131.5]]), metering))
    assert (list(document), "'Meters' is hidden" in said[0], "of metering" in said[0]) == (
        ["cpi"],
        True,
        True,
    )
