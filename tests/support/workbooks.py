"""Workbooks with formats, formulas, merges and hidden parts, written alike as xlsx, xls and ods."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt

_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_SPACES = " ".join(f'xmlns:{name}="{_ODF}:{name}:1.0"' for name in ("office", "table", "text", "style"))
_SPACES += f' xmlns:number="{_ODF}:datastyle:1.0"'


@dataclass(frozen=True)
class Styled:
    value: object
    number_format: str = "General"
    struck: bool = False


@dataclass(frozen=True)
class Formula:
    """As a script leaves it, with no result."""

    text: str


@dataclass(frozen=True)
class Error:
    text: str


@dataclass
class Page:
    rows: list
    name: str = "Data"
    # Top, left, bottom and right. Like hidden rows and columns, they count from zero.
    merges: list = field(default_factory=list)
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)
    hidden: bool = False

    def cells(self):
        for row, cells in enumerate(self.rows):
            for column, cell in enumerate(cells):
                if cell != "":
                    yield row, column, _styled(cell)


def _styled(cell):
    return (
        cell
        if isinstance(cell, Styled)
        else Styled(cell, "dd/mm/yyyy" if isinstance(cell, date) else "General")
    )


def xlsx(*pages):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        style = cache(lambda code, struck: book.add_format({"num_format": code, "font_strikeout": struck}))
        for page in pages:
            sheet = book.add_worksheet(page.name)
            for area in page.merges:
                sheet.merge_range(*area, "")
            for row, column, cell in page.cells():
                look = style(cell.number_format, cell.struck)
                if isinstance(cell.value, Formula):
                    sheet.write_formula(row, column, cell.value.text, look)
                elif isinstance(cell.value, Error):
                    sheet.write_formula(row, column, "NA()", look, cell.value.text)
                else:
                    sheet.write(row, column, cell.value, look)
            for row in page.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in page.hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            sheet.hide() if page.hidden else sheet.activate()
    return file.getvalue()


@cache
def _xls_style(code, struck):
    return xlwt.easyxf("font: struck_out on" * struck, num_format_str=code)


def xls(*pages):
    book, file = xlwt.Workbook(), io.BytesIO()
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for top, left, bottom, right in page.merges:
            sheet.merge(top, bottom, left, right)
        for row, column, cell in page.cells():
            value = xlwt.Formula(cell.value.text) if isinstance(cell.value, Formula) else cell.value
            if isinstance(value, Error):
                sheet.row(row).set_cell_error(column, {"#N/A": 0x2A, "#DIV/0!": 0x07}[value.text])
            else:
                sheet.write(row, column, value, _xls_style(cell.number_format, cell.struck))
        for row in page.hidden_rows:
            sheet.row(row).hidden = True
        for column in page.hidden_columns:
            sheet.col(column).hidden = True
    book.save(file)
    return file.getvalue()


def _figures(places=0, digits=1, more=""):
    return f'<number:number number:decimal-places="{places}" number:min-integer-digits="{digits}" {more}/>'


def _words(text):
    return f"<number:text>{text}</number:text>"


_GROUPED, _THOUSANDS = 'number:grouping="true"', 'number:display-factor="1000"'
# Each format that the tests use, as OpenDocument spells it.
_ODS_FORMATS = {
    "0": ("number", _figures()),
    "0.00": ("number", _figures(2)),
    "#,##0.000": ("number", _figures(3, more=_GROUPED)),
    "00000": ("number", _figures(digits=5)),
    '"CMU-"000': ("number", _words("CMU-") + _figures(digits=3)),
    "0%": ("percentage", _figures() + _words("%")),
    "0.00%": ("percentage", _figures(2) + _words("%")),
    '0.00"%"': ("number", _figures(2) + _words("%")),
    "0.000,": ("number", _figures(3, more=_THOUSANDS)),
    '0.000," MW"': ("number", _figures(3, more=_THOUSANDS) + _words(" MW")),
    '0" kW"': ("number", _figures() + _words(" kW")),
    '"£"0.00': ("currency", "<number:currency-symbol>£</number:currency-symbol>" + _figures(2)),
    '"€"0.00': ("currency", "<number:currency-symbol>€</number:currency-symbol>" + _figures(2)),
    ";;;": ("number", "<number:text/>"),
}


def _ods_cell(cell, styles, spans):
    cell = _styled(cell)
    value, text = cell.value, ""
    if isinstance(value, Formula):
        held = f"table:formula={quoteattr('of:=' + value.text)}"
    elif isinstance(value, Error):
        held, text = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""', value.text
    elif isinstance(value, str):
        held, text = 'office:value-type="string"' * bool(value), value
    elif isinstance(value, date):
        held = f'office:value-type="date" office:date-value="{value}"'
    else:
        kind = "percentage" if cell.number_format.endswith("%") else "float"
        held = f'office:value-type="{kind}" office:value="{value!r}"'
    name = styles.setdefault((cell.number_format, cell.struck), f"s{len(styles)}")
    return f'table:style-name="{name}" {held} {spans}>' + f"<text:p>{escape(text)}</text:p>" * bool(text)


def _ods_table(page, styles):
    spans = {
        (
            top,
            left,
        ): f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in page.merges
    }
    hide = ' table:visibility="collapse"'
    body = "".join(
        f"<table:table-column{hide * (column in page.hidden_columns)}/>"
        for column in range(max(map(len, page.rows), default=1))
    )
    for row, cells in enumerate(page.rows):
        body += f"<table:table-row{hide * (row in page.hidden_rows)}>"
        for column, cell in enumerate(cells):
            inside = any(a <= row <= c and b <= column <= d for a, b, c, d in page.merges)
            tag = "covered-table-cell" if inside and (row, column) not in spans else "table-cell"
            body += f"<table:{tag} {_ods_cell(cell, styles, spans.get((row, column), ''))}</table:{tag}>"
        body += "</table:table-row>"
    # LibreOffice pads a sheet to its last row like this.
    body += '<table:table-row table:number-rows-repeated="1040000">'
    body += '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    style = "hidden" if page.hidden else "shown"
    return f'<table:table table:name="{page.name}" table:style-name="{style}">{body}</table:table>'


def _ods_styles(styles):
    listed = "".join(
        f'<style:style style:name="{name}" style:family="table">'
        f'<style:table-properties table:display="{display}"/></style:style>'
        for name, display in (("shown", "true"), ("hidden", "false"))
    )
    for (code, struck), name in styles.items():
        if code not in ("General", "dd/mm/yyyy"):
            kind, parts = _ODS_FORMATS[code]
            listed += f'<number:{kind}-style style:name="n{name}">{parts}</number:{kind}-style>'
        line = '<style:text-properties style:text-line-through-style="solid"/>' * struck
        listed += (
            f'<style:style style:name="{name}" style:family="table-cell" style:data-style-name="n{name}">'
        )
        listed += f"{line}</style:style>"
    return listed


def ods(*pages):
    styles, file = {}, io.BytesIO()
    tables = "".join(_ods_table(page, styles) for page in pages)
    with zipfile.ZipFile(file, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0"/>')
        book.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}>"
            f"<office:automatic-styles>{_ods_styles(styles)}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return file.getvalue()


WRITERS = (xlsx, xls, ods)


def with_part(data, name, change):
    """The archive with one part changed. A part that is absent starts empty."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as copy:
        parts = {each: source.read(each) for each in source.namelist()}
        for each, content in (parts | {name: change(parts.get(name, b""))}).items():
            copy.writestr(each, content)
    return file.getvalue()
