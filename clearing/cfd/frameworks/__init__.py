"""Published allocation frameworks. Each folder is one that a file can name, with a file to each table."""

import json
from functools import cache
from importlib.resources import files

from clearing.documents import Document


@cache
def published_frameworks() -> dict[str, Document]:
    frameworks: dict[str, Document] = {}
    for folder in sorted(files(__name__).iterdir(), key=lambda path: path.name):
        for table in folder.iterdir() if folder.is_dir() else ():
            if table.name.endswith(".json"):
                frameworks.setdefault(folder.name, {}).update(json.loads(table.read_text(encoding="utf-8")))
    return frameworks
