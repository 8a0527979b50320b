"""What the register holds of credit support. These records are stored inside events."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from clearing.capacity.agreement_terms import AuctionKind
from clearing.dates import Day, months_after
from clearing.documents import record
from clearing.exact import Kilowatts, Pence
from clock.working_days import Calendar
from settlement.periods import DAY, Span, year_span
from settlement.register.credit.ratings import Form

Purpose = Literal["bid_bond", "performance_collateral"]
_DAYS_TO_DRAW = 60
_DAYS_TO_REPLACE = 21
_DAYS_TO_SUBSTITUTE = 14


@record
class Instrument:
    # Its place among those of its credit support, from 1.
    number: int
    provider: str
    form: Form
    amount_pence: Annotated[Pence, Field(alias="amount_gbp")]
    valid_from: Day
    # None for cash.
    valid_to: Day | None
    issuer: str | None
    rating: str | None
    sovereign_rating: str | None
    approved: bool
    # The earliest notice of each kind.
    downgrade_notice_on: Day | None = None
    substitution_notice_on: Day | None = None
    drawn_pence: Annotated[Pence, Field(alias="drawn_gbp")] = 0
    released_on: Day | None = None

    def drawable_pence(self, day: date) -> int:
        is_valid = Span(self.valid_from, self.valid_to or date.max).holds(day) and self.released_on is None
        return self.amount_pence - self.drawn_pence if is_valid else 0

    @property
    def replace_by(self) -> date | None:
        """Paragraph 3.4."""
        return self.downgrade_notice_on and self.downgrade_notice_on + _DAYS_TO_REPLACE * DAY

    @property
    def substitute_from(self) -> date | None:
        """Paragraph 6.1.2."""
        return self.substitution_notice_on and self.substitution_notice_on + _DAYS_TO_SUBSTITUTE * DAY


@record
class CreditSupport:
    """What one CMU must have secured for one auction (Rule 4.6.1)."""

    id: str
    cmu_id: str
    provider: str
    purpose: Purpose
    auction: AuctionKind
    delivery_year: str
    secured_pence: Annotated[Pence, Field(alias="secured_gbp")]
    # The capacity that is secured, which a DSR test must prove.
    capacity_kw: Kilowatts
    # The Validity Period begins by this day.
    lodge_by: Day
    auction_on: Day
    prequalification_id: str | None = None
    # The CMU did not prequalify in the end, or did not enter the auction.
    stayed_out: bool = False
    instruments: tuple[Instrument, ...] = ()
    released_on: Day | None = None

    @property
    def drawing(self) -> Span:
        """Paragraph 5.1: the days on which it can be drawn, unless it has been earned back."""
        is_bond = self.purpose == "bid_bond"
        first = year_span(self.delivery_year).first if is_bond else months_after(self.auction_on, 18)
        return Span(first, first + _DAYS_TO_DRAW * DAY)

    def valid_to(self, calendar: Calendar) -> date:
        """The end of the Validity Period."""
        return calendar.working_days_after(self.drawing.last - DAY, 1)

    @property
    def drawn_pence(self) -> int:
        return sum(each.drawn_pence for each in self.instruments)
