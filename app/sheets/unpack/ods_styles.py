"""An ods file's styles, with their number formats put into Excel's notation."""

from decimal import Decimal
from xml.etree.ElementTree import Element

from app.sheets.unpack.look import Style

_NAMESPACE = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}"
OFFICE, TABLE, TEXT, STYLE, DRAW, _NUMBER = map(
    _NAMESPACE.format, ("office", "table", "text", "style", "drawing", "datastyle")
)
_FORMAT_TAGS = {f"{_NUMBER}{kind}-style" for kind in ("number", "percentage", "currency", "text")}
_PLAIN_PARTS = {"text-content": "@", "scientific-number": "0.00E+00", "fraction": "# ?/?"}
_MOST_DIGITS = 30


def _literal(text: str | None) -> str:
    return "".join(f"\\{mark}" for mark in text or "")


def _digits(part: Element, *, alone: bool) -> str:
    def count(key: str, default: int = 0) -> int:
        return min(int(part.get(_NUMBER + key, default)), _MOST_DIGITS)

    scale = "," * (Decimal(part.get(f"{_NUMBER}display-factor", 1)).adjusted() // 3)
    least, stated = count("min-integer-digits"), f"{_NUMBER}decimal-places" in part.attrib
    if not stated and least <= 1 and alone and not scale and not len(part):
        return "General"
    grouped = part.get(f"{_NUMBER}grouping") == "true"
    inserts = {min(int(each.get(f"{_NUMBER}position", 0)), _MOST_DIGITS): each.text for each in part}
    width = max(least, 4 if grouped else 1, *(position + 1 for position in inserts))
    whole = "".join(
        ("0" if place < least else "#") + "," * (grouped and place == 3) + _literal(inserts.get(place))
        for place in reversed(range(width))
    )
    places = count("decimal-places", 15)
    fraction = ("0" * count("min-decimal-places", places * stated)).ljust(places, "#")
    return whole + "." * bool(fraction) + fraction + scale


def _section(number_style: Element) -> str:
    is_percent, code = number_style.tag.endswith("percentage-style"), ""
    for part in number_style:
        match part.tag.removeprefix(_NUMBER):
            case "number":
                code += _digits(part, alone=not is_percent)
            case "text" | "currency-symbol":
                code += _literal(part.text).replace("\\%", "%" if is_percent else "\\%")
            case other:
                code += _PLAIN_PARTS.get(other, "")
    return code or '""'


class OdsStyles:
    def __init__(self) -> None:
        self._named: dict[str | None, Element] = {}
        self._formats: dict[str | None, Element] = {}
        self._found: dict[str | None, Style] = {}

    def add(self, holder: Element) -> None:
        for each in holder.iter():
            if each.tag in _FORMAT_TAGS:
                self._formats[each.get(f"{STYLE}name")] = each
            elif each.tag == f"{STYLE}style" and each.get(f"{STYLE}family") in ("table-cell", "text"):
                self._named[each.get(f"{STYLE}name")] = each

    def __getitem__(self, name: str | None) -> Style:
        if name not in self._found:
            self._found[name] = Style()  # This also ends a ring of parents.
            if (style := self._named.get(name)) is not None:
                code, struck = self[style.get(f"{STYLE}parent-style-name")]
                if own := style.get(f"{STYLE}data-style-name"):
                    code = self._code(own)
                for each in style.iterfind(f"{STYLE}text-properties"):
                    line = each.get(f"{STYLE}text-line-through-style") or each.get(
                        f"{STYLE}text-line-through-type"
                    )
                    struck = struck if line is None else line != "none"
                self._found[name] = Style(code, struck)
        return self._found[name]

    def is_conditional(self, name: str | None) -> bool:
        """Whether a condition may strike the cell out or change its figures."""
        maps = self._named[name].iterfind(f"{STYLE}map") if name in self._named else ()
        others = (self[each.get(f"{STYLE}apply-style-name")] for each in maps)
        return any(
            other.struck or other.number_format not in ("", self[name].number_format) for other in others
        )

    def _code(self, name: str) -> str:
        if (main := self._formats.get(name)) is None:
            return ""
        sections = []
        for each in main.iterfind(f"{STYLE}map"):
            if (other := self._formats.get(each.get(f"{STYLE}apply-style-name"))) is not None:
                condition = each.get(f"{STYLE}condition", "").removeprefix("value()").replace("!=", "<>")
                sections.append(f"[{condition}]{_section(other)}")
        return ";".join([*sections, _section(main)])
