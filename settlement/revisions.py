"""The corrections to the register's rules. A statement that was issued stands until it is run again."""

from clearing.corrections import Correction

T1_AGREEMENT_IS_ONE_YEAR = Correction(
    2, "t1_agreement_is_one_year", "An agreement from a T-1 auction is entered for one year."
)

CORRECTIONS = (T1_AGREEMENT_IS_ONE_YEAR,)
LATEST_REVISION = CORRECTIONS[-1].revision
