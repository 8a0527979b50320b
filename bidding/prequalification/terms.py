"""The figures that prequalification runs on. A file names a shipped set, or changes some of one."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from bidding.prequalification.de_rating import DeRating
from bidding.prequalification.term_sets import DEFAULT_SET, term_sets
from clearing.capacity.agreement_terms import TRANSITIONAL, AuctionKind
from clearing.capacity.term_steps import TermSteps, check_steps
from clearing.documents import Document, read, record
from clearing.exact import Kilowatts, Pence, bad_value
from clearing.refusal import quoted

Auction = AuctionKind
# The capacity on which a bid bond is worked out.
CoverBasis = Literal["connection", "de_rated"]
_Days = Annotated[StrictInt, Field(ge=1, le=60)]
_NO_THRESHOLDS = {"three_year_threshold": None, "fifteen_year_threshold": None}


@record
class Terms:
    de_rating: DeRating
    # Capital expenditure per kW of de-rated capacity (Guidelines Table 2).
    term_steps: TermSteps
    three_year_threshold_pence: Pence | None
    fifteen_year_threshold_pence: Pence | None
    new_build_cover_per_mw_pence: Pence
    unproven_dsr_cover_per_mw_pence: Pence
    unproven_dsr_cover_on: CoverBasis
    transitional_bond_per_mw_pence: Pence
    # Of connection capacity.
    minimum_capacity_kw: Kilowatts
    # All in working days.
    days_to_lodge_cover: _Days
    days_to_confirm_cover: _Days
    certificate_days_before_auction: Annotated[StrictInt, Field(ge=1, le=9)]
    days_to_confirm_certificate: _Days
    days_to_ask_reconsideration: _Days
    days_to_reconsider: _Days

    def __post_init__(self) -> None:
        check_steps(self)
        three_pence, fifteen_pence = self.three_year_threshold_pence, self.fifteen_year_threshold_pence
        if three_pence is not None and fifteen_pence is not None and three_pence > fifteen_pence:
            raise bad_value("invalid_value", "three_year_threshold must not be above fifteen_year_threshold")


def is_one_year_ahead(auction: Auction) -> bool:
    """A transitional auction is a T-1 auction (Rule 10.1.3(a))."""
    return auction in ("T-1", TRANSITIONAL)


def _shipped(name: str) -> Document:
    if name not in term_sets():
        known = ", ".join(term_sets())
        raise bad_value("unknown_parameter_set", f"{quoted(name)} is not a shipped set of terms: {known}")
    terms: Document = term_sets()[name]["terms"]
    return terms


def filled_in(given: Any) -> Any:
    if isinstance(given, dict):
        # A table is whole, so the usual thresholds are not added to it.
        return _shipped(DEFAULT_SET) | (_NO_THRESHOLDS if given.get("term_steps") else {}) | given
    return _shipped(given) if isinstance(given, str) else given


GivenTerms = Annotated[Terms, BeforeValidator(filled_in, json_schema_input_type=Document | str)]


@cache
def default_terms() -> Terms:
    return read(Terms, _shipped(DEFAULT_SET))
