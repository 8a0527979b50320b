"""The figures that prequalification runs on. A file names a shipped set, or changes some of one."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from bidding.prequalification import term_sets
from bidding.prequalification.de_rating import DeRating
from clearing.documents import Document, read, record
from clearing.exact import Pence, bad_value
from clearing.refusal import quoted

Auction = Literal["T-4", "T-1"]
_Days = Annotated[StrictInt, Field(ge=1, le=60)]
_DEFAULT_SET = "t4-2027-28"


@record
class Terms:
    de_rating: DeRating
    # Capital expenditure per kW of de-rated capacity (Guidelines Table 2).
    three_year_threshold_pence: Pence
    fifteen_year_threshold_pence: Pence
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
        if self.three_year_threshold_pence > self.fifteen_year_threshold_pence:
            raise bad_value("invalid_value", "three_year_threshold must not be above fifteen_year_threshold")


@cache
def _shipped(name: str) -> Document:
    paths = {path.name[:-5]: path for path in files(term_sets).iterdir() if path.name.endswith(".json")}
    if name not in paths:
        known = ", ".join(sorted(paths))
        raise bad_value("unknown_parameter_set", f"{quoted(name)} is not a shipped set of terms: {known}")
    terms: Document = json.loads(paths[name].read_text(encoding="utf-8"))["terms"]
    return terms


def _filled_in(given: Any) -> Any:
    if isinstance(given, dict):
        return _shipped(_DEFAULT_SET) | given
    return _shipped(given) if isinstance(given, str) else given


GivenTerms = Annotated[Terms, BeforeValidator(_filled_in, json_schema_input_type=Document | str)]


@cache
def default_terms() -> Terms:
    return read(Terms, _shipped(_DEFAULT_SET))
