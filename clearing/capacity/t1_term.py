"""An agreement from a T-1 auction is for one year (Rule 1.1, "Maximum Obligation Period")."""

from collections.abc import Iterable
from dataclasses import replace

from clearing.capacity.corrections import LATEST_REVISION, T1_TERM_IS_ONE_YEAR
from clearing.capacity.offer import Cmu, Offer
from clearing.capacity.parameters import CapacityParameters

_MOST_NAMED = 10


def is_cut(parameters: CapacityParameters, cmu: Cmu, revision: int = LATEST_REVISION) -> bool:
    """The term that was asked for is kept, so that it holds again if the auction's kind is corrected."""
    terms = parameters.agreements
    return (
        cmu.years > 1 and terms is not None and terms.is_for_one_year and T1_TERM_IS_ONE_YEAR.is_in(revision)
    )


def within_term(parameters: CapacityParameters, offer: Offer, revision: int = LATEST_REVISION) -> Offer:
    return (
        replace(offer, cmu=replace(offer.cmu, years=1)) if is_cut(parameters, offer.cmu, revision) else offer
    )


def term_notes(
    parameters: CapacityParameters, cmus: Iterable[Cmu], revision: int = LATEST_REVISION
) -> tuple[str, ...]:
    if not (ids := sorted(cmu.cmu_id for cmu in cmus if is_cut(parameters, cmu, revision))):
        return ()
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    named = f"{', '.join(ids[:_MOST_NAMED])}{more}"
    return (f"The term in a T-1 auction is one year, so a longer one is taken as one year for {named}.",)
