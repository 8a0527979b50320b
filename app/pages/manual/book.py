"""Reads the whole manual: its pages, the files that they show, and the order in which they are listed."""

from pathlib import Path
from typing import NamedTuple

from app.pages.manual.markdown import ROOT_ADDRESS, Page, address_of, render

_ROOT = Path(__file__).resolve().parents[3]
# pyproject.toml puts docs/ into the wheel under this name. A checkout has no such folder.
_IN_WHEEL = _ROOT / "clockfall_manual"
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _ROOT / "docs"
_FILES = ("*.json", "images/*.png", "images/*.svg")
_UNLISTED = "More"


class Book(NamedTuple):
    # By address.
    pages: dict[str, Page]
    files: dict[str, Path]
    # The addresses of the pages, under the headings that the index gives them.
    sections: dict[str, list[str]]


def _sections(pages: dict[str, Page]) -> dict[str, list[str]]:
    listed = pages[ROOT_ADDRESS].links if ROOT_ADDRESS in pages else {}
    sections: dict[str, list[str]] = {}
    for address in dict.fromkeys([*listed, *pages]):
        if address in pages and address != ROOT_ADDRESS:
            sections.setdefault(listed.get(address, _UNLISTED), []).append(address)
    return sections


def read_book(folder: Path) -> Book:
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.md"))}
    files = {path.relative_to(folder).as_posix(): path for each in _FILES for path in folder.glob(each)}
    file_names = {*texts, *files}
    pages = {address_of(name): render(name, text, file_names) for name, text in texts.items()}
    return Book(pages, {address_of(name): path for name, path in files.items()}, _sections(pages))
