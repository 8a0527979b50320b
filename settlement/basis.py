"""What all of a year's CMUs share. Each price and rate is worked out once."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

from settlement.revisions import LATEST_REVISION
from settlement.schedule_1 import paragraph_3_capacity_payments as payments
from settlement.schedule_1.paragraph_5_period_penalty import penalty_rate
from settlement.stress import StressPeriod
from settlement.working import Working


class Basis:
    def __init__(
        self,
        year: str,
        factors: Mapping[str, Working],
        cpi: Mapping[str, int],
        binding: Sequence[StressPeriod],
        revision: int = LATEST_REVISION,
    ) -> None:
        self.year, self.factors, self.binding, self.revision = year, factors, binding, revision
        self.price = cache(partial(payments.price, year=year, cpi=cpi))
        self.penalty_rate = cache(penalty_rate)
        self.share_of_year = cache(partial(payments.share_of_year, factors=factors))
