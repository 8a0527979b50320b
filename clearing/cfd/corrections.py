"""The corrections to the rules of a CfD round. A file is cleared under all of them."""

from clearing.corrections import Correction

TIEBREAK_FOR_EVERY_SEED = Correction(
    2,
    "tiebreak_for_every_seed",
    "A tiebreak's search is stronger, and whether it finishes does not depend on the lottery's seed.",
)

CORRECTIONS = (TIEBREAK_FOR_EVERY_SEED,)
LATEST_REVISION = CORRECTIONS[-1].revision
