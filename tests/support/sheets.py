"""One table, saved in the ways that people save it."""

import csv
import io
import re
from functools import cache

import pytest
import xlsxwriter

from app.files.json_text import parse_json
from bidding.cfd.auction_file import read_cfd_file
from clearing.refusal import Refusal
from tests.support.files import ROOT, SHARED
from tests.support.workbooks import Page, ods, xls

_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")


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
    return xls(Page(rows))


def as_ods(rows):
    return ods(Page(rows))


@cache
def cfd_example():
    return read_cfd_file(parse_json((ROOT / "examples/cfd-ar5.json").read_bytes()))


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
