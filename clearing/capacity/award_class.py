"""What results say of an award beside its capacity and term. None of it takes part in clearing."""

from clearing.capacity.offer import Offer
from clearing.capacity.result import Award
from clearing.documents import record
from clearing.exact import Kilowatts

REFURBISHING, PRE_REFURBISHMENT = "Refurbishing Generating CMU", "Pre-Refurbishment CMU"


@record
class ClassedAward(Award):
    category: str | None
    # For DSR, which may bid less than this.
    de_rated_kw: Kilowatts | None


def class_of(offer: Offer, won_at_pence: int | None) -> str | None:
    """The CMU's category, or its own class if it stands in its pre-refurbishment state."""
    cmu = offer.cmu
    if cmu.pre_refurbishment:
        switches_pence = (each.price_pence for each in offer.amendments if each.to_pre_refurbishment)
        has_switched = won_at_pence is not None and won_at_pence < max(switches_pence, default=0)
        return PRE_REFURBISHMENT if has_switched else cmu.category or REFURBISHING
    # A CMU with works to do is a price maker, so this one entered in its pre-refurbishment state alone.
    is_pre_only = not cmu.price_maker and (cmu.category or "").lower().startswith("refurbishing")
    return PRE_REFURBISHMENT if is_pre_only else cmu.category


def classed(award: Award, offer: Offer, price_pence: int | None) -> ClassedAward:
    terms = award.cmu_id, award.company, award.capacity_kw, award.years
    return ClassedAward(*terms, class_of(offer, price_pence), offer.cmu.de_rated_kw)
