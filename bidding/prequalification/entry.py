"""What a bidder chooses when it confirms entry (Guidelines Table 5), and the CMU that then bids."""

from dataclasses import replace
from typing import Literal

from pydantic import StrictBool

from bidding.prequalification.application import Capacity
from bidding.prequalification.assessment import Assessment
from bidding.prequalification.categories import CATEGORIES, REFURBISHING
from clearing.capacity.award_class import PRE_REFURBISHMENT
from clearing.capacity.offer import Cmu, PreRefurbishment, Years
from clearing.documents import Identifier, record
from clearing.exact import megawatts
from clearing.refusal import Refusal

RULE = "Auction Guidelines Table 5"


@record
class EntryChoice:
    cmu_id: Identifier
    enters: StrictBool = True
    years: Years | None = None
    dsr_kw: Capacity | None = None
    # Which states of a refurbishing CMU bid. With "both" it can switch during the auction.
    refurbishment: Literal["both", "post", "pre"] | None = None


def checked_entry(found: Assessment, entry: EntryChoice) -> EntryChoice:
    """With every choice spelt out. A term is never assumed where there is more than one to choose from."""
    if not entry.enters:
        return EntryChoice(entry.cmu_id, enters=False)
    category, state = CATEGORIES[found.category], entry.refurbishment
    if entry.dsr_kw and category.kind != "dsr":
        raise Refusal("invalid_value", "Only DSR chooses its capacity. Remove dsr_mw.", RULE)
    if entry.dsr_kw and entry.dsr_kw > found.capacity_kw:
        detail = f"DSR can bid no more than its de-rated capacity, {megawatts(found.capacity_kw)}."
        raise Refusal("capacity_too_large", detail, RULE)
    if state and category != REFURBISHING:
        raise Refusal("invalid_value", "This is not a refurbishing CMU. Remove refurbishment.", RULE)
    if state in ("both", "pre") and not found.pre_refurbishment_kw:
        raise Refusal("invalid_value", 'No capacity before refurbishment prequalified. Give "post".', RULE)
    most_years = 1 if state == "pre" else found.max_years
    if entry.years is None and most_years > 1:
        raise Refusal("missing_value", f"Choose a term, from 1 to {most_years} years.", "Rule 5.4.2(b)")
    if entry.years and entry.years > most_years:
        detail = f"The longest term is {most_years} year{'s' * (most_years > 1)}."
        raise Refusal("term_too_long", detail, "Rule 5.4.2(b)")
    if category == REFURBISHING:
        state = state or ("both" if found.pre_refurbishment_kw else "post")
    dsr_kw = entry.dsr_kw or found.capacity_kw if category.kind == "dsr" else None
    return replace(entry, years=entry.years or 1, dsr_kw=dsr_kw, refurbishment=state)


def bidding_cmu(company: str, found: Assessment, entry: EntryChoice, *, certified: bool) -> Cmu:
    """A certificate makes a price maker of what exists, which for a refurbishing CMU is its earlier state."""
    capacity_kw, price_maker, before = entry.dsr_kw or found.capacity_kw, found.price_maker or certified, None
    category = found.category
    if found.pre_refurbishment_kw and entry.refurbishment == "pre":  # Rule 3.5.4(a)(i): nothing is built.
        capacity_kw, price_maker, category = found.pre_refurbishment_kw, certified, PRE_REFURBISHMENT
    if found.pre_refurbishment_kw and entry.refurbishment == "both":
        before = PreRefurbishment(found.pre_refurbishment_kw, certified)
    return Cmu(
        *(found.cmu_id, company, capacity_kw, price_maker, entry.years or 1, before),
        technology=found.technology,
        category=category,
        de_rated_kw=found.capacity_kw if entry.dsr_kw else None,
    )
