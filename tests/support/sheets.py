"""One table, saved in the ways that people save it."""

import csv
import io
import re
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import pytest
import xlsxwriter
import xlwt

from clearing.refusal import Refusal
from tests.support.files import SHARED

_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_ODF = "urn:oasis:names:tc:opendocument:xmlns"


def shared_bytes(name):
    if not (SHARED / "data" / name).exists():
        pytest.skip("the reference folder is not beside this checkout")
    return (SHARED / "data" / name).read_bytes()


def refusal_of(read, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        read(*arguments, **options)
    return caught.value


def faults_of(read, *arguments, **options):
    return [(fault.where, fault.code) for fault in refusal_of(read, *arguments, **options).faults]


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def as_csv(rows, delimiter=",", encoding="utf-8", ends=("\r\n",)):
    file = io.StringIO()
    for index, row in enumerate(rows):
        csv.writer(file, delimiter=delimiter, lineterminator=ends[index % len(ends)]).writerow(row)
    return file.getvalue().encode(encoding)


def as_xlsx(rows, **other_worksheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "mm/dd/yyyy"}) as book:
        for name, its_rows in {**other_worksheets, "Data": rows}.items():
            page = book.add_worksheet(name)
            for number, row in enumerate(its_rows):
                page.write_row(number, 0, row)
    return file.getvalue()


def as_xls(rows):
    book, file, dated = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    page = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for index, cell in enumerate(row):
            page.write(number, index, cell, *[dated] * isinstance(cell, date))
    book.save(file)
    return file.getvalue()


def _ods_cell(cell):
    if isinstance(cell, str):
        value = f'office:value-type="string"><text:p>{escape(cell)}</text:p>' if cell else ">"
    elif isinstance(cell, date):
        value = f'office:value-type="date" office:date-value="{cell}">'
    else:
        value = f'office:value-type="float" office:value="{cell!r}">'
    return f"<table:table-cell {value}</table:table-cell>"


def as_ods(rows):
    spaces = " ".join(f'xmlns:{name}="{_ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
    # LibreOffice pads a sheet to its last row like this.
    body += '<table:table-row table:number-rows-repeated="1040000">'
    body += '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0"/>')
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def _body(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def _decimals(rows, change):
    return _body(rows, lambda cell: change(cell) if _DECIMAL.fullmatch(cell) else cell)


def _grouped(cell, gap, mark):
    whole, part = cell.split(".")
    return f"{int(whole):,}".replace(",", gap) + mark + part


def _computed(rows):
    """Each number as a formula might leave it, a little off its nearest float."""
    return _decimals(rows, lambda cell: float(cell) * 0.1 * 10)


def _among_junk(rows):
    blank = [""] * len(rows[0])
    ruled, notes = ["---"] * len(blank), [[], ["Source: our own records"], ["End of report"]]
    title = [["Auction working file"], ["Saved", "21/02/2024"], blank]
    return [*title, rows[0], ruled, blank, rows[1], [], rows[0], *rows[2:], *notes]


FORMS = {
    "utf-8": as_csv,
    "byte-order mark": lambda rows: as_csv(rows, encoding="utf-8-sig"),
    "utf-16 with tabs": lambda rows: as_csv(rows, "\t", "utf-16"),
    "utf-16 big-endian, unmarked": lambda rows: as_csv(rows, encoding="utf-16-be"),
    "windows-1252": lambda rows: as_csv(_body(rows, lambda cell: f"{cell}\xa0"), encoding="cp1252"),
    "semicolons": lambda rows: as_csv(rows, ";"),
    "decimal commas": lambda rows: as_csv(_decimals(rows, lambda cell: _grouped(cell, ".", ",")), ";"),
    "quoted decimal commas": lambda rows: as_csv(_decimals(rows, lambda cell: cell.replace(".", ","))),
    "thousands commas": lambda rows: as_csv(_decimals(rows, lambda cell: _grouped(cell, ",", "."))),
    "thousands spaces": lambda rows: as_csv(_decimals(rows, lambda cell: _grouped(cell, "\u202f", ",")), ";"),
    "mixed line ends": lambda rows: as_csv(rows, ends=("\n", "\r\n", "\r")),
    "titles and junk": lambda rows: as_csv(_among_junk(rows)),
    "shouted headings": lambda rows: as_csv([[h.upper().replace(" ", "_") for h in rows[0]], *rows[1:]]),
    "columns reversed": lambda rows: as_csv([row[::-1] for row in rows]),
    "stray spaces": lambda rows: as_csv([[f" {c.replace(' ', chr(160))}\xa0 " for c in row] for row in rows]),
    "Y and N": lambda rows: as_csv(_body(rows, lambda cell: {"Yes": "y", "No": "N"}.get(cell, cell))),
    "printed floats": lambda rows: as_csv(_computed(rows)),
    "xlsx": lambda rows: as_xlsx(_body(_computed(rows), lambda c: {"Yes": True, "No": False}.get(c, c))),
    "xlsx with a cover": lambda rows: as_xlsx(_among_junk(rows), Cover=[["Read me first"]]),
    "xls": lambda rows: as_xls(_computed(rows)),
    "ods": lambda rows: as_ods(_computed(rows)),
}
