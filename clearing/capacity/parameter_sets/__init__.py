"""Published auction parameters. Each JSON file in this folder is a set that an auction file can name."""

import json
from functools import cache
from importlib.resources import files

from clearing.documents import Document


@cache
def parameter_sets() -> dict[str, Document]:
    paths = sorted(files(__name__).iterdir(), key=lambda path: path.name)
    return {
        path.name.removesuffix(".json"): json.loads(path.read_text(encoding="utf-8"))
        for path in paths
        if path.name.endswith(".json")
    }
