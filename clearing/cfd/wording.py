"""The sentences that explain an allocation. A figure may be one of the phrases at the top."""

from collections.abc import Sequence
from typing import Annotated

from clearing.cfd.quantities import price_text, read_mills
from clearing.sentences import Wording


def _all_of(limits: Sequence[str]) -> str:
    return " and ".join(limits)


def _price(price: str) -> str:
    return price_text(read_mills(price))


def _tiebreak_too_large(pot: str, bids: str, price: str) -> str:
    return (
        f"Pot {pot}: the tiebreak between {int(bids):,} bids at {_price(price)} reached the limit on its"
        " search. No result is given, because none could be proved the best."
    )


_COMBINATION = "the combination of tied bids that comes closest to"

EXPLANATIONS = Wording(
    {
        # Phrases for what can be exceeded.
        "budget": "the budget in {years:list}",
        "capacity_cap": "the capacity cap",
        "minimum": "the minimum '{id}'",
        "maximum": "the maximum '{id}'",
        "all_of": _all_of,
        # Phrases for why an auction closes.
        "no_bid_remains": "no bid remains",
        "no_bid_in_an_open_year": "no bid remains in an open year",
        "bid_beyond_minimum": "a bid would have exceeded the minimum",
        "bid_beyond_maximum": "a bid would have exceeded the maximum",
        "bid_beyond_pot": "a bid would have exceeded the pot",
        "no_flexible_bid_fits": "a bid did not fit, and no flexible bid could take its place",
        "no_further_flexible_bid": "a bid did not fit, and it has no further flexible bid",
        "interleaving_failed": "a bid did not fit, and the interleaving did not succeed",
        "cap_reached": "the capacity cap is reached",
        "cap_exceeded": "the capacity cap is exceeded",
        "cap_reached_by_minimum": "a minimum auction reached the capacity cap",
        "minimum_reached": "the minimum is reached",
        "maximum_reached": "the maximum is reached",
        "maximum_exceeded": "the maximum is exceeded",
        "tiebreak_held": "a tiebreak was held",
        # Phrases for what wins a tiebreak.
        "closest_to_minimum": f"{_COMBINATION} the minimum",
        "closest_to_budget": f"{_COMBINATION} the final year's budget",
        "favoured_by_lottery": "{combination} and that the lottery favours",
        # The valuation (Rule 9).
        "applications_fit": "At administrative strike prices, the applications fit within every limit.",
        "applications_exceed": "At administrative strike prices, the applications exceed {exceeded}.",
        "awarded_outright": (
            "These applications win at their administrative strike prices, without an auction."
        ),
        # The auctions (Rules 16 to 18).
        "auction_opens": "The {stage} auction opens.",
        "bid_fits": "The bid fits within every limit.",
        "soft_limit_allows": "The bid exceeds {exceeded}, which a soft constraint allows.",
        "bid_exceeds_by_itself": "By itself, the bid would exceed {exceeded}.",
        "bid_exceeds": "The bid would exceed {exceeded}.",
        "bids_exceed_together": "Together, the bids at this price would exceed {exceeded}.",
        "bid_fills_cap_early": (
            "The bid would fill the capacity cap before the awaited flexible bid was reached."
        ),
        "provisional_confirmed": "The provisionally accepted bids are confirmed.",
        "provisional_undone": "The bid was accepted provisionally, but the interleaving did not succeed.",
        "limit_closes": "No further bid under {limit} is considered.",
        "year_closes": "No further bid for {year} is considered.",
        "auction_closes": "The {stage} auction closes: {cause}.",
        "closed_before_bid": "The {stage} auction closed before this bid: {cause}.",
        # Tiebreaks (Rule 19).
        "tied_bid_exceeds": "Even without the bids tied with it, the bid would exceed {exceeded}.",
        "lottery_drawn": "The lottery draws the bids in this order.",
        "in_combination": "The bid is in {combination}.",
        "not_in_combination": "The bid is not in {combination}.",
        "tiebreak_too_large": _tiebreak_too_large,
        # Applications that qualify late (Rule 23).
        "no_clearing_price": "The auction set no clearing price for the bid to meet.",
        "above_clearing_price": lambda price: f"The bid is above the clearing price of {_price(price)}.",
        "meets_clearing_price": lambda price: (
            f"The bid is at or below the clearing price of {_price(price)}."
        ),
        # Bids that no auction judges.
        "application_withdrawn": "The application was withdrawn.",
        "application_pending": "The application awaits a review or an appeal.",
        "won_without_auction": "The application won at its administrative strike price.",
        "lower_bid_won": "A lower bid for the same application won.",
    }
)
say = EXPLANATIONS.say
Explanation = Annotated[str, EXPLANATIONS]
