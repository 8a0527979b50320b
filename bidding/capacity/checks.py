"""The rules that one CMU's bids must keep, taken together. Files and live bids both come through here."""

from collections.abc import Iterable

from clearing.capacity.corrections import LATEST_REVISION, ZERO_AMENDMENT_IS_NONE
from clearing.capacity.offer import Amendment, Cmu, Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.t1_term import is_cut
from clearing.exact import pounds
from clearing.refusal import Refusal


def falling(amendments: Iterable[Amendment]) -> tuple[Amendment, ...]:
    """In the order in which they take effect."""
    return tuple(sorted(amendments, key=lambda amendment: -amendment.price_pence))


def effective(
    parameters: CapacityParameters, cmu: Cmu, amendments: Iterable[Amendment], revision: int = LATEST_REVISION
) -> list[Amendment]:
    """Without those that could never change anything, which would otherwise stand in an exit bid's way."""
    kept = [each for each in amendments if each.price_pence or not ZERO_AMENDMENT_IS_NONE.is_in(revision)]
    return [each for each in kept if each.to_pre_refurbishment] if is_cut(parameters, cmu, revision) else kept


def check_within_cap(
    parameters: CapacityParameters, round_number: int, cmu_id: str, price_pence: int
) -> None:
    cap_pence = parameters.cap_pence(round_number)
    if price_pence > cap_pence:
        raise Refusal(
            "price_above_cap",
            f"{cmu_id}: {pounds(price_pence)} is above the cap of round {round_number}."
            f" Give {pounds(cap_pence)} or less.",
            "Rule 5.4.8(b)",
        )


def _exit_bid(offer: Offer) -> str:
    return f"{offer.cmu.cmu_id}: the exit bid of {pounds(offer.exit_price_pence or 0)}"


def check_offer(parameters: CapacityParameters, offer: Offer) -> None:
    _check_amendments(offer)
    if not offer.exit_price_pence:  # An exit bid of £0.00 is the same as none.
        return
    if offer.amendments and offer.exit_price_pence >= offer.amendments[-1].price_pence:
        raise Refusal(
            "exit_not_below_amendment",
            f"{_exit_bid(offer)} must be below the duration bid amendment"
            f" at {pounds(offer.amendments[-1].price_pence)}. Change one of the two.",
            "Rules 5.4.6 and 5.4.7",
        )
    threshold_pence = parameters.price_taker_threshold_pence
    if offer.exit_price_pence > threshold_pence and not offer.terms_at(offer.exit_price_pence).price_maker:
        state = " in its pre-refurbishment state" if offer.cmu.price_maker else ""
        raise Refusal(
            "price_taker_above_threshold",
            f"{_exit_bid(offer)} is above the price taker threshold, and the CMU is a price taker{state}."
            f" Give {pounds(threshold_pence)} or less.",
            "Rule 5.4.8(a)",
        )


def _check_amendments(offer: Offer) -> None:
    previous: Amendment | None = None
    for amendment in offer.amendments:
        years = previous.years if previous else offer.cmu.years
        cause = None
        if previous and previous.price_pence == amendment.price_pence:
            cause = "has the same price as another. Give each its own"
        elif previous and previous.to_pre_refurbishment:
            cause = "comes after the switch to the pre-refurbishment state, which leaves nothing to amend"
        elif not amendment.to_pre_refurbishment:
            if amendment.years >= years:
                cause = f"must shorten the term, which is {years} year{'s' * (years > 1)} above that price"
        elif offer.cmu.pre_refurbishment is None:
            cause = "switches to a pre-refurbishment state, and this CMU has none"
        elif amendment.years != 1:
            cause = "switches to the pre-refurbishment state, so its term must be 1 year"
        if cause:
            raise Refusal(
                "invalid_amendment",
                f"{offer.cmu.cmu_id}: the duration bid amendment at {pounds(amendment.price_pence)} {cause}.",
                "Rules 5.4.6 and 5.4.7",
            )
        previous = amendment
