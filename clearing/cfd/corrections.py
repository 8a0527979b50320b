"""The corrections to the rules of a CfD round. A file is cleared under all of them."""

from clearing.corrections import Correction

TIEBREAK_FOR_EVERY_SEED = Correction(
    2,
    "tiebreak_for_every_seed",
    "A tiebreak's search is stronger, and whether it finishes does not depend on the lottery's seed.",
)
LATE_BID_MEETS_POT_PRICE = Correction(
    3,
    "late_bid_meets_pot_price",
    "A late qualifier under a maximum is tested against the pot's price, not the maximum's (Rule 23.1).",
)
SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID = Correction(
    4,
    "soft_maximum_for_tied_flexible_bid",
    "A flexible bid and the bids tied with it may pass a soft maximum together (Rule 17.6(g)).",
)
VARIED_DATE_IN_DELIVERY_YEARS = Correction(
    5,
    "varied_date_in_delivery_years",
    "A project's first target date cannot be varied past its last delivery year (Rule 20.2).",
)

CORRECTIONS = (
    TIEBREAK_FOR_EVERY_SEED,
    LATE_BID_MEETS_POT_PRICE,
    SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID,
    VARIED_DATE_IN_DELIVERY_YEARS,
)
LATEST_REVISION = CORRECTIONS[-1].revision
