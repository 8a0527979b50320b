"""The categories of CMU (Rule 3.5.4), under the register's names."""

from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator

from bidding.prequalification.de_rating import Kind
from bidding.prequalification.names import plain, suggestion
from clearing.documents import Name
from clearing.exact import bad_value
from clearing.refusal import quoted


class Category(NamedTuple):
    # Logs hold it as the category's ID, so it is never reworded.
    name: str
    kind: Kind
    # A refurbishing CMU is both (Rule 3.5.4(a)). Unproven DSR is prospective, and proven DSR is neither.
    existing: bool = False
    prospective: bool = False
    cover: Literal["performance collateral", "bid bond"] | None = None

    @property
    def price_maker(self) -> bool:
        """Rule 4.5.1(b)(ii) and (iii)."""
        return self.prospective or not self.existing


EXISTING = Category("Existing Generating CMU", "generating", existing=True)
NEW_BUILD = Category(
    "New Build Generating CMU", "generating", prospective=True, cover="performance collateral"
)
REFURBISHING = Category("Refurbishing Generating CMU", "generating", existing=True, prospective=True)
PROVEN_DSR = Category("Proven DSR CMU", "dsr")
UNPROVEN_DSR = Category("Unproven DSR CMU", "dsr", prospective=True, cover="bid bond")
EXISTING_LINK = Category("Existing Interconnector CMU", "interconnector", existing=True)
NEW_LINK = Category(
    "New Build Interconnector CMU", "interconnector", prospective=True, cover="performance collateral"
)
CATEGORIES = {
    each.name: each
    for each in (EXISTING, NEW_BUILD, REFURBISHING, PROVEN_DSR, UNPROVEN_DSR, EXISTING_LINK, NEW_LINK)
}
_SPELLINGS = {
    plain(spelling): name
    for name in CATEGORIES
    for spelling in (
        name,
        name.removesuffix(" CMU"),
        name.replace(" Generating", ""),
        name.removesuffix(" Generating CMU"),
    )
}


def _category(typed: str) -> str:
    if plain(typed) not in _SPELLINGS:
        advice = suggestion(typed, _SPELLINGS)
        raise bad_value("unknown_category", f"{quoted(typed)} is not a category of CMU. {advice}")
    return _SPELLINGS[plain(typed)]


CategoryName = Annotated[Name, AfterValidator(_category)]
