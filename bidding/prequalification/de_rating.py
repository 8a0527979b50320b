"""De-rating by technology class (Rule 2.3, and Table 3 of the Guidelines)."""

import re
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from bidding.prequalification.names import plain, suggestion
from clearing.documents import Name, record
from clearing.exact import Scale, bad_value, decimal_text
from clearing.refusal import Refusal, quoted

Kind = Literal["generating", "dsr", "interconnector"]
RULE = "Auction Guidelines Table 3"
WHOLE_BP = 10_000

_TWO_PLACES = Scale(2, "a hundredth", "94.35")
Hundredths = Annotated[int, _TWO_PLACES.reader, _TWO_PLACES.writer, _TWO_PLACES.schema]
_STORAGE = re.compile(
    r"storage[ (:-]*(?:duration[ :]*)?([0-9]{1,4}(?:\.[0-9]{1,4})?) ?(?:h|hrs?|hours?)\+? ?\)?", re.IGNORECASE
)
_STORAGE_EXAMPLE = "Storage (Duration 2h)"


@record
class TechnologyClass:
    name: Name
    kind: Kind
    factor_bp: Annotated[Hundredths, Field(alias="percent")]
    also: tuple[Name, ...] = ()


@record
class StorageClass:
    duration_hundredths: Annotated[Hundredths, Field(alias="hours")]
    factor_bp: Annotated[Hundredths, Field(alias="percent")]


@record
class DeRating:
    technologies: tuple[TechnologyClass, ...]
    storage: tuple[StorageClass, ...]

    def __post_init__(self) -> None:
        factors = [each.factor_bp for each in self.technologies] + [each.factor_bp for each in self.storage]
        if not self.storage or not all(0 < factor <= WHOLE_BP for factor in factors):
            raise bad_value("invalid_value", "give storage durations, and each percent above 0 and up to 100")
        if any(a.duration_hundredths >= b.duration_hundredths for a, b in pairwise(self.storage)):
            raise bad_value("invalid_value", "storage durations must rise")
        names = [plain(name) for each in self.technologies for name in (each.name, *each.also)]
        if len(set(names)) < len(names):
            raise bad_value("invalid_value", "two technologies have the same name")


class Rated(NamedTuple):
    # As the register spells it. Logs hold it as the class's ID, so it is never reworded.
    name: str
    kind: Kind
    factor_bp: int


@lru_cache(maxsize=1024)
def classes_of(table: DeRating, technology: str) -> tuple[Rated, ...]:
    """The register lists the classes of a CMU that has several, with commas between."""
    known = _spellings(table)
    parts = [technology] if plain(technology) in known else re.split(r",(?![0-9])", technology)
    return tuple(dict.fromkeys(_class_of(table, known, " ".join(part.split())) for part in parts))


@lru_cache(maxsize=16)
def _spellings(table: DeRating) -> dict[str, Rated]:
    """What is in brackets may be left out, as in "Moyle" for "Moyle (Northern Ireland)"."""
    full = {
        name: Rated(each.name, each.kind, each.factor_bp)
        for each in table.technologies
        for name in (each.name, *each.also)
    }
    short = {plain(name.partition("(")[0]): rated for name, rated in full.items()}
    return short | {plain(name): rated for name, rated in full.items()}


def _class_of(table: DeRating, known: dict[str, Rated], typed: str) -> Rated:
    if rated := known.get(plain(typed)):
        return rated
    if found := _STORAGE.fullmatch(typed):
        return _storage(table, Decimal(found[1]))
    if re.search("storage|battery|bess", typed.casefold()):
        advice = f"Storage is de-rated by its duration, as in {_STORAGE_EXAMPLE!r}"
    else:
        names = {key: each.name for key, each in known.items()} | {plain(_STORAGE_EXAMPLE): _STORAGE_EXAMPLE}
        advice = suggestion(typed, names)
    raise Refusal("unknown_technology", f"{quoted(typed)} is not a technology class. {advice}.", RULE)


def _storage(table: DeRating, hours: Decimal) -> Rated:
    reached = [each for each in table.storage if each.duration_hundredths <= hours * 100]
    if not reached:
        least = decimal_text(table.storage[0].duration_hundredths, 2)
        detail = f"Storage of {hours} hours has no de-rating factor. The shortest class is {least} hours."
        raise Refusal("storage_too_short", detail, RULE)
    return Rated(f"Storage (Duration {hours.normalize():f}h)", "generating", reached[-1].factor_bp)
