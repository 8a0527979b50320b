"""Figures that a file can name: the sets that ship, and those in the operator's own folder.

The rules know only the shipped ones. Any other name is replaced by its figures before they read a file.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from app.files.json_text import parse_json, read_file
from clearing.documents import Document, Identifier, read, write
from clearing.refusal import Refusal, quoted

# Workers and reading processes inherit it, so each of them finds the same folder.
FOLDER_VARIABLE = "CLOCKFALL_PARAMETERS_DIR"
# A listing adds these, and what it gave can be saved as a set.
_LISTING_KEYS = ("id", "added")


class Listing(NamedTuple):
    sets: list[Document]
    # Why a file in the folder is not among them.
    faults: list[str]


@dataclass(frozen=True, slots=True)
class NamedSets:
    # The key by which a file names a set, and what the set is called in a refusal.
    key: str
    noun: str
    unknown_code: str
    subfolder: str
    shipped: Callable[[], Mapping[str, Document]]
    # The record of a set's file. If it has no `key` of its own, the whole of it is the figures.
    shape: type

    def figures(self, name: str) -> Document:
        """The operator's set prevails, so that a release which ships one of that name changes nothing."""
        added = self._added()
        if name not in added and name not in self.shipped():
            known = ", ".join(self.names())
            raise Refusal(
                self.unknown_code, f"{quoted(name)} is not a known {self.noun}. Give one of: {known}."
            )
        found = self._read(name, added[name]) if name in added else self.shipped()[name]
        figures: Document = found.get(self.key, found)
        return figures

    def names(self) -> list[str]:
        return [*{**self.shipped(), **self._added()}]

    def resolved(self, document: object) -> object:
        if not isinstance(document, dict) or not isinstance(name := document.get(self.key), str):
            return document
        try:
            return {**document, self.key: self.figures(name)}
        except Refusal as refusal:
            raise Refusal(refusal.code, refusal.detail, faults=[refusal.at(self.key)]) from None

    def listing(self) -> Listing:
        """One bad file does not hide the rest."""
        sets = {name: {"id": name, **found} for name, found in self.shipped().items()}
        try:
            added = self._added()
        except Refusal as refusal:
            return Listing([*sets.values()], [refusal.detail])
        faults = []
        for name, paths in added.items():
            try:
                sets[name] = {"id": name, **self._read(name, paths), "added": True}
            except Refusal as refusal:
                faults.append(refusal.detail)
                sets.pop(name, None)
        return Listing([*sets.values()], faults)

    def _added(self) -> dict[str, list[Path]]:
        """A set is one JSON file, or a folder of them whose keys are put together."""
        if not (root := os.environ.get(FOLDER_VARIABLE)):
            return {}
        added: dict[str, list[Path]] = {}
        try:
            for path in _inside(Path(root, self.subfolder)) if self.subfolder in os.listdir(root) else ():
                if files := [each for each in (_inside(path) if path.is_dir() else [path]) if _is_json(each)]:
                    added.setdefault(path.name if path.is_dir() else path.stem, []).extend(files)
        except OSError as error:
            detail = f"The folder of parameters, {FOLDER_VARIABLE}, cannot be read: {error.strerror}."
            raise Refusal("unreadable_parameters", detail) from None
        return added

    def _read(self, name: str, paths: list[Path]) -> Document:
        try:
            read(Identifier, name)
            return _checked(self.shape, tuple(map(read_file, paths)))
        except Refusal as refusal:
            detail = f"The {self.noun} {quoted(name)}, in the folder {self.subfolder}, cannot be used."
            raise Refusal("unreadable_parameters", f"{detail} {refusal.detail}") from None


def _inside(folder: Path) -> list[Path]:
    """Editors and file managers leave hidden files behind."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


@lru_cache(maxsize=256)
def _checked(shape: type, contents: tuple[bytes, ...]) -> Document:
    whole: Document = {}
    for part in map(parse_json, contents):
        if not isinstance(part, dict):
            raise Refusal("invalid_value", 'A set is one JSON object, as in {"name": ...}.')
        if twice := min(whole.keys() & part.keys(), default=None):
            raise Refusal("invalid_value", f"The key {quoted(twice)} is in two of its files. Keep one.")
        whole |= part
    return write(read(shape, {key: value for key, value in whole.items() if key not in _LISTING_KEYS}))
