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
        "not_refurbishing": (
            "Capital expenditure is below {threshold:pounds}/kW, so the CMU qualifies only as it stands,"
            " as a price taker."
        ),
        # The General Eligibility Criteria, and transitional auctions
        "below_minimum": "Its connection of {connection_mw:mw} is below the minimum of {minimum_mw:mw}.",
        "outside_great_britain": "The CMU is not in Great Britain or the offshore area.",
        "low_carbon_support": "Its low-carbon support lasts until {day}, in or after {delivery_year}.",
        "low_carbon_grant": "Its low-carbon grant of {day} falls in {delivery_year} or the ten years before.",
        "not_dsr": "Only DSR and small generating units can enter a transitional auction.",
        "too_large_for_transitional": (
            "A transitional auction takes generating units under 50 MW, and this has {connection_mw:mw}."
        ),
        # What the register holds against a CMU
        "has_agreement": "The CMU has, or has had, the agreement {agreement_id} for {delivery_year}.",
        "component_has_agreement": (
            "Its component {component_id} is part of the agreement {agreement_id} for {delivery_year}."
        ),
        "earlier_winner": "The CMU won the agreement {agreement_id}, which is not a transitional one.",
        "disqualified": "The CMU was disqualified in an auction for {delivery_year}.",
        "no_first_round_bid": "The CMU made no bid in the first round of an auction for {delivery_year}.",
        "ethical_requirements": "Its agreement {agreement_id} was terminated under the Ethical Requirements.",
        "closing": "The CMU opted out of {delivery_year} because it was closing.",
        "found_generating": "The CMU generated in {delivery_year}, for which it had said that it would not.",
        "temporarily_non_operational": "The CMU opted out of T-4 {delivery_year} as not operational.",
        "barred_by_anothers_record": "A record under another company's name bars this CMU. Ask the operator.",
        "refurbishment_reduced": (
            "Its refurbishment was not carried out, and {agreement_id} was reduced on {day}. For two years"
            " the CMU qualifies only as it stands."
        ),
        "credit_cover_due": "Credit cover of {cover:pounds} must be lodged after results day.",
    }
)
say = REASONS.say
