"""The sentences that give the reasons for a decision. A requirement's own words are found by its ID."""

from collections.abc import Callable, Mapping

from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, Requirement
from clearing.sentences import Wording


def _unmet(lead: str, among: Mapping[str, Requirement]) -> Callable[[str], str]:
    return lambda requirement: f"{lead} {among[requirement].words} ({requirement})."


REASONS = Wording(
    {
        "no_capacity": "The de-rated capacity is less than a kW.",
        "wrong_category": "The class {technology} does not belong in the category {category}.",
        "missing_components": (
            "Give components, with each class's capacity. Until then the lowest factor is used for all."
        ),
        "missing_pre_refurbishment": "The connection capacity before refurbishment is not given.",
        "missing_capex": "The capital expenditure per kW is not given.",
        "connection_deferred": "A connection offer cannot follow later in a T-1 auction.",
        "missing_detail": _unmet("Not given:", DETAILS),
        "missing_declaration": _unmet("The applicant has not declared that", DECLARATIONS),
        "missing_evidence": _unmet("Not attached:", EVIDENCE),
        "credit_cover_due": "Credit cover of {cover:pounds} must be lodged after results day.",
    }
)
say = REASONS.say
