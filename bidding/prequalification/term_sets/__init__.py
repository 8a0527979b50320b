"""Published terms. Each JSON file in this folder is a set that a prequalification can name."""

from functools import cache

from clearing.documents import Document
from clearing.shipped_sets import sets_in


@cache
def term_sets() -> dict[str, Document]:
    return sets_in(__name__)
