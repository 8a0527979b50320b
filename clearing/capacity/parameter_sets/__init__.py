"""Published auction parameters. Each JSON file in this folder is a set that an auction file can name."""

from functools import cache

from clearing.documents import Document
from clearing.shipped_sets import sets_in

# The auction that the Guidelines describe.
DEFAULT_SET = "t4-2027-28"


@cache
def parameter_sets() -> dict[str, Document]:
    """The default comes first."""
    found = sets_in(__name__)
    return {DEFAULT_SET: found[DEFAULT_SET], **found}
