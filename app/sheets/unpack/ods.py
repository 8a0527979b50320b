"""The look of an ods file's worksheets, from one pass over its content."""

import io
import re
from bisect import bisect_right
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse

from app.sheets.unpack.archive import Archive
from app.sheets.unpack.look import Area, Look
from app.sheets.unpack.ods_styles import DRAW, OFFICE, TABLE, TEXT, OdsStyles

_CALCULATING_PROGRAMS = re.compile(
    "LibreOffice|OpenOffice|Collabora|MicrosoftOffice|ONLYOFFICE|Gnumeric", re.I
)
_ERROR = re.compile(r"#[A-Z/0_]+[!?]?|Err:[0-9]{3}")
_ASIDES = {f"{OFFICE}annotation", f"{DRAW}text-box", f"{DRAW}custom-shape"}


def _count(element: Element, key: str) -> int:
    return int(element.get(f"{TABLE}number-{key}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


class OdsLooks:
    def __init__(self, archive: Archive) -> None:
        generator = fromstring(archive.part("meta.xml")).findtext(".//{*}generator", "")
        calculated = bool(_CALCULATING_PROGRAMS.search(generator))
        styles = OdsStyles()
        styles.add(fromstring(archive.part("styles.xml")))
        self._looks: dict[str | None, Look] = {}
        scan = _Scan(styles, calculated)
        for _, element in iterparse(io.BytesIO(archive.part("content.xml"))):
            if element.tag == f"{TABLE}table-row":
                scan.row(element)
                element.clear()
            elif element.tag in _ASIDES:
                lines = element.iterfind(f"{TEXT}p")
                scan.look.asides.append(" ".join("".join(line.itertext()) for line in lines))
            elif element.tag == f"{TABLE}table-column":
                scan.column(element)
            elif element.tag == f"{TABLE}table":
                self._looks[element.get(f"{TABLE}name")] = scan.look
                scan = _Scan(styles, calculated)
            elif element.tag == f"{OFFICE}automatic-styles":
                styles.add(element)

    def of(self, name: str) -> Look:
        return self._looks[name]


class _Scan:
    def __init__(self, styles: OdsStyles, calculated: bool) -> None:
        self.look, self._styles, self._calculated = Look(), styles, calculated
        self._next_row = 0
        # Each run of columns ends before one of these, and has one default style.
        self._column_ends: list[int] = []
        self._column_styles: list[str | None] = []

    def column(self, element: Element) -> None:
        first = self._column_ends[-1] if self._column_ends else 0
        self._column_ends.append(first + _count(element, "columns-repeated"))
        self._column_styles.append(element.get(f"{TABLE}default-cell-style-name"))
        if _is_hidden(element):
            self.look.hidden_columns.append(range(first, self._column_ends[-1]))

    def row(self, element: Element) -> None:
        rows = range(self._next_row, self._next_row + _count(element, "rows-repeated"))
        self._next_row, left = rows.stop, 0
        if _is_hidden(element):
            self.look.hidden_rows.append(rows)
        for cell in element:
            columns = range(left, left + _count(cell, "columns-repeated"))
            left = columns.stop
            # pandas writes a span of 0 for 1.
            height, width = _count(cell, "rows-spanned") or 1, _count(cell, "columns-spanned") or 1
            if height * width > 1:
                self.look.merges += (
                    Area(row, columns.start, row + height - 1, columns.start + width - 1) for row in rows
                )
            if f"{OFFICE}value-type" in cell.attrib or f"{TABLE}formula" in cell.attrib:
                named = cell.get(f"{TABLE}style-name") or element.get(f"{TABLE}default-cell-style-name")
                for row, column in product(rows, columns):
                    self._cell(cell, row, column, named or self._column_style(column))

    def _column_style(self, column: int) -> str | None:
        run = bisect_right(self._column_ends, column)
        return self._column_styles[run] if run < len(self._column_styles) else None

    def _cell(self, cell: Element, row: int, column: int, style_name: str | None) -> None:
        look, style, value_type = self.look, self._styles[style_name], cell.get(f"{OFFICE}value-type")
        if style.number_format in ("", "General"):  # The type alone then decides how the cell is shown.
            if value_type == "percentage":
                style = style._replace(number_format="0.#############%")
            elif value_type == "currency":
                style = style._replace(number_format=f'General "{cell.get(f"{OFFICE}currency", "")}"')
        look.apply(row, column, style)
        if self._styles.is_conditional(style_name):
            look.conditional.append(f"row {row + 1}")
        lines = cell.findall(f"{TEXT}p")
        spans = (span for line in lines for span in line.iter(f"{TEXT}span"))
        if any(self._styles[span.get(f"{TEXT}style-name")].struck for span in spans):
            look.struck[row].add(column)
        is_formula = f"{TABLE}formula" in cell.attrib
        if is_formula or "error" in cell.attrib.values():
            if _ERROR.fullmatch(text := "".join(part for line in lines for part in line.itertext())):
                look.errors[row][column] = text
            elif not is_formula:
                look.errors[row][column] = "#ERROR!"
            elif not self._calculated or not (value_type or lines):
                look.unproven[row].add(column)
            elif cell.get(f"{OFFICE}value") == "0":
                look.zero_formulas[row].add(column)
