"""A delivery year's sheets, with the covers and copies that gather round them."""

from datetime import date

import pytest

from app.register.sheets.year_sheets import read_settlement_sheets
from tests.support.sheets import faults_of, refusal_of
from tests.support.workbooks import Page, xlsx

pytestmark = pytest.mark.usefixtures("unpacked_in_process")

CPI = Page([["Month", "CPI"], ["2024-01", 131.5]], "CPI")
TRANSFERS = b"From CMU,To CMU,MW,First day,Last day\n"
TRANSFER = b"A,B,20,2025-01-01,2025-01-31\n"


def test_a_cover_with_one_known_heading_is_named_and_not_read():
    cover = Page([["Provider", "Alder Power"], ["Date", "1 March 2025"]], "Cover")
    document, notes = read_settlement_sheets(xlsx(cover, CPI))
    assert (list(document), notes) == (["cpi"], ["Worksheets not read: 'Cover'."])
    assert refusal_of(read_settlement_sheets, xlsx(cover)).code == "missing_column"


def test_a_worksheet_that_only_lacks_a_column_is_refused():
    metering = Page([["CMU ID", "Date", "Period", "Output"], ["A", "2025-01-08", 33, 5]], "Meters")
    assert "No column is headed 'Delivered'" in refusal_of(read_settlement_sheets, xlsx(CPI, metering)).detail


def test_a_copied_sheet_cannot_double_its_transfers():
    sheet = TRANSFERS + TRANSFER
    assert "20.000 MW from A to B" in refusal_of(read_settlement_sheets, sheet, sheet).detail
    assert len(read_settlement_sheets(sheet, sheet.replace(b",20,", b",21,"))[0]["transfers"]) == 2
    document, notes = read_settlement_sheets(sheet + TRANSFER)
    assert len(document["transfers"]) == 2
    assert notes == ["Row 3: This is the same transfer as row 2. Both are applied."]


def test_a_month_may_be_given_by_its_last_day():
    def cpi(day):
        return read_settlement_sheets(xlsx(Page([["Month", "CPI"], [day, 100]])))[0]["cpi"]

    assert list(cpi(date(2024, 2, 29))) == ["2024-02"]
    assert faults_of(cpi, date(2024, 2, 28)) == [("Data!A2", "not_a_month")]


def test_a_metered_cmu_that_is_spelt_otherwise_is_named():
    agreements = b"CMU ID,Provider,MW,Auction,Price\nGAS-1,Alder,5,T-1,10\n"
    metering = b"CMU ID,Date,Period,Delivered,ALFCO\ngas-1,2025-01-08,33,1,2\n"
    assert read_settlement_sheets(agreements, metering)[1][0].startswith("'GAS-1' and 'gas-1' count as two")
