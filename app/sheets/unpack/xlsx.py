"""The look of an xlsx file's worksheets, from one pass over each.

openpyxl gives merges and hidden rows only by loading every cell, and a formula's result only by loading
them all again. A sheet within the limit on size could then run out of time.
"""

import posixpath
import re
from functools import cache
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat

from app.sheets.unpack.archive import Archive
from app.sheets.unpack.look import Area, Look, Style

_TRUE = ("1", "true")
_DIGITS = "0123456789"
# A file gives these by number alone (ECMA-376, 18.8.30). Currency ones are in the reader's own currency.
_BUILT_IN = {
    **dict.fromkeys(("3", "5", "6", "37", "38", "41", "42"), "#,##0"),
    **dict.fromkeys(("4", "7", "8", "39", "40", "43", "44"), "#,##0.00"),
    **dict.fromkeys(("11", "48"), "0.00E+00"),
    **dict.fromkeys(("12", "13"), "# ?/?"),
    "1": "0",
    "2": "0.00",
    "9": "0%",
    "10": "0.00%",
}


def _is_struck(holder: Element) -> bool:
    return any(each.get("val", "1") in _TRUE for each in holder.iterfind(".//{*}strike"))


@cache
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1) * 26 + ord(letters[-1].upper()) - ord("A") if letters else -1


