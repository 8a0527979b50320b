"""Turns one page of the manual from Markdown into HTML, with the anchors that GitHub would give it."""

import posixpath
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.common.utils import escapeHtml
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markdown_it.utils import EnvType, OptionsDict
from mdit_py_plugins.anchors import anchors_plugin

ROOT_ADDRESS = "/manual"
INDEX = "index"


class Heading(NamedTuple):
    level: int
    anchor: str
    text: str


class Page(NamedTuple):
    title: Heading
    # The headings below the title.
    headings: list[Heading]
    # All but the title.
    html: str
    # Each address that the page links to, and the heading under which it first does.
    links: dict[str, str]


class _Renderer(RendererHTML):
    """Whatever is too wide scrolls in a box of its own, which the keyboard can reach."""

    def table_open(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        return '<div class="scroll" tabindex="0" role="group" aria-label="Table"><table>\n'

    def table_close(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        return "</table></div>\n"

    def code_block(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        code = f"<code>{escapeHtml(tokens[idx].content)}</code>"
        return f'<pre tabindex="0" role="group" aria-label="Code">{code}</pre>\n'

    def fence(self, tokens: Sequence[Token], idx: int, options: OptionsDict, env: EnvType) -> str:
        block = self.code_block(tokens, idx, options, env)
        if tokens[idx].info.strip() == "mermaid":
            return f"<figure><figcaption>A diagram, in Mermaid's notation</figcaption>{block}</figure>\n"
        return block


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False}, renderer_cls=_Renderer)
    .enable(["table", "strikethrough"])
    .use(anchors_plugin, max_level=6)
)


def address_of(file_name: str) -> str:
    name = file_name.removesuffix(".md")
    return ROOT_ADDRESS if name == INDEX else f"{ROOT_ADDRESS}/{name}"


def _plain_text(tokens: Sequence[Token]) -> str:
    return "".join(token.content for token in tokens if token.type in ("text", "code_inline"))


def _served_address(target: str, file_names: Collection[str]) -> str | None:
    """None is a file that the manual does not hold."""
    parts = urlsplit(target)
    if parts.scheme or parts.netloc or not parts.path or parts.path.startswith("/"):
        return target
    file_name = _path_in_source(target).removeprefix("docs/")
    if file_name not in file_names:
        return None
    return address_of(file_name) + (f"#{parts.fragment}" if parts.fragment else "")


def _path_in_source(target: str) -> str:
    return posixpath.normpath(f"docs/{unquote(urlsplit(target).path)}")


def _as_reference(label: Sequence[Token], path: str) -> Iterator[Token]:
    """The server has no copy of the source to link to, so the reader is told where the file is."""
    yield from label
    if _plain_text(label).rstrip("/") != path:
        yield Token("text", "", 0, content=" (")
        yield Token("code_inline", "code", 0, content=path)
        yield Token("text", "", 0, content=" in the source)")


def _with_served_links(inline: Sequence[Token], file_names: Collection[str]) -> Iterator[Token]:
    tokens = iter(inline)
    for token in tokens:
        attribute = {"link_open": "href", "image": "src"}.get(token.type)
        if attribute is None:
            yield token
            continue
        target = str(token.attrs[attribute])
        if (address := _served_address(target, file_names)) is not None:
            token.attrs[attribute] = address
            yield token
        elif token.type == "image":
            yield from _as_reference(token.children or [], _path_in_source(target))
        else:
            label = []
            while (inner := next(tokens)).type != "link_close":
                label.append(inner)
            yield from _as_reference(list(_with_served_links(label, file_names)), _path_in_source(target))


def _align_by_class(cell: Token) -> None:
    """The Content Security Policy allows no `style` attribute."""
    if style := cell.attrs.pop("style", None):
        cell.attrs["class"] = str(style).replace("text-align:", "align-")


def _headings(tokens: Sequence[Token]) -> list[Heading]:
    return [
        Heading(int(token.tag[1]), str(token.attrs.get("id", "")), _plain_text(inline.children or []))
        for token, inline in pairwise(tokens)
        if token.type == "heading_open"
    ]


def _links(tokens: Sequence[Token]) -> dict[str, str]:
    links: dict[str, str] = {}
    heading = ""
    for before, token in pairwise(tokens):
        if before.type == "heading_open":
            heading = _plain_text(token.children or [])
        for child in token.children or []:
            if child.type == "link_open":
                links.setdefault(str(child.attrs["href"]), heading)
    return links


def render(file_name: str, text: str, file_names: Collection[str]) -> Page:
    """`file_names` are those of all that the manual holds, from its own folder."""
    tokens = _MARKDOWN.parse(text)
    for token in tokens:
        _align_by_class(token)
        if token.children:
            token.children = list(_with_served_links(token.children, file_names))
    title = Heading(1, "", file_name.removesuffix(".md"))
    if tokens and tokens[0].tag == "h1":
        title = _headings(tokens)[0]
        tokens = tokens[3:]  # A heading is three tokens: its opening, its text and its close.
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return Page(title, _headings(tokens), html, _links(tokens))
