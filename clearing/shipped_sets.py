"""The sets of published figures that ship inside a package."""

import json
from importlib.resources import files

from clearing.documents import Document


def sets_in(package: str) -> dict[str, Document]:
    """Each JSON file by its name, in order."""
    paths = sorted(files(package).iterdir(), key=lambda path: path.name)
    return {
        path.name.removesuffix(".json"): json.loads(path.read_text(encoding="utf-8"))
        for path in paths
        if path.name.endswith(".json")
    }
