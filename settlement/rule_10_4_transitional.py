"""Rules 10.4.1 and 10.4.3: the time band, and the stress periods that a transitional year must simulate."""

from collections.abc import Iterable
from datetime import datetime
from math import ceil

from clock.moments import LONDON
from settlement.periods import is_winter
from settlement.quantities import Exact

_PEAK_HOURS = (*range(9, 11), *range(15, 19))
# At Schedule 1's rate, half an hour at the whole obligation risks 1/48 of the year's payment.
_PERIODS_THAT_RISK_A_YEAR = 48


def is_in_band(period_start: datetime) -> bool:
    """10.4.1(a)(ii). It says weekdays and not Business Days, so a bank holiday is in the band."""
    local = period_start.astimezone(LONDON)
    return is_winter(local.date()) and local.weekday() < 5 and local.hour in _PEAK_HOURS


def periods_to_simulate(shares_of_obligation: Iterable[Exact]) -> int:
    """10.4.3(b). Each share is the part of its obligation that a CMU owed in one of the year's periods."""
    return max(0, ceil(_PERIODS_THAT_RISK_A_YEAR - sum(shares_of_obligation)))
