"""What a page is made of. All text in these parts is plain, and the one template escapes it."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.reports.pages.plot import Plot

Tone = Literal["good", "warn", "bad", "info", "mock"]

_HERE = Path(__file__).parent
_TEMPLATES = Environment(
    loader=FileSystemLoader(_HERE),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["part"] = lambda value: type(value).__name__
STYLESHEET_PATH = "/reports/report.css"


class Tag(NamedTuple):
    text: str
    tone: Tone


class Code(NamedTuple):
    text: str


class Bar(NamedTuple):
    """A cell that makes its table a chart. `limit` draws an outline for the value to be read against."""

    value: int
    most: int
    limit: int | None = None

    def share(self, amount: int) -> str:
        return f"{100 * amount / (self.most or 1):.2f}%"


Cell = str | Tag | Code | Bar


class Notice(NamedTuple):
    tone: Tone
    title: str
    text: str


class Aside(NamedTuple):
    text: str


class Heading(NamedTuple):
    text: str


class Figures(NamedTuple):
    # The label, the figure, and its unit or a remark.
    items: Sequence[tuple[str, str, str]]


class Facts(NamedTuple):
    items: Sequence[tuple[str, Cell]]


class Points(NamedTuple):
    items: Sequence[str]


class Table(NamedTuple):
    caption: str
    # A heading that begins with > is aligned to the right, and one with * takes the spare width.
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    # How many rows there would be, if some are left out.
    total: int = 0


class SideBySide(NamedTuple):
    plots: Sequence[Plot]


Block = str | Notice | Aside | Heading | Figures | Facts | Points | Table | SideBySide


class Section(NamedTuple):
    id: str
    title: str
    blocks: Sequence[Block]


class Page(NamedTuple):
    kind: str
    title: str
    about: str
    mock: bool
    lead: Sequence[Block]
    sections: Sequence[Section]


def table_or(empty: str, table: Table) -> Block:
    return table if table.rows else empty


def section(key: str, title: str, blocks: Iterable[Block]) -> Section:
    return Section(key, title, list(blocks))


@cache
def stylesheet() -> str:
    return (_HERE / "report.css").read_text(encoding="utf-8")


def html_of(page: Page, *, served: bool) -> str:
    """A served page links its styles, as the Content Security Policy requires. A file carries its own."""
    styles = {"link": f"/api/v1{STYLESHEET_PATH}" if served else None, "styles": stylesheet()}
    return _TEMPLATES.get_template("report.html").render(page=page, **styles)
