"""Files that are not what they are called, or lack what is needed."""

import io
import struct
import zipfile

import pytest
import xlsxwriter

from app.capacity.sheets.cmus import read_cmus
from app.cfd.sheets.applications import read_applications
from tests.support.sheets import cfd_example, refusal_of
from tests.support.typed_sheets import TWO, cmus
from tests.support.workbooks import Page, ods, with_part, xls, xlsx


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
