"""The corrections to the rules of prequalification. A file is assessed under all of them."""

from clearing.corrections import Correction

REFURBISHMENT_NEEDS_CAPITAL = Correction(
    2, "refurbishment_needs_capital", "Below the 3-year threshold, a refurbishing CMU qualifies as it stands."
)

CORRECTIONS = (REFURBISHMENT_NEEDS_CAPITAL,)
LATEST_REVISION = CORRECTIONS[-1].revision
