"""The corrections to the rules of a capacity auction. A file is cleared under all of them."""

from clearing.corrections import Correction

T1_TERM_IS_ONE_YEAR = Correction(
    2, "t1_term_is_one_year", "A T-1 auction awards one year, whatever term a CMU asks for."
)
ZERO_AMENDMENT_IS_NONE = Correction(
    3, "zero_amendment_is_none", "An amendment at £0.00 is the same as none, and blocks no exit bid."
)
ENTERED_CAPACITY_ANNOUNCED = Correction(
    4, "entered_capacity_announced", "Everyone is told when an amendment changes the capacity that entered."
)

CORRECTIONS = (T1_TERM_IS_ONE_YEAR, ZERO_AMENDMENT_IS_NONE, ENTERED_CAPACITY_ANNOUNCED)
LATEST_REVISION = CORRECTIONS[-1].revision