def _area(reference: str) -> Area:
    corners = re.findall(r"([A-Za-z]+)\$?([0-9]+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top) - 1, _column(left), int(bottom) - 1, _column(right))


def _links(archive: Archive, path: str, kind: str = "") -> dict[str, str]:
    """The parts of some kind that a part refers to, by their IDs. Some writers give paths from the root."""
    folder, name = posixpath.split(path)
    found = {}
    for link in fromstring(archive.part(posixpath.join(folder, "_rels", f"{name}.rels"))):
        if link.get("Type", "").endswith(kind):
            target = link.get("Target", "").replace("\\", "/")
            beside = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            found[link.get("Id", "")] = beside if beside in archive else target
    return found


class XlsxLooks:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        path = next(iter(_links(archive, "", "officeDocument").values()), "xl/workbook.xml")
        book, links = fromstring(archive.part(path)), _links(archive, path)

        def part(kind: str) -> bytes:
            return archive.part(next(iter(_links(archive, path, kind).values()), f"xl/{kind}.xml"))

        styles = fromstring(part("styles"))
        self._paths = {
            sheet.get("name"): links[link]
            for sheet in book.iterfind("{*}sheets/*")
            for key, link in sheet.items()
            if key.endswith("}id") and link in links
        }
        # A script cannot calculate, so it asks the first program that opens the file to do so.
        self.calculated = not any(
            each.get("fullCalcOnLoad") in _TRUE or each.get("calcOnSave", "1") not in _TRUE
            for each in book.iterfind("{*}calcPr")
        )
        codes = _BUILT_IN | {
            each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")
        }
        fonts = {str(index): _is_struck(font) for index, font in enumerate(styles.iterfind("{*}fonts/*"))}
        styles_by_index = {
            str(index): Style(
                codes.get(each.get("numFmtId", ""), ""), fonts.get(each.get("fontId", ""), False)
            )
            for index, each in enumerate(styles.iterfind("{*}cellXfs/*"))
        }
        self.styles = {index: style for index, style in styles_by_index.items() if not style.is_plain}
        self.telling_conditions = {
            str(index)
            for index, each in enumerate(styles.iterfind("{*}dxfs/*"))
            if _is_struck(each) or each.find("{*}numFmt") is not None
        }
        texts = part("sharedStrings")
        listed = fromstring(texts).iterfind("{*}si") if b"strike" in texts else ()
        self.struck_texts = {str(index) for index, text in enumerate(listed) if _is_struck(text)}

    def of(self, name: str) -> Look:
        archive, path = self._archive, self._paths[name]
        if path not in archive:
            raise ValueError("the worksheet's part is missing")
        look = _Scan(self).over(archive.part(path))
        for kind, tag in (("/comments", "comment"), ("/drawing", "txBody")):
            for linked in set(_links(archive, path, kind).values()):
                for holder in fromstring(archive.part(linked)).iterfind(f".//{{*}}{tag}"):
                    look.asides.append(" ".join(run.text or "" for run in holder.iterfind(".//{*}t")))
        return look


class _Scan:
    def __init__(self, book: XlsxLooks) -> None:
        self._book, self._look = book, Look()
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._row = self._column = -1
        self._type: str | None = None
        self._in_formula = False
        self._conditional = ""
        self._arrays: list[Area] = []

    def over(self, worksheet: bytes) -> Look:
        self._parser.StartElementHandler = self._start
        self._parser.Parse(worksheet, True)
        return self._look

    def _start(self, tag: str, given: dict[str, str]) -> None:
        # Nearly every element is one of the first two, and there may be millions.
        if tag == "c":
            self._cell(given)
        elif tag != "v" or self._in_formula or self._book.struck_texts:
            self._other(tag.rpartition(":")[2], given)

    def _other(self, tag: str, given: dict[str, str]) -> None:
        look = self._look
        match tag:
            case "c":
                self._cell(given)
            case "v" | "is":
                self._value()
            case "row":
                self._row = int(given["r"]) - 1 if "r" in given else self._row + 1
                self._column = -1
                self._arrays = [area for area in self._arrays if area.bottom >= self._row]
                if given.get("hidden") in _TRUE or float(given.get("ht") or 1) == 0:
                    look.hidden_rows.append(range(self._row, self._row + 1))
            case "f" if self._row >= 0:
                self._in_formula = True
                look.unproven[self._row].add(self._column)
                if given.get("t") == "array" and "ref" in given and not self._book.calculated:
                    self._arrays.append(_area(given["ref"]))
            case "strike" if self._row >= 0 and given.get("val", "1") in _TRUE:
                look.struck[self._row].add(self._column)
            case "col" if given.get("hidden") in _TRUE or float(given.get("width") or 1) == 0:
                look.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
            case "mergeCell":
                look.merges.append(_area(given["ref"]))
            case "conditionalFormatting":
                self._conditional = given.get("sqref", "")
            case "cfRule" if given.get("dxfId") in self._book.telling_conditions:
                look.conditional.append(self._conditional)
            case "extLst":  # An extension's formulas and fonts belong to no cell.
                self._row = -1

    def _cell(self, given: dict[str, str]) -> None:
        if reference := given.get("r"):
            letters = reference.rstrip(_DIGITS)
            if self._column < 0:  # The row need not have given its number.
                self._row = int(reference[len(letters) :]) - 1
            self._column = _column(letters)
        else:
            self._column += 1
        self._type, self._in_formula = given.get("t"), False
        if style := self._book.styles.get(given.get("s", "0")):
            self._look.apply(self._row, self._column, style)
        if self._arrays and any(area.left <= self._column <= area.right for area in self._arrays):
            self._look.unproven[self._row].add(self._column)

    def _value(self) -> None:
        if self._in_formula and self._book.calculated:
            if self._type in ("str", "s", "inlineStr"):  # Only text can rightly be empty.
                self._look.unproven[self._row].discard(self._column)
            else:
                self._parser.CharacterDataHandler = self._result
        if self._type == "s" and self._book.struck_texts:
            self._parser.CharacterDataHandler = self._shared_text
        if self._parser.CharacterDataHandler:
            self._parser.EndElementHandler = self._stop_listening

    def _result(self, text: str) -> None:
        if text.strip():
            self._look.unproven[self._row].discard(self._column)
        if text == "0" and self._type in (None, "n"):
            self._look.zero_formulas[self._row].add(self._column)

    def _shared_text(self, index: str) -> None:
        if index.strip() in self._book.struck_texts:
            self._look.struck[self._row].add(self._column)

    def _stop_listening(self, _: str) -> None:
        self._parser.CharacterDataHandler = self._parser.EndElementHandler = None
