"""What a number format makes a cell show: percentages, padded IDs, scaled figures and units."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_DIGITS = ("0", "#", "?")
_USUAL_FIGURES = (("0",), tuple("#,##0"))
_WHOLE_VALUE = ("general", "@")
# Four times as long as Excel allows.
_LONGEST_CODE = 1020
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


@dataclass(frozen=True, slots=True)
class Section:
    """The part of a format that serves some values, such as the negative ones."""

    condition: tuple[str, Decimal] | None
    before: str
    # The tokens from the first digit to the last before the point.
    whole: tuple[str, ...]
    fraction: str
    after: str
    # The figure shown is the one that is stored, times ten to this power.
    power: int = 0
    # Its figures are neither padded nor rounded here.
    general: bool = False
    scientific: bool = False

    @property
    def has_figures(self) -> bool:
        return self.general or bool(self.whole or self.fraction)


@dataclass(frozen=True, slots=True)
class Formatted:
    """A workbook's number, with its format."""

    stored: Decimal
    section: Section

    @property
    def number(self) -> Decimal:
        """At the scale that is shown, with any places that the format rounds away."""
        return self.stored.scaleb(self.section.power)

    @property
    def rounded(self) -> Decimal:
        if self.section.general or not self.section.has_figures:
            return self.number
        return _ROUNDING.quantize(self.number, Decimal(1).scaleb(-len(self.section.fraction)))

    @property
    def units(self) -> list[str] | None:
        """What stands beside the figures. None if the cell does not show a number."""
        section = self.section
        if section.whole in _USUAL_FIGURES and not (section.before or section.after):
            return []
        # Accounts show a zero as a dash, and a negative number in brackets.
        signs = " \xa0" + "-−–()" * (self.stored <= 0) + "+" * (self.stored >= 0)
        beside = [unit for text in (section.before, section.after) if (unit := text.strip(signs))]
        if not section.has_figures:
            return beside if self.stored == 0 and set(self.text) & set("-−–") else None
        inside = "".join(_literal(token) for token in section.whole if token not in (*_DIGITS, ","))
        return None if inside.strip(" \xa0,'") else beside

    @property
    def text(self) -> str:
        section, size = self.section, self.rounded.copy_abs()
        if section.general:
            figures = f"{size.normalize():f}"
        elif section.has_figures:
            whole, _, fraction = f"{size:f}".partition(".")
            fraction = fraction.rstrip("0").ljust(section.fraction.rfind("0") + 1, "0")
            figures = _whole_figures(whole.lstrip("0"), section.whole) + "." * bool(fraction) + fraction
        else:
            figures = ""
        text = " ".join(f"{section.before}{figures}{section.after}".split())
        needs_sign = figures and self.stored < 0 and not set(section.before + section.after) & set("-−(")
        return f"-{text}" if needs_sign else text


def _whole_figures(digits: str, tokens: tuple[str, ...]) -> str:
    places = [token for token in tokens if token in _DIGITS]
    digits = digits.zfill(len(places) - places.index("0") if "0" in places else 0)
    if "," in tokens:
        return re.sub(r"(?<=[0-9])(?=(?:[0-9]{3})+$)", ",", digits)
    text = ""
    for token in reversed(tokens):
        if token in _DIGITS:
            text, digits = digits[-1:] + text, digits[:-1]
        else:
            text = _literal(token) + text
    return digits + text


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":  # A colour, a condition or padding.
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')


def _section(tokens: list[str]) -> Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], Decimal(found[2])) if found else None
    at = [index for index, token in enumerate(tokens) if token.lower() in (*_DIGITS, *_WHOLE_VALUE)]
    if not at:
        return Section(condition, "".join(map(_literal, tokens)), (), "", "")
    first, end = at[0] - (tokens[at[0] - 1 : at[0]] == ["."]), at[-1] + 1
    figures, rest = tokens[first:end], tokens[end:]
    thousands = 0
    while rest[:1] in ([","], ["."]):
        thousands += rest.pop(0) == ","
    point = figures.index(".") if "." in figures else len(figures)
    whole = figures[:point]
    while whole[-1:] == [","]:
        thousands += len(whole.pop())
    scientific = any(token.lower() in ("e+", "e-", "/") for token in figures)
    general = scientific or any(token.lower() in _WHOLE_VALUE for token in figures)
    return Section(
        condition,
        "".join(map(_literal, tokens[:first])),
        () if general else tuple(whole),
        "".join(token for token in figures[point:] if token in _DIGITS),
        "".join(map(_literal, rest)),
        2 * tokens.count("%") - 3 * thousands,
        general,
        scientific,
    )


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[tuple[Section, ...], Section | None]:
    """Those for numbers, and the one for text."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    for_text = _section(parts.pop()) if len(parts) > 3 or "@" in parts[-1] else None
    return tuple(map(_section, parts)), for_text


def formatted_number(value: Decimal, code: str) -> Decimal | Formatted:
    sections, _ = _sections(code)
    for index, section in enumerate(sections):
        if section.condition:
            comparison, bound = section.condition
        elif index == len(sections) - 1:
            return Formatted(value, section)
        else:
            comparison, bound = ("<" if index else ">" if len(sections) > 2 else ">="), Decimal(0)
        if _COMPARISONS[comparison](value, bound):
            return Formatted(value, section)
    return value


def formatted_text(text: str, code: str) -> str:
    _, section = _sections(code)
    return text if section is None else section.before + text * section.has_figures + section.after
