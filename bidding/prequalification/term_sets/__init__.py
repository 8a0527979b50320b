"""Published terms. Each JSON file in this folder is a set that a prequalification can name."""

from functools import cache

from clearing.documents import Document
from clearing.shipped_sets import sets_in

DEFAULT_SET = "t4-2027-28"


@cache
def term_sets() -> dict[str, Document]:
    """A file need give only what differs from the default set, which comes first."""
    sets = sets_in(__name__)
    usual = sets[DEFAULT_SET]
    return {
        name: each | {"terms": usual["terms"] | each["terms"]}
        for name, each in ({DEFAULT_SET: usual} | sets).items()
    }
