"""The figures that prequalification runs on. A file names a shipped set, or changes some of one."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from bidding.prequalification.de_rating import DeRating
from bidding.prequalification.term_sets import term_sets
from clearing.capacity.term_steps import TermSteps, check_steps
from clearing.documents import Document, read, record
from clearing.exact import Pence, bad_value
from clearing.refusal import quoted

Auction = Literal["T-4", "T-3", "T-1"]
_Days = Annotated[StrictInt, Field(ge=1, le=60)]
_DEFAULT_SET = "t4-2027-28"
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


def _shipped(name: str) -> Document:
    if name not in term_sets():
        known = ", ".join(term_sets())
        raise bad_value("unknown_parameter_set", f"{quoted(name)} is not a shipped set of terms: {known}")
    terms: Document = term_sets()[name]["terms"]
    return terms


def _filled_in(given: Any) -> Any:
    if isinstance(given, dict):
        # A table is whole, so the usual thresholds are not added to it.
        return _shipped(_DEFAULT_SET) | (_NO_THRESHOLDS if given.get("term_steps") else {}) | given
    return _shipped(given) if isinstance(given, str) else given


GivenTerms = Annotated[Terms, BeforeValidator(_filled_in, json_schema_input_type=Document | str)]


@cache
def default_terms() -> Terms:
    return read(Terms, _shipped(_DEFAULT_SET))
