"""Finding a published name from the way that someone typed it."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from clearing.refusal import quoted


def plain(name: str) -> str:
    return "".join(re.findall(r"[^\W_]", name.casefold()))


def suggestion(typed: str, names: Mapping[str, str]) -> str:
    """`names` leads from each plain spelling to its name. What begins like one is nearer than a typo."""
    key = plain(typed)[:100]
    begun = [each for each in names if len(key) > 2 and each.startswith(key)]
    nearest = begun or get_close_matches(key, names, 1, 0)
    return f"The nearest is {quoted(names[nearest[0]])}"
